#!/usr/bin/env bash
# Runs examples/reassignment.cpp on Google's instances, and prints a table beside team S41's figures.
# Usage: reassignment.sh DATA FIGURES.csv [SECONDS]. See "Rows that need outside data" in docs/benchmarks.md.
set -euo pipefail
source "$(dirname "$0")/../cmake/setup.sh"
data=${1:?the folder with A/ and B/} figures=${2:?the table of figures} seconds=${3:-30}

need "${library_packages[@]}"
configure build
build build reassignment

tail -n +2 "$figures" | tr -d '\r' | while IFS=, read -r name original _ long short; do
  if [[ $name == a* ]]; then folder=A file=$name; else folder=B file=$(printf 'b_%02d' "${name#b_}"); fi
  said=$("$root/build/bin/reassignment" "$data/$folder"/{model,assignment}_"$file.txt" "$seconds" 2>&1 >/dev/null)
  echo "$folder $name $original $short $long ${said#total }"
done | awk '
  BEGIN { print "| Instance | resched | Above S41 in 30 s | Above S41 in 300 s |\n|---|---|---|---|" }
  { short = 100 * ($6 - $4) / $3; long = 100 * ($6 - $5) / $3
    count[$1]++; shorts[$1] += short; longs[$1] += long
    printf "| `%s` | %.0f | %.2f%% | %.2f%% |\n", $2, $6, short, long }
  END { for (set = "A"; set in count; set = set == "A" ? "B" : "")
          printf "| Mean of set %s | | %.2f%% | %.2f%% |\n", set, shorts[set] / count[set], longs[set] / count[set] }'
