# Bash completion for slamscope and slamscope-cli.

_slamscope() {
  local program=$1 cli=slamscope-cli
  [[ $program == */* ]] && cli=${program%/*}/slamscope-cli
  # Bash also splits at : and =, which are part of our words.
  local line=${COMP_LINE:0:COMP_POINT} words
  read -ra words <<<"$line"
  [[ $line == *' ' ]] && words+=('')
  local current=${words[-1]} previous=${words[-2]} command=() choices=
  [[ $program == *-cli ]] && ((${#words[@]} > 2)) && command=("${words[1]}")

  case $previous in
    --estimator | params) choices=$("$cli" params | cut -d' ' -f1) ;;
    --set | --vary)
      choices=$("$cli" params --markdown | sed -n 's/^| `\([a-z_.0-9]*\)` | [^|]* | [^|]* | [^|]* | .*/\1=/p')
      compopt -o nospace 2>/dev/null
      ;;
    --fault) choices=$("$cli" faults | sed -n 's/^\([a-z][a-z-]*\).*/\1/p') ;;
    --preset) choices=paper ;;
    --align) choices='se3 sim3 posyaw none' ;;
    --theme) choices='light dark' ;;
    reproduce) choices='kobzili nemra munguia slowak raoui' ;;
    *-cli) choices=$("$program" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p') ;;
    *) [[ $current == sim:* || $current == lesson:* ]] && choices='@built_in_inputs@' ;;
  esac
  if [[ $current == -* ]]; then
    choices=$("$program" "${command[@]}" --help | sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
  [[ $current == *:* && $COMP_WORDBREAKS == *:* ]] && COMPREPLY=("${COMPREPLY[@]#*:}")
  return 0
}

complete -o default -F _slamscope slamscope slamscope-cli
