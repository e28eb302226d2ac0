# Settings of this Cairn vault. Every device shares them.
# yaml-language-server: $schema=.cairn/cairn.schema.json
format: 1
title: Starter vault

# Files to leave out of search and the site, as .gitignore patterns. They still sync.
ignore: []
