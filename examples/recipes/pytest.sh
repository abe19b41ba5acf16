#!/usr/bin/env bash
# Usage: pytest.sh [--apply] TIMINGS RUNNERS INDEX [RESCHED FLAG...] [-- PYTEST ARGUMENT...]
# Lists one runner's share of the tests, and with --apply runs it. INDEX counts from 0.
# To keep each file on one runner, add: --by file
# PYTEST is the command, by default pytest.
source "$(dirname "$0")/common.sh"
read_arguments 3 "$@"
check_runner

mkdir "$work/plugin"
cp "$(dirname "$0")/resched_pytest.py" "$work/plugin"
export PYTHONPATH=${PYTHONPATH:+$PYTHONPATH:}$work/plugin
read -ra pytest <<<"${PYTEST:-pytest}"
pytest+=(-p resched_pytest "${tool_arguments[@]}")

# Leaves "$work/joined.json", in which the jobs of each of xdist's groups stay together. Groups that
# share a job become one. Timings that were taken under xdist have "@group" after a test's name.
join_groups() {
  local timings=${operands[0]}
  if jq -e 'with_entries(.key |= sub("@[^]/:]*$"; ""))' "$timings" >"$work/timings" 2>/dev/null; then
    timings=$work/timings
  fi
  write_problem makespan "$timings" "${listing[@]}" --machines "${operands[1]}"
  jq --slurpfile xdist "$work/tests.xdist" 'reduce ($xdist[0].groups[] | INDEX(.)) as $names (.;
    ([.jobs[] | select($names[.id]) | .together // .id] | INDEX(.)) as $sets
    | .jobs |= map(if $sets[.together // .id] then .together = first($sets[]) else . end))' \
    "$work/problem.json" >"$work/joined.json"
}

RESCHED_LIST=$work/tests capture "$work/collected" "${pytest[@]}" --collect-only
listing=(--jobs "$work/tests")

# What xdist keeps in one process stays on one runner.
if jq -e '.dist | IN("loadfile", "loadscope")' "$work/tests.xdist" >/dev/null; then
  has_flag --by || has_flag --junit-by || listing+=(--by file)
fi
if jq -e '.groups != []' "$work/tests.xdist" >/dev/null; then
  join_groups
  share_of "$work/joined.json" >"$work/share"
else
  share_of "${operands[0]}" "${listing[@]}" >"$work/share"
fi
if ! $apply; then cat "$work/share"; fi
stop_unless_applying
[ ! -s "$work/share" ] || RESCHED_SHARE=$work/share "${pytest[@]}"
