# What the recipes share: their arguments, a folder for this run alone, and stopping at a failure.
# shellcheck shell=bash disable=SC2034 # The recipes read its variables.
set -euo pipefail
shopt -s inherit_errexit

resched=${RESCHED:-resched}
poll_seconds=${POLL_SECONDS:-5}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

say() { echo "${0##*/}: $*" >&2; }

fail() {
  say "$@"
  exit 1
}

# Prints the comment at the top of the recipe.
usage() {
  sed -n '2,/^\([^#]\|$\)/s/^# \?//p' "$0"
  exit "$1"
}

# read_arguments COUNT ARGUMENT...: sets the recipe's own options, the first COUNT `operands`, the
# flags for the `goal`, those that describe the `change`, and the `tool_arguments` after "--".
read_arguments() {
  local count=$1
  shift
  apply=false save='' stored='' stored_flags='' most_waves=999999999
  operands=() goal=() change=() tool_arguments=()
  while (($# > 0)); do
    case $1 in
      -h | --help) usage 0 ;;
      --apply) apply=true ;;
      --save | --plan | --first-waves)
        (($# > 1)) || usage 2 >&2
        case $1 in
          --save) save=$2 ;;
          --plan) stored=$2 ;;
          *) most_waves=$2 ;;
        esac
        shift
        ;;
      --even-leaders | --stats) goal+=("$1") ;;
      --)
        tool_arguments=("${@:2}")
        break
        ;;
      --objective | --budget | --target | --epsilon | --waves | --algorithm | --time-limit | \
        --threads | --seed | --report | --cost-weight | --wave-size | --rate | --leaders | --amend)
        (($# > 1)) || usage 2 >&2
        goal+=("$1" "$2")
        shift
        ;;
      --*=*)
        set -- "${1%%=*}" "${1#*=}" "${@:2}"
        continue
        ;;
      -*)
        # Its value would be taken for an operand.
        ((${#operands[@]} == count)) || usage 2 >&2
        change+=("$1")
        ;;
      *) if ((${#operands[@]} < count)); then operands+=("$1"); else change+=("$1"); fi ;;
    esac
    shift
  done
  ((${#operands[@]} == count)) || usage 2 >&2
  [[ $most_waves =~ ^[1-9][0-9]{0,8}$ ]] || fail "--first-waves needs a count"
  [ -z "$save" ] || [ -w "$(dirname -- "$save")" ] || fail "--save: cannot write $save"
  [ -n "$stored" ] || return 0
  ((${#goal[@]} == 0)) || fail "--plan carries out a plan as it is, and takes no ${goal[0]}; --amend changes one"
  stored_flags=$(jq -r '[.flags[]? | split("=")[0]] | join(" ")' <"$stored")
}

has_flag() { [[ " ${goal[*]} ${change[*]} $stored_flags " == *" $1 "* ]]; }

# capture FILE COMMAND...: saves the output, and shows it if the command fails, since some tools
# print their errors there. Like `set -e`, it ends the recipe then.
capture() {
  local status=0
  "${@:2}" >"$1" </dev/null || status=$?
  ((status == 0)) && return
  cat "$1" >&2
  say "$2 failed with status $status"
  exit $status
}

# Fills in what the goal leaves open. The last per cent of a peak takes many moves and much time.
# An imbalance has its tolerances for that.
complete_goal() {
  has_flag --objective || goal+=(--objective "$1")
  has_flag '--objective imbalance' || has_flag --budget || has_flag --target || has_flag --epsilon ||
    has_flag --cost-weight || goal+=(--epsilon 0.01)
}

# write_problem OBJECTIVE PROBLEM...: leaves "$work/problem.json" for the recipe to amend. The flags
# for the change are in it, and so are used up.
write_problem() {
  local objective=$1 place
  for place in "${!goal[@]}"; do
    if [ "${goal[place]}" = --objective ]; then objective=${goal[place + 1]}; fi
  done
  "$resched" problem "${@:2}" "${change[@]}" --objective "$objective" --output "$work/problem.json"
  change=()
}

# For a cluster.

# make_plan OBJECTIVE PROBLEM...: plans in waves, or takes what is left of the stored plan, and shows
# that. The problem's arguments come before the user's, whose machine files then have the last word.
make_plan() {
  problem=("${@:2}" "${change[@]}")
  if [ -n "$stored" ]; then
    "$resched" export "${problem[@]}" --format json --output "$work/plan.json" -- "$stored"
    jq -e .wave_limit "$work/plan.json" >/dev/null || fail "$stored has no waves; make it with --waves"
  else
    complete_goal "$1"
    has_flag --waves || goal+=(--waves 1)
    solve_plan || solve_for_less $?
  fi
  if [ -n "$save" ]; then cp -- "$work/plan.json" "$save.$$" && mv -T -- "$save.$$" "$save"; fi
  waves=$(jq '[.moves[].wave] | max // 0' "$work/plan.json")
  with_plan export --format moves
  jq -r '.amended // empty | "amended: \(if . == [] then "nothing" else join(", ") end)"' "$work/plan.json"
  jq -j '.status, ", "' "$work/plan.json"
  with_plan verify
}

solve_plan() { "$resched" solve "${problem[@]}" "${goal[@]}" --output "$work/plan.json"; }

# solve_for_less STATUS: a recipe that added a rule of its own accord may try again without it here.
solve_for_less() { exit "$1"; }

# with_plan COMMAND FLAG...: the notes on the problem have been shown, so it keeps them back.
with_plan() {
  "$resched" "$1" "${problem[@]}" "${@:2}" "$work/plan.json" 2>"$work/notes" && return
  cat "$work/notes" >&2
  exit 1
}

# each_move COMMAND: runs it with "JOB FROM TO" for each move. One at a time in this order, they are
# as safe as in waves. A name may hold any character, so a NUL ends each.
each_move() {
  local job from to
  jq -j --argjson most "$most_waves" '.moves | sort_by(.wave)[] | select(.wave <= $most) | (.job, .from, .to) + "\u0000"' \
    "$work/plan.json" >"$work/moves"
  while IFS= read -rd '' job && IFS= read -rd '' from && IFS= read -rd '' to; do
    "$1" "$job" "$from" "$to" </dev/null
  done <"$work/moves"
}

# begin_wave NUMBER: ends the recipe once the waves that were asked for are done.
begin_wave() {
  if (($1 > most_waves)); then
    say "stopped after wave $most_waves of $waves"
    exit 0
  fi
  say "wave $1 of $waves"
}

stop_unless_applying() {
  $apply && return
  say "nothing was changed; add --apply to carry this out"
  exit 0
}

# For a test runner, whose operands are TIMINGS RUNNERS INDEX.

check_runner() {
  local number='^(0|[1-9][0-9]*)$'
  if ! [[ ${operands[1]} =~ $number && ${operands[2]} =~ $number ]] || ((operands[2] >= operands[1])); then
    fail "RUNNERS must be a count, and INDEX a number from 0 to one less"
  fi
}

# share_of PROBLEM...: prints this runner's part of the jobs.
share_of() {
  complete_goal makespan
  "$resched" solve "$@" --machines "${operands[1]}" --only "m${operands[2]}" "${change[@]}" "${goal[@]}"
}
