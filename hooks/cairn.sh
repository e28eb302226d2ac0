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
    printf %s "$input" | case $shell in
      *[/\ ]sh* | *bash* | *dash*) $shell -c 'earlier=$1; shift; . "$earlier"' "$0" "$earlier" "$@" ;;
      *) "$earlier" "$@" ;;
    esac || return
  done
}

# A git client with a window starts hooks with a bare PATH, so the recorded paths come first.
node= script= vaults=
while read -r key value; do
  case $key in
    cairn.node) node=$value ;;
    cairn.script) script=$value ;;
    cairn.vault) vaults="$vaults$value
" ;;
  esac
done <<END
$(git config --local --get-regexp '^cairn\.')
END

run_cairn() {
  [ -x "$node" ] || node=$(command -v node)
  if [ -x "$node" ] && [ -f "$script" ]; then
    "$node" "$script" "$@"
  elif command -v cairn >/dev/null; then
    cairn "$@"
  else
    echo "cairn: git cannot find Cairn at $script, so it stopped rather than go on unchecked." >&2
    echo "Install Cairn again, then run \`cairn hooks install\` (on a server, with --server)." >&2
    return 1
  fi
}

# Keeps standard input, so that each hook in the chain can be given all of it.
input=
read_input() {
  while IFS= read -r line; do input="$input$line
"; done
}

in_each_vault() {
  printf %s "$vaults" | while IFS= read -r vault; do
    # `cairn sync` has already checked what it commits and pushes.
    [ -d "$vault" ] && [ "$CAIRN_SYNCING" != "$vault" ] || continue
    printf %s "$input" | run_cairn --vault "./$vault" "$@" || exit
  done
}
