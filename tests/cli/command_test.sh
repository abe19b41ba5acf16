#!/usr/bin/env bash
# The command as a user meets it. Usage: command_test.sh PATH/TO/resched
source "$(dirname "$0")/support.sh"

expect 0 'resched 0.' --version
expect 0 'Examples:' --help
expect 0 '56 -> 34' solve "$data/six-jobs.json" --objective flow-time
expect 0 '"value": 35' solve - --objective flow-time --budget 2 --format json <"$data/six-jobs.json"
expect 0 '3,34,34' frontier "$data/six-jobs.json" --objective flow-time --format csv
expect 0 '196.54296875' preemptive "$data/releases.json" --report gantt.html --export-lp paper.lp
grep -q '<svg' gantt.html
grep -q 'v_1_1_1_1' paper.lp

printf 'id,length,machine,label.topic,label.tier\nw,2,a,p,x\nx,2,a,p,x\ny,1,a,q,x\nz,1,a,q,x\n' >topics.csv
even=(topics.csv --add-machines b --even length,jobs/topic)
expect 0 'every band is met' solve "${even[@]}" --objective imbalance --report even.html
expect 0 '2,0,0' frontier "${even[@]}" --objective imbalance --format csv
expect 0 'no job is a leader' solve "${even[@]}" --objective imbalance --even-leaders --budget 1 --output even.json
expect 0 'valid: imbalance 0.83' verify topics.csv even.json --add-machines b
expect 2 'needs --objective imbalance' solve "${even[@]}" --objective makespan
expect 2 "no job has the label 'topc'" solve topics.csv --objective imbalance --even jobs/topc
expect 2 "machine 'a' has no label 'tier'" solve topics.csv --objective makespan --within tier

echo '{"a": 400, "b": 300, "c": 300, "d": 200, "e": 500}' >timed.json
runners=(timed.json --capacity length=10min)
expect 0 '' solve "${runners[@]}" --objective machines --output runners.json
[ "$(grep -o '"m[0-9]*":' runners.json | tr -d '\n')" = '"m0":"m1":"m2":' ]
expect 0 'valid: machines 3' verify "${runners[@]}" runners.json
[ "$(for m in m0 m1 m2; do "$resched" export "${runners[@]}" runners.json --only $m; done | sort | tr -d '\n')" = abcde ]
expect 0 'machines  3 -> 4' solve "${runners[@]}" --objective machines --fill 90% --from runners.json
expect 1 "job 'e' demands" solve "${runners[@]}" --objective machines --fill 80%
expect 2 'give --capacity' solve timed.json --objective machines
expect 2 'no machine has one' solve timed.json --objective makespan --machines 2 --fill 80%
expect 2 'above 0' solve "${runners[@]}" --objective machines --fill 0
expect 0 'no machine has a capacity' solve timed.json --objective machines --machines 2
printf 'id,machine,demand.cpu\nx,a,2\ny,a,2\nz,b,3\n' >guests.csv
expect 0 'empty     b' solve guests.csv --objective machines --capacity cpu=8
expect 0 '1,1,1' frontier guests.csv --objective machines --capacity cpu=8 --format csv
expect 0 'counted as 0' solve guests.csv --objective machines --capacity cpu=8,length=1

expect 2 'required; --objective makespan suits this file if' solve "$data/six-jobs.json"
expect 2 '--objective imbalance suits' solve "$data/cat-shards.txt"
expect 2 '--objective utilization suits' frontier "$data/hosts.json"
expect 2 '--objective makespan with --machines N suits' solve "$data/durations.json"
expect 2 '--objective machines suits' solve "$data/durations.json" --capacity length=5min
expect 2 'soon after its release' solve "$data/releases.json"
printf 'id,size,node\na,3gb,x\nb,1gb,x\n' >sizes.csv
expect 2 '--objective makespan suits this file: it lowers' solve sizes.csv
printf 'id,demand.cpu,node\na,3,x\nb,1,x\n' >demands.csv
expect 2 '--objective imbalance suits' solve demands.csv
expect 0 'every band is met' solve demands.csv --objective imbalance
expect 2 "did you mean 'matching'" solve "$data/six-jobs.json" --objective flow-time --algorithm maching
expect 2 'use lagrangian' solve "$data/six-jobs.json" --objective flow-time --algorithm rounds --budget 1
expect 2 'epsilon must be positive' solve "$data/six-jobs.json" --objective makespan --epsilon 0
expect 2 'matching needs jobs without a release' solve "$data/releases.json" --objective flow-time --algorithm matching
expect 2 'missing.json: cannot open' solve missing.json --objective makespan

echo '{"a": 4, "b": 3, "c": 3, "d": 2}' >durations
expect 0 '' solve durations --objective makespan --machines 2 --output plan.json
expect 0 'makespan 6 s' verify durations plan.json --machines 2
expect 0 '' solve durations --objective makespan --machines 2 --start plan.json --output plan.json
expect 0 'better bounds' solve durations --objective makespan --machines 2 --stats
expect 0 'better bounds' frontier "$data/six-jobs.json" --objective makespan --stats
expect 0 'nothing to show' solve "$data/six-jobs.json" --objective flow-time --stats
expect 0 'WARNING: the start was passed over' solve durations --objective makespan --machines 3 --target 5 --start plan.json
expect 2 "plan.json: the plan has an unknown" solve "$data/six-jobs.json" --objective makespan --start plan.json
expect 2 'already the plan to start from' solve durations --objective makespan --machines 2 --start plan.json --report plan.json
expect 1 "unknown machine 'm1'" verify durations plan.json --machines 1
expect 0 '0 for 0 moves' solve durations --objective makespan --machines 2 --from plan.json
expect 0 '' solve durations --objective makespan --machines 3 --from plan.json --output plan.csv
expect 0 '5 -> 5' solve plan.csv --objective makespan

# Units.
printf 'shard,size (GB),node\na,40,n1\nb,30,n1\nc,30,n1\nd,10,n2\ne,5,n1\n' >sizes.csv
printf 'Job,Machine,Duration (min)\nw,P1,90\nx,P1,45\ny,P1,60\nz,P2,30\n' >minutes.csv
expect 2 'add --cost length' solve sizes.csv --objective makespan --budget 10gb
expect 0 '"value": 100, "cost": 5' solve sizes.csv --objective makespan --cost length --budget 10gb --format json
expect 0 '105 GB -> 100 GB' solve sizes.csv --objective makespan --cost length --budget 10 --report page.html
grep -q '105 GB' page.html
expect 0 '5,100,100,1' frontier sizes.csv --objective makespan --cost length --format csv
expect 0 '3 h 15 min -> 2 h' solve minutes.csv --objective makespan --target 2h
expect 2 "'2h' is a time, where a size is needed" solve sizes.csv --objective makespan --target 2h
expect 2 "'2h' is a time" solve sizes.csv --objective makespan --cost length --budget 2h
expect 2 'default-length' solve sizes.csv --objective makespan --default-length 2h
expect 2 "'1gb' is a size" solve sizes.csv --objective makespan --time-limit 1gb
expect 2 'it is a ratio' solve sizes.csv --objective makespan --epsilon 1s
expect 0 "the headings' units" solve sizes.csv --objective makespan --format csv
expect 0 '"4": [' solve --add-machine 4 sizes.csv --objective makespan --format json --threads 08 --seed 09
printf 'id,length,machine\nx,1000,a\ny,1000,b\np,1,a\nq,1,a\n' >close.csv
expect 0 'costs only 0; try --epsilon 0.01' solve close.csv --objective makespan

# Placement rules.
printf 'vm,host,service,cores\ndb1,h1,db,8\ndb2,h1,db,8\nweb,h1,,20\nmail,h2,,4\n' >vms.csv
printf 'id,rack,capacity.cpu\nh1,r1,32\nh2,r1,32\nh3,r2,16\n' >hosts.csv
cluster=(vms.csv --machine-file hosts.csv --spread rack --columns id=vm,group=service,demand.cpu=cores)
expect 0 '112.5% -> 62.5%' solve "${cluster[@]}" --objective utilisation --report page.html
grep -q 'h1: 112.5% of 32' page.html
expect 0 '' solve "${cluster[@]}" --objective utilization --target 90% --balance cpu --output rules.json
expect 0 'valid: utilization 87.5%, cost 1' verify "${cluster[@]}" rules.json
expect 0 '' solve "${cluster[@]}" --objective utilization --budget min --allow-broken --output rules.csv
expect 1 "machine 'h1' holds 36 of cpu, above its capacity of 32" verify "${cluster[@]}" rules.csv
expect 0 'valid' verify "${cluster[@]}" rules.csv --allow-broken
expect 1 'cpu: 40 demanded, 32 left without h2, h3' solve "${cluster[@]/id=vm,group=service/id=vm}" --objective utilization --remove-machines h2,h3
expect 0 '1,0.875,0.875,1,optimal' frontier "${cluster[@]}" --objective utilization --format csv
expect 2 "has 'group'" solve "${cluster[@]}" --objective flow-time --default-length 1
expect 2 '--balance needs' solve "${cluster[@]}" --objective makespan --balance cpu
expect 2 'expected field=heading' solve vms.csv --objective utilization --columns vm
expect 2 'would be lost' solve "${cluster[@]}" --objective utilization --output hosts.csv

# Waves, and other tools' files.
tools=$data/../../tests/cli/clusters
shards=("$tools/es-shards.txt" --machine-file "$tools/nodes.csv" --remove-machines es-2,es-3 --add-machine 5)
expect 2 "none is given for the new '5'" solve "${shards[@]}" --objective makespan
shards=("$tools/es-shards.txt" --remove-machines es-2 --add-machine 5)
expect 0 'balancer may undo' solve "${shards[@]}" --objective makespan --waves 1 --output waves.json --report page.html
grep -q '<th>wave</th>' page.html
expect 0 'safe waves 3' verify "${shards[@]}" waves.json
sed 's/"wave": 2/"wave": 3/; s/"wave": 3/"wave": 1/' waves.json >rushed.json
expect 1 "is not safe: more than 1 move would" verify "${shards[@]}" rushed.json
expect 1 'is not safe' export "${shards[@]}" rushed.json --format moves
expect 0 '"to_node": "5"' export "${shards[@]}" waves.json --format elasticsearch
grep -q 'not safe to run at once' said
expect 2 'the plan has 3 waves' export "${shards[@]}" waves.json --format moves --wave 4
expect 2 'would be lost' export "${shards[@]}" waves.json --format moves --output waves.json
expect 0 '71 GiB for 3 moves' solve "${shards[@]}" --objective makespan --budget 71gb
expect 0 'another plan' solve "${shards[@]}" --objective makespan --waves 1 --wave 1 --format moves --time-limit 5
expect 2 '--wave needs --waves' solve "${shards[@]}" --objective makespan --wave 1 --format moves
expect 2 '--wave needs --format' solve "${shards[@]}" --objective makespan --waves 1 --wave 1
expect 2 'found no header' solve "${shards[@]}" --objective makespan --input-format csv
expect 2 'with --from' solve "$tools/kafka-log-dirs.txt" --objective makespan --format kafka
expect 2 'cannot be a Kafka broker' solve - --from "$tools/kafka-generated.txt" --add-machine x --objective makespan --format kafka <"$tools/kafka-log-dirs.txt"
expect 2 'not from _cat/shards' solve sizes.csv --objective makespan --format elasticsearch
expect 0 'job,from,to,length,cost,wave' solve "$data/six-jobs.json" --objective flow-time --waves 2 --format moves

# The spread on the way. The plan swaps two copies across the zones.
printf 'a 0 p STARTED 1 7 192.0.2.1 n1\na 0 r STARTED 1 7 192.0.2.2 n2\n' >pair.txt
printf 'id,zone\nn1,a\nn2,b\n' >old-nodes.csv
printf 'id,zone\nn3,a\nn4,b\n' >new-nodes.csv
echo '{"schedule": {"n3": ["a/0/r1"], "n4": ["a/0/p"]}}' >swap.json
pair=(pair.txt --machine-file old-nodes.csv --machine-file new-nodes.csv --spread zone)
expect 0 'does not say that it keeps the spread' verify "${pair[@]}" swap.json
expect 1 "would have 2 jobs in zone 'a' on the way" verify "${pair[@]}" swap.json --keep-spread
sed 's/{/{"keep_spread": true, /' swap.json >claimed.json
expect 1 'on the way' export "${pair[@]}" claimed.json --format elasticsearch
expect 0 '"keep_spread": true' solve "${pair[@]}" --remove-machines n1,n2 --objective makespan --format json
grep -q '"from": "n1", "to": "n3"' said
expect 0 'nothing to keep' solve sizes.csv --objective makespan --keep-spread
expect 2 'would be lost' solve "${pair[@]}" --objective makespan --output new-nodes.csv

# An assignment is a problem too, and a topic may have any name.
sed s/events/schedule/g "$tools/kafka-generated.txt" >assignment.txt
sed s/events/schedule/g "$tools/kafka-log-dirs.txt" >folders.txt
expect 0 '"replicas": [2, 3]' solve assignment.txt --remove-machines 1 --objective makespan --format kafka
expect 0 '"topic": "schedule"' solve folders.txt --from assignment.txt --remove-machines 1 --objective makespan --format kafka

# Leaders, replication factors, folders and tiers.
kafka=(folders.txt --from assignment.txt --objective imbalance)
expect 0 '"replicas": [2]' solve "${kafka[@]}" --replicas schedule=1 --budget min --format kafka
expect 0 'dropped from 2 partitions' solve "${kafka[@]}" --replicas schedule=1 --waves 1 --output fewer.json
expect 0 'wave 1 of 1' export folders.txt fewer.json --from assignment.txt --replicas schedule=1 --format kafka --wave 1
jq 'del(.flags)' fewer.json >unflagged.json
expect 1 'is not scheduled' verify folders.txt unflagged.json --from assignment.txt
expect 1 'infeasible' solve "${kafka[@]}" --replicas schedule=5
expect 2 "did you mean 'schedule'" solve "${kafka[@]}" --replicas shedule=3
expect 2 'expected TOPIC=N' solve "${kafka[@]}" --replicas schedule=0
expect 2 'cannot drop copies' frontier "${kafka[@]}" --replicas schedule=1
expect 0 '"log_dirs": ["/new", "any"]' solve "${kafka[@]}" --disks --add-machine 1:/new --format kafka
expect 2 "such as '2:/data/a'" solve "${kafka[@]}" --disks --add-machine 5
expect 2 'needs the output of kafka-log-dirs' solve assignment.txt --objective imbalance --disks
expect 2 "are for Kafka's partitions" solve sizes.csv --objective imbalance --disks
printf 'node.role master name\nhs * es-1\nhs - es-2\nhs - es-3\nf - es-4\n' >roles.txt
tiers=("$data/cat-shards.txt" --machine-file roles.txt --objective imbalance)
expect 0 '"es-4": []' solve "${tiers[@]}" --format json
expect 0 '"to": "es-4"' solve "${tiers[@]}" --within none --format json
expect 2 "did you mean 'tier'" solve "${tiers[@]}" --within teir
expect 2 "did you mean 'es-3'" solve "${tiers[@]}" --remove-machines es3

# Test timings, and other code pages.
expect 2 "did you mean 'solve'" slove durations
expect 2 'PLAN is required' verify durations
mkdir -p reports/more
echo '<testsuite><testcase classname="A" name="x" time="5"/><testcase classname="B" name="y" time="2"/></testsuite>' >reports/1.xml
echo '<testsuite><testcase classname="B" name="z" time="4"/><testcase classname="Gone" time="9"/></testsuite>' >reports/more/2.xml
echo '<summary/>' >reports/summary.xml
printf 'A\r\nB\n\nNew\n' >classes
split=(--objective makespan --machines 2 --junit-by class --jobs classes)
expect 0 '"value": 10.5' solve reports "${split[@]}" --format json
grep -q 'summary.xml is not a JUnit report' said
expect 0 '' solve reports/more/2.xml reports/1.xml reports/more "${split[@]}" --output split.json
grep -q '"value": 10.5' split.json
expect 0 valid verify reports/*.xml reports/more "${split[@]:2}" split.json
[ "$(for runner in m0 m1; do "$resched" solve reports "${split[@]}" --only $runner 2>said; done | sort | xargs)" = 'A B New' ]
expect 2 'refuses --time-limit' solve reports "${split[@]}" --only m0 --time-limit 1
expect 2 "the machines are 'm0', 'm1'" solve reports "${split[@]}" --only 1
expect 2 'excludes' solve reports "${split[@]}" --only m0 --format json
expect 2 'would be lost' solve reports "${split[@]}" --only m0 --output classes
expect 2 'would be lost' solve reports "${split[@]}" --output reports/1.xml
expect 0 'has no job' solve durations --objective makespan --machines 5 --only m4
expect 2 "has no 'file'" solve reports --objective makespan --junit-by file
expect 2 'only JUnit, TRX, Go, Mocha and CircleCI reports' solve durations durations2 --objective makespan
echo '{"Action": "pass", "Package": "p", "Test": "TestA", "Elapsed": 3}' >go.jsonl
echo '<TestRun><UnitTestResult testName="B.w" duration="00:00:01"/></TestRun>' >reports/3.trx
expect 0 '"value": 24' solve reports go.jsonl --objective makespan --machines 1 --by class --format json
: >empty.xml
expect 0 '"value": 2' solve empty.xml "${split[@]}" --input-format junit --format json
expect 0 'empty.xml is empty' solve empty.xml reports "${split[@]}"
expect 2 '--by is for timings' solve sizes.csv --objective makespan --by file
expect 2 'lists no name' solve durations --objective makespan --jobs /dev/null
expect 2 'only one file' solve - --objective makespan --jobs - </dev/null
expect 2 'would hide copies' solve "${shards[@]}" --objective makespan --jobs classes
printf 'id,length,machine\n\xe0,1,\xe1\n' >cyrillic.csv
printf '<?xml version="1.0" encoding="windows-1251"?><testsuite><testcase name="\xe0" time="1"/></testsuite>' >cyrillic.xml
printf 'а\n' >cyrillic.txt
expect 0 '"б": ["а"]' solve cyrillic.csv --objective makespan --encoding cp1251 --jobs cyrillic.txt --format json
expect 0 '["а"]' solve cyrillic.xml --objective makespan --machines 1 --format json
expect 2 "line 2: this is not text in 'ascii'" solve cyrillic.csv --objective makespan --encoding ascii
expect 2 "unknown encoding 'cyrilic'" solve cyrillic.csv --objective makespan --encoding cyrilic
seq 30000 | awk 'BEGIN { print "id,length" } { print "日本語" $1 ",1" }' >wide.csv
iconv -f utf-8 -t shift_jis wide.csv >sjis.csv
[ "$("$resched" solve sjis.csv --objective makespan --machines 1 --encoding shift_jis --only m0 | grep -c '^日本語[0-9]*$')" = 30000 ]
printf '%s' '{"a\\b~": 1}' >escaped.json
expect 0 'a\b~' solve escaped.json --objective makespan --machines 1 --encoding SHIFT_JIS --only m0

# Links are followed.
ln -s later.json link.json
ln -s /dev/stdout stream.json
expect 0 '' solve durations --objective makespan --machines 2 --output link.json
expect 0 '"value": 6' solve durations --objective makespan --machines 2 --output stream.json
[ -L link.json ] && [ -L stream.json ] && [ -s later.json ] || exit 1

# No failure may touch the last good plan.
cp plan.json kept.json
expect 1 'the least that would do is 2' solve durations --objective makespan --machines 1 --from plan.json --budget 1 --output plan.json
expect 2 'would be lost' solve plan.csv --objective makespan --output plan.csv
expect 2 'would be lost' solve plan.csv --objective makespan --output new.json --report ./new.json
expect 2 'would be lost' solve durations --objective makespan --from plan.json --report plan.json
expect 2 'would be lost' solve durations --objective makespan --from plan.json --output plan.json --format table
expect 2 'would be lost' frontier durations --objective makespan --from plan.json --output plan.json
expect 2 'would be lost' solve durations --objective makespan --from - --report plan.json <plan.json
expect 2 'cannot write' solve durations --objective makespan --machines 2 --output missing/plan.json
expect 2 'No space left' solve durations --objective makespan --machines 2 --output /dev/full
seq 20000 | awk 'BEGIN { print "id,length,machine" } { print "j" $1 "," ($1 * 7919) % 100003 ",m" $1 % 40 }' >many.csv
(ulimit -f 4 && expect 2 'cannot write' solve many.csv --objective flow-time --output plan.json)
(ulimit -v 400000 && expect 2 'out of memory' solve many.csv --objective flow-time --machines 10000000 --output plan.json)
cmp plan.json kept.json
[ -z "$(find . -name '.resched-*')" ]

# Ctrl-C or SIGTERM gives the best plan so far. The handler shows in the mask of caught signals.
set -m
for signal in INT TERM; do
  "$resched" solve many.csv --objective flow-time --add-machines 4 --budget 300 --time-limit 600 --output $signal.json &
  until [ "$(cat /proc/$!/comm)" = "$(basename "$resched")" ] &&
    (($(awk '/^SigCgt/ { print "0x" $2 }' /proc/$!/status) & 0x4000)); do sleep 0.02; done
  kill -$signal $!
  wait $!
  expect 0 'valid' verify many.csv $signal.json --add-machines 4
done

# A signal while the plan is being written waits until it is whole.
seq 300000 | awk 'BEGIN { print "id,length,machine" } { print "j" $1 "," $1 ",m" $1 % 40 }' >more.csv
mkdir written
"$resched" solve more.csv --objective flow-time --add-machines 4 --output written/plan.csv &
until [ -s "$(compgen -G 'written/.resched-*')" ] || [ -e written/plan.csv ]; do :; done
kill -INT $! 2>/dev/null || true
wait $!
[ "$(ls -A written)" = plan.csv ]
expect 0 'valid' verify more.csv written/plan.csv --add-machines 4
