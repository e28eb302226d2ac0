# Settings of this Cairn vault. Every device shares them.
format: 1

# Files to leave out of search and the site, as .gitignore patterns. They still sync.
ignore: []
channels:
  screen:
    type: console
vaults:
  team:
    tier: standard
    capabilities:
      - read
      - write
