# Installed by Cairn. Shared by its hooks; what differs between devices is in `git config cairn.*`.

# Hook managers such as husky choose what to run by $0, so a shell script is sourced under its old name.
# One that looks at BASH_SOURCE could notice that, and is run as it is.
shell_for() {
  read -r shebang <"$1"
  while read -r line; do
    case $line in *BASH_SOURCE*) return ;; esac
  done <"$1"
  case $shebang in '#!'*sh | '#!'*'sh -'*) echo "${shebang#??}" ;; esac
}

# Runs the hooks that were here before Cairn's, and fails when one does.
run_earlier_hooks() {
  for earlier in "$0".before-cairn*; do
    [ -x "$earlier" ] || continue
    shell=$(shell_for "$earlier")
    case $shell in
      *[/\ ]sh* | *bash* | *dash*) $shell -c 'earlier=$1; shift; . "$earlier"' "$0" "$earlier" "$@" ;;
      *) "$earlier" "$@" ;;
    esac || return
  done
}

# A git client with a window starts hooks with a bare PATH, so the recorded paths come first.
run_cairn() {
  node=$(git config --local cairn.node)
  script=$(git config --local cairn.script)
  [ -x "$node" ] || node=$(command -v node)
  if [ -x "$node" ] && [ -f "$script" ]; then
    "$node" "$script" "$@"
  elif command -v cairn >/dev/null; then
    cairn "$@"
  else
    echo "cairn: the ${0##*/} hook cannot find Cairn at $script, so nothing was checked." >&2
    echo "Install Cairn again and run \`cairn init\` in the vault." >&2
    return 1
  fi
}

in_each_vault() {
  git config --local --get-all cairn.vault | while IFS= read -r vault; do
    [ ! -d "$vault" ] || run_cairn --vault "./$vault" "$@" </dev/null || exit
  done
}
