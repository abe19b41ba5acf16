#!/usr/bin/env bash
# Vetoes, amendments, explanations, leaders, waves of a limited size, and the flags that a plan records.
source "$(dirname "$0")/support.sh"

cp "$data/cat-shards.txt" 'my shards.txt'
solve=(solve 'my shards.txt' --objective imbalance --add-machine es-4)
expect 0 "resched export 'my shards.txt' plan.json --format elasticsearch --wave 1" "${solve[@]}" --waves 1
expect 0 'jobs/primary' "${solve[@]}" --even jobs/primary

expect 0 'logs/0/p' "${solve[@]}" --format moves
expect 0 '' "${solve[@]}" --format moves --pin logs/0/p --close es-2
if grep -E 'logs/0/p|,es-2,[0-9]' said; then exit 1; fi
expect 2 "--close" "${solve[@]}" --close es-9
expect 0 'for 1 move' "${solve[@]}" --overhead 100gb --budget 199gb

# The four moves into es-4 take 49 GiB, and so 49 s.
sized=("${solve[@]}" --waves 4 --wave-size 25gb)
expect 0 '49 s' "${sized[@]}" --rate 1gb/s
expect 2 'such as 50mb/s' "${sized[@]}" --rate 1gb
expect 2 'requires --waves' "${solve[@]}" --wave-size 25gb
expect 0 '' "${sized[@]}" --output plan.json --report plan.html
grep -q '<h2>Waves</h2>' plan.html
jq '.moves[].wave = 1' plan.json >rushed.json
expect 1 "more than 25 GiB would enter 'es-4'" verify 'my shards.txt' rushed.json

expect 0 'from the plan: --add-machine=es-4' verify 'my shards.txt' plan.json
expect 0 '"to_node": "es-4"' export 'my shards.txt' - --format elasticsearch --wave 1 <plan.json
expect 0 'valid' verify 'my shards.txt' plan.json --add-machines 1
expect 1 "unknown machine 'es-4'" verify 'my shards.txt' plan.json --add-machine es-5
jq '.flags += ["--output=my shards.txt"]' plan.json >forged.json
expect 2 "cannot record the flag '--output'" export 'my shards.txt' forged.json --format moves

# A copy has grown since the plan was made.
sed 's/21gb/22gb/' 'my shards.txt' >later.txt
expect 1 'the plan gives its cost' verify later.txt plan.json
expect 0 'a figure is out of date' export later.txt plan.json --format moves
expect 1 'pinned' export later.txt plan.json --format moves --pin logs/0/p

printf '%s\n' 'index,reads' logs,9 orders,1 users,2 >reads.csv
reads=(--job-file reads.csv --columns demand.reads=reads --even 'length=20%,reads=20%' --allow-broken)
expect 0 "joined to the jobs by their label 'index'" "${solve[@]}" "${reads[@]}" --output reads.json
expect 0 'valid: imbalance' verify 'my shards.txt' reads.json
expect 2 'would be lost' export 'my shards.txt' reads.json --format moves --output reads.csv
rm reads.csv
expect 2 'give --job-file again' verify 'my shards.txt' reads.json

# A plan that has replaced the one that it started from is not read as that.
echo '{"a": 3, "b": 2, "c": 1}' >timings.json
expect 0 '' solve timings.json --objective makespan --machines 2 --output split.json
expect 0 '' solve timings.json --objective makespan --machines 3 --from split.json --output split.json
expect 0 'give --from again' export timings.json split.json --only m0

# A move is questioned, and vetoed.
waves=("${solve[@]}" --waves 1)
expect 0 '' "${waves[@]}" --output plan.json --report plan.html
grep -q '<h2>Why the largest moves are made</h2>' plan.html
grep -q '<h2>Moves by index</h2>' plan.html
expect 0 "job 'logs/0/p' moves from 'es-1' to 'es-4'. If it alone stayed:" explain 'my shards.txt' plan.json logs/0/p
expect 0 'within its band of' explain 'my shards.txt' plan.json es-4
expect 0 '' explain 'my shards.txt' plan.json logs/0/p --format json --output why.json
jq '.schedule["es-4"] -= ["logs/0/p"] | .schedule["es-1"] += ["logs/0/p"] | {objective, even, flags, schedule}' plan.json >struck.json
expect 0 '' verify 'my shards.txt' struck.json --format json
tail -n 1 said | jq -e --slurpfile why why.json '$why[0].trials[0] as $trial | .imbalance == $trial.value and .cost == $trial.cost' >/dev/null
expect 2 "did you mean 'logs/0/p'" explain 'my shards.txt' plan.json logs/0/q
expect 2 'is a group; name one of its jobs: logs/0/p' explain 'my shards.txt' plan.json logs/0
expect 2 'NAME is required' explain 'my shards.txt' plan.json
expect 0 'placed otherwise than in the earlier plan' "${waves[@]}" --pin logs/0/p --amend plan.json
expect 0 '' "${waves[@]}" --pin logs/0/p --amend plan.json --output plan.json
jq -e '.amended | index("logs/0/p")' plan.json >/dev/null
expect 0 'the job is pinned' explain 'my shards.txt' plan.json logs/0/p
expect 0 'do not apply now: --pin=logs/0/p --waves=1' "${solve[@]}" --amend plan.json
expect 2 'excludes' "${solve[@]}" --amend plan.json --algorithm lpt

# Kafka's names change with the first wave. Only leaders send traffic.
partitions() { jq -cn "$1"' | {version: 1, partitions: [to_entries[] | {topic: "t", partition: .key, replicas: .value}]}'; }
partitions '[[1, 2], [1, 2], [1, 2], [1, 2]]' >before.json
printf '%s\n' partition,out t-0,5 t-1,1 t-2,1 t-3,3 >out.csv
brokers=(--objective imbalance --add-machines 2 --waves 1 --job-file out.csv --columns demand.out=out --leaders 'jobs,out=100%')
expect 0 "leaders' out" solve before.json "${brokers[@]}"
expect 0 '' solve before.json "${brokers[@]}" --output plan.json
jq -e '.leader_imbalance == 0 and (.leaders | length) == 4' plan.json >/dev/null
jq '.leader_imbalance = 0.5' plan.json >forged.json
expect 1 "gives its leaders' imbalance as 0.5" verify before.json forged.json
expect 0 '' export before.json plan.json --format kafka --wave 1 --output one.json
expect 0 '' export before.json plan.json --format kafka --wave 2 --output two.json
jq -s '{version: 1, partitions: ([.[].partitions[]] | INDEX(.partition) | [.[]])}' before.json one.json >after.json
expect 0 "done already: 2 of the plan's 4 moves" export after.json plan.json --format kafka --wave 2 --output again.json
cmp two.json again.json
expect 0 '0 jobs placed otherwise' solve after.json "${brokers[@]}" --amend plan.json

# A machine that the plan removed may have gone, but a name that is only part of its name is a slip.
printf 'id,length,machine\nx,1,a\ny,1,b1\n' >early.csv
printf 'id,length,machine\nx,1,a\ny,1,a\n' >late.csv
expect 0 '' solve early.csv --objective makespan --remove-machines b1 --output drain.json
expect 0 'done already' solve late.csv --objective makespan --remove-machines b1 --amend drain.json
expect 2 "unknown machine 'b'" solve late.csv --objective makespan --remove-machines b --amend drain.json
