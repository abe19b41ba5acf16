#!/usr/bin/env bash
# Files in the shapes that users bring, each with its right plan, warning or error.
# Usage: surprises_test.sh PATH/TO/resched
files=$(cd "$(dirname "$0")/files" && pwd)
source "$(dirname "$0")/support.sh"
cp "$files"/* .

# also TEXT and never TEXT: about the output of the last run.
also() { grep -qF -- "$1" said || { echo "wanted '$1' in:" && cat said && exit 1; } >&2; }
never() { ! grep -qF -- "$1" said || { echo "did not want '$1' in:" && cat said && exit 1; } >&2; }
span=(--objective makespan --format json)
even=(--objective imbalance)

# Timings.
expect 0 '"value": 120,' solve cypress-junit.xml --machines 2 --by file "${span[@]}"
expect 0 '"value": 30,' solve CTestCostData.txt --machines 2 "${span[@]}"
expect 0 '"value": 5,' solve circleci-tests.json --machines 2 --by file "${span[@]}"

# Tables.
expect 0 '"value": 50,' solve weight-beside-processing.csv --machines 1 "${span[@]}"
expect 2 "column for 'length'; the headings" solve delivery-days.csv "${span[@]}"
never 'length=Delivery'
expect 0 '"value": 7,' solve release-date.csv --machines 1 "${span[@]}"
also 'looks like a release, and is not used; with --columns release=release_date'
expect 0 '"value": 106,' solve release-date.csv --machines 1 --columns release=release_date "${span[@]}"
expect 0 '"value": 700,' solve boxed.txt --add-machines 1 "${span[@]}"
expect 2 "line 2: job 'api-1': '2,50m' is ambiguous" solve two-containers.txt --columns demand.cpu=CPU \
  --capacity cpu=4 --objective machines
expect 2 "line 2: '[1,2,3]p1' lists several machines" solve ceph-pgs.txt --columns id=PG,machine=ACTING "${span[@]}"
expect 0 '100% -> 50%' solve upper-case.csv --objective utilization --capacity cpu=4 --add-machines 1
printf 'ID,RACK,CAPACITY.cpu,CAPACITY.JOBS\nm,r1,8,1\nn,r2,8,1\n' >upper-hosts.csv
expect 0 '1 for 1 move (1 forced' solve upper-case.csv --machine-file upper-hosts.csv --spread rack --balance cpu \
  --objective utilization --fill cpu=50%
expect 0 'every band is met' solve upper-case.csv --add-machines 1 --even cpu "${even[@]}"

# Elasticsearch.
expect 0 'for 0 moves' solve es-mixed-shards.txt --machine-file es-mixed-allocation.txt "${even[@]}"
also 'jobs/index@length'
expect 0 'for 3 moves' solve es-mixed-shards.txt --machine-file es-mixed-allocation.txt --even jobs "${even[@]}"
expect 0 '"by": "length"' solve es-mixed-shards.txt --machine-file es-mixed-allocation.txt --even jobs@length \
  "${even[@]}" --format json
also '"cost": 0,'
expect 0 'for 2 moves' solve es-yellow.txt "${even[@]}"
also "WARNING: no node can take 'users/0/r2'"
expect 0 allocate_replica solve es-yellow.txt --add-machine es-3 "${even[@]}" --format elasticsearch
printf 'id,zone\nes-1,a\nes-2,b\nes-3,b\n' >zones.csv
expect 0 'will stay unassigned' solve es-yellow.txt --machine-file zones.csv --spread zone=1 "${even[@]}" --output yellow.json
expect 0 valid verify es-yellow.txt --machine-file zones.csv --spread zone=1 yellow.json
expect 0 'for 0 moves' solve es-high-shards.txt --machine-file es-high-allocation.txt "${even[@]}"
also "closed to arrivals: 'es-1'"
sed 's/86gb       14gb/91gb        9gb/' es-high-allocation.txt >above-high.txt
printf 'id,capacity\nes-3,85gb\n' >third.csv
expect 0 '(43 GiB forced' solve es-high-shards.txt --machine-file above-high.txt --machine-file third.csv \
  "${even[@]}" --budget min
expect 0 "column 'write_load' is not used" solve es-write-load.txt "${even[@]}"
expect 0 'for 2 moves' solve es-write-load.txt --columns demand.write=write_load --even write,jobs "${even[@]}"
also '18 -> 10'
never 'is not used'
expect 2 "the heading 'writes'" solve es-write-load.txt --columns demand.write=writes "${even[@]}"

# Kafka.
expect 0 'WARNING: broker 3 is offline' solve kafka-dead-broker.txt "${even[@]}" --format json
never '"to": "3"'
expect 0 '"partition": 5, "replicas": [1, 2]' solve kafka-dead-broker.txt --remove-machines 3 "${even[@]}" --format kafka
never WARNING
expect 0 '"partition": 0, "replicas": [1, 2]' solve kafka-lagging.txt --replicas pay=2 "${even[@]}" --format kafka
also '"partition": 1, "replicas": [1, 2]'
never min.insync
expect 0 "below the topic's min.insync.replicas of 2" solve kafka-lagging.txt --replicas pay=1 "${even[@]}"
echo '{"partitions": [{"topic": "t", "partition": 0, "replicas": [1]}]}' >one-copy.json
expect 0 'another job leads in 0 groups, and another machine in 1' solve one-copy.json --remove-machines 1 \
  --add-machine 2 --even-leaders "${even[@]}"

# Targets, and plans that need a word.
expect 0 '"status": "optimal"' solve counts-by-topic.json "${even[@]}" --target 0 --format json
also '"value": 0, "cost": 1,'
expect 0 '"value": 0.5,' solve new-by-topic.json "${even[@]}" --target 0.6 --format json
expect 1 "'x', 'y' wait for each other's room. A job moves only once" solve full-swap.json --waves 1 --objective makespan
never 'add a machine'
expect 0 '--spread rack keeps them apart' solve racks-unasked.json --objective makespan --output racks.json
expect 0 '--spread rack keeps them apart' verify racks-unasked.json racks.json
expect 0 'at a cost of 1, the plan puts' frontier racks-unasked.json --objective makespan
expect 0 optimal solve racks-unasked.json --objective makespan --spread rack
never WARNING
expect 0 "no limit in 'length' on 'c'" solve no-capacity.json --objective utilization
also "'lenght', a capacity of 'c'; it looks like 'length'"
expect 0 "note: 2 machines ('ctl', 'infra') have a share" solve barred-machines.json "${even[@]}" --even jobs/app
also 'for 0 moves'
expect 0 '--fill 200% makes some' solve all-overfull.json --objective utilization --allow-broken
expect 0 '11 -> 7' solve all-overfull.json --objective utilization --allow-broken --fill spindles=200%
also '275% -> 175% of 4'
never 'makes some'

# Messages.
expect 0 'no schedule has a makespan below' solve racks-unasked.json --objective makespan
expect 0 'no schedule within the budget has' solve racks-unasked.json --objective makespan --budget 0
expect 1 'the least that would do is 200 GiB' solve es-mixed-shards.txt --remove-machines small "${even[@]}" --budget 1
expect 2 'the prices have none' solve racks-unasked.json --objective makespan --cost length --budget 100gib
expect 1 'jobs: 21 demanded, 18 in all' solve all-overfull.json --objective machines --capacity spindles=99,jobs=8 --fill 80%
printf 'id,capacity\na,lots\n' >bad-hosts.csv
expect 2 "resched: bad-hosts.csv: line 2: 'lots'" solve racks-unasked.json --machine-file zones.csv --machine-file bad-hosts.csv \
  --objective makespan
expect 0 "differ only in case: 'A', 'a'" solve racks-unasked.json --add-machine A --objective makespan
printf 'id,machine,why\nx.0,a,\nx.1,b,\ny,b,pinned\n' >by-hand.csv
expect 0 "in the plan, column 'why' is not used" verify racks-unasked.json by-hand.csv

# A problem file replays its listing, with the flags and the units.
printf 'id,capacity\nnew,510gb\n' >new-node.csv
flags=(--machine-file es-mixed-allocation.txt --machine-file new-node.csv --allow-broken)
expect 0 '' problem es-mixed-shards.txt "${flags[@]}" --output replay.json
expect 0 '100 GiB for 1 move' solve replay.json "${even[@]}" --budget 100gb
expect 0 '"allow_broken": true, "keep_spread": true' problem replay.json
cmp said replay.json

# A search that ends by itself without a proof says how to go on, and only then.
awk 'BEGIN { print "id,length,machine,due"; for (j = 1; j <= 40; ++j) print "j" j "," 20 + j * j % 83 ",m" j % 3 "," j * 37 % 400 }' >open.csv
expect 0 '--time-limit lets it go on' solve open.csv --objective tardiness --add-machines 4 --budget 9
expect 0 'feasible' solve open.csv --objective tardiness --add-machines 4 --budget 9 --time-limit 0.01
if grep -q 'lets it go on' said; then exit 1; fi
expect 0 'optimal' solve racks-unasked.json --objective makespan
if grep -q 'lets it go on' said; then exit 1; fi
