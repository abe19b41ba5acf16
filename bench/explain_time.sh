#!/usr/bin/env bash
# Prints a table: explain for one job among 10^6, beside verify of the same plan.
# Usage: explain_time.sh [COMMAND]
set -euo pipefail
source "$(dirname "$0")/../cmake/setup.sh"
command=${1:-$root/build/bin/resched}
[ $# -gt 0 ] || "$root/examples/run.sh" --version >/dev/null
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Three copies of each partition, on 999 brokers.
awk 'BEGIN {
  srand(1)
  print "id,length,machine,replica_group,label.topic"
  for (part = 0; part < 333334; ++part) {
    topic = sprintf("events.topic-%d", part / 30)
    size = int(exp(6 * rand()) * 1000)
    for (copy = 0; copy < 3; ++copy) {
      broker = 3 * int(rand() * 333) + copy
      printf "%s-%d@%d,%d,%d,%s-%d,%s\n", topic, part % 30, broker, size, broker, topic, part % 30, topic
    }
  }
}' >"$scratch/copies.csv"

# seconds COMMAND WORD...: the least of three runs.
seconds() {
  for _ in 1 2 3; do
    env time -f %e -o "$scratch/time" "$command" "$1" "$scratch/copies.csv" "$scratch/plan.json" "${@:2}" &>"$scratch/log" ||
      { cat "$scratch/log" >&2 && exit 1; }
    cat "$scratch/time"
  done | sort -n | head -n 1
}

# row TEXT FLAG...
row() {
  local moves stays verify
  "$command" solve "$scratch/copies.csv" --add-machines 99 --time-limit 15 "${@:2}" --output "$scratch/plan.json" 2>/dev/null
  moves=$(seconds explain "$(jq -r '.moves[0].job' "$scratch/plan.json")")
  stays=$(seconds explain "$(jq -r '.schedule["0"][-1]' "$scratch/plan.json")")
  verify=$(seconds verify)
  echo "| $1 | $moves s | $stays s | $verify s |"
}

printf '\n| Plan | A job that moves | One that stays | verify |\n|---|---|---|---|\n'
row 'Imbalance by topic' --objective imbalance --even length=5%,jobs,jobs/topic
row 'Makespan' --objective makespan --epsilon 0.01
