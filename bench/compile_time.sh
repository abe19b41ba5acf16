#!/usr/bin/env bash
# Prints lines for the benchmark table: how long a file takes to compile with g++ -O2.
set -euo pipefail
cd "$(dirname "$0")/.."
read -ra flags <<<"-std=c++20 -Iinclude $(pkg-config --cflags eigen3)"

# measure [RUNS]: the least time, in milliseconds, for the source on standard input.
measure() {
  local source best=0 began taken
  source=$(cat)
  for _ in $(seq "${1:-3}"); do
    began=$(date +%s%N)
    g++ "${flags[@]}" -O2 -x c++ -c -o /dev/null - <<<"$source"
    taken=$((($(date +%s%N) - began) / 1000000))
    if ((best == 0 || taken < best)); then best=$taken; fi
  done
  echo "$best"
}

header=include/resched/flow_time/solve.hpp
standard=$(g++ "${flags[@]}" -MM -x c++ $header | grep -o 'include/resched/[^ ]*' | xargs grep -h '^#include <' | sort -u | measure)
alone=$(echo "#include \"$header\"" | measure)
awk -v ours="$alone" -v peer="$standard" 'BEGIN {
  printf "| Compiling an include of `flow_time/solve.hpp` | %d ms; its standard headers %d ms: %.2f × | ≤ 2 × | %s |\n",
    ours, peer, ours / peer, ours <= 2 * peer ? "met" : "**missed**" }'
echo "| … of \`resched.hpp\` | $(echo '#include "resched/resched.hpp"' | measure) ms | | |"
echo "| … of a program that calls \`flow_time::matching\` | $(measure 1 <examples/add_machine.cpp) ms | | |"
echo "| … of one that calls \`solve\`, and so every algorithm | $(measure 1 <examples/experiments.cpp) ms | | |"
