#!/usr/bin/env bash
# A planner's week: a line breaks, and the plan is stored, checked, questioned and rolled forward.
docs=$(cd "$(dirname "$0")/../../docs" && pwd)
source "$(dirname "$0")/support.sh"

cp "$data"/{orders,changeovers}.csv .
# The manual's command prints and draws what the page shows.
shown() { "$docs/../tests/docs/blocks.sh" "$1" "$docs/production.md"; }
PATH=$(dirname "$resched"):$PATH bash -c "$(shown sh)" >printed
diff <(shown text | tail -n +2) <(head -n "$(shown text | wc -l)" printed | tail -n +2)
sed -n '/<svg/,/<\/svg>/p' plan.html | diff - "$docs/orders.svg"

shop=(orders.csv --objective tardiness --now '2026-03-02 06:00' --shift 'Mon-Fri 06:00-22:00'
  --changeover changeovers.csv --columns family=Colour)
expect 0 '0 of 11 jobs' solve "${shop[@]}"
expect 0 '0 for 0 moves' solve "${shop[@]}"
shop+=(--remove-machines mill-3)
expect 0 'every efficient one' frontier "${shop[@]}"
expect 0 '3 without a machine' solve "${shop[@]}" --budget min
expect 0 '' solve "${shop[@]}" --keep-order --output plan.json --report plan.html
jq -e '.status == "optimal" and (.times | length == 11) and (.times[0].start == "2026-03-02 06:00")' plan.json >/dev/null
grep -q 'late, from the due date' plan.html
expect 0 'valid: tardiness' verify orders.csv plan.json
jq '.schedule["mill-1"] |= reverse' plan.json >turned.json
expect 1 'the order is to be kept' verify orders.csv turned.json
expect 0 'tardiness on' explain orders.csv plan.json O-105
expect 0 '0 jobs placed otherwise' solve "${shop[@]}" --keep-order --amend plan.json
expect 0 optimal solve "${shop[@]}" --keep-order --start plan.json --algorithm branch-and-bound

# The plan is the next present schedule, in its order.
expect 0 '' solve "${shop[@]}" --keep-order --from plan.json --budget 0 --output next.json
[ "$(jq -c .schedule next.json)" = "$(jq -c .schedule plan.json)" ]
expect 0 '' solve "${shop[@]}" --output plan.csv
expect 0 valid verify orders.csv plan.csv "${shop[@]:1}"

expect 2 'changeovers.csv' solve "${shop[@]}" --output changeovers.csv
expect 2 'half-an-hour' solve orders.csv --objective tardiness --now 2026-03-02 --changeover half-an-hour
expect 0 'no job has a family' solve orders.csv --objective tardiness --now 2026-03-02 --changeover 30min
expect 2 'say when the plan begins' solve orders.csv --objective tardiness
expect 0 "--columns position=Position reads it" solve orders.csv --objective makespan --columns machine=Line
expect 2 "lpt needs a problem without 'keep-order'" solve orders.csv --objective makespan --columns machine=Line --keep-order --algorithm lpt
