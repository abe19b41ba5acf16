#!/usr/bin/env bash
# Prints a table: how long the README's program takes to compile with g++ -O2,
# beside a program that parses and dumps with nlohmann/json. Usage: compile_time.sh [RUNS]
set -euo pipefail
cd "$(dirname "$0")/.."
read -ra flags <<<"-std=c++20 -O2 -Iinclude $(pkg-config --cflags eigen3)"
runs=${1:-3}

# measure FLAG...: the least seconds, and their kilobytes, for the source on standard input.
measure() {
  local source
  source=$(cat)
  for _ in $(seq "$runs"); do
    env time -f '%e %M' g++ "${flags[@]}" "$@" -x c++ -c -o /dev/null - <<<"$source" 2>&1
  done | sort -n | sed -n 1p
}

# row TEXT FLAG...
row() {
  measure "${@:2}" | awk -v text="$1" -v peer="$peer" \
    '{ printf "| %s | %.1f s | %d MB | %.2f × |\n", text, $1, $2 * 1.024 / 1000, $1 / peer }'
}

read -r peer _ < <(measure <<'EOF'
#include <iostream>
#include <nlohmann/json.hpp>
int main() { std::cout << nlohmann::json::parse(std::cin).dump() << '\n'; }
EOF
)
program=$(tests/docs/blocks.sh cpp README.md)
printf '\n| Work | Time | Memory | Ratio |\n|---|---|---|---|\n'
echo "| A program that parses and dumps with nlohmann/json | $peer s | | |"
row "The README's program, header-only, through \`resched.hpp\`" <<<"$program"
sed 's|resched/resched.hpp|resched/flow_time/solve.hpp|; s|solve(shop, [a-zA-Z_:]*,|resched::flow_time::solve(shop,|' <<<"$program" |
  row '… through `flow_time/solve.hpp`'
sed 's|resched/resched.hpp|resched/flow_time/rounds.hpp|; s|solve(shop, .*);|resched::flow_time::rounds(shop);|' <<<"$program" |
  row '… through `flow_time/rounds.hpp`, without its budget'
sed 's|resched/resched.hpp|resched/solve.hpp|' <<<"$program" |
  row '… through `solve.hpp`, linked to `resched::compiled`' -DRESCHED_COMPILED
