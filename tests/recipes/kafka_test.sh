#!/usr/bin/env bash
# kafka.sh with a stand-in for Kafka's tools.
source "$(dirname "$0")/support.sh"
source "$here/story.sh"
mkdir bin
for tool in reassign-partitions.sh topics.sh log-dirs broker-api-versions.sh leader-election.sh; do
  ln -s "$here/stand_ins/kafka.py" bin/kafka-$tool
done
PATH=$scratch/bin:/usr/bin:$PATH

state() { jq -c "$1" cluster.json; }
alter() { state "$1" >altered && mv altered cluster.json; }
reset() {
  echo '{"racks": {"1": "a", "2": "b", "3": "a", "4": "b"}, "running": {}, "throttle": null, "history": [], "folders": {},
    "lagging": {}, "write_rate": 0, "replicas": {"pay-in-0": [1, 2], "pay-in-1": [2, 1], "pay-in-2": [1, 4]}, "fault": "'"${1:-}"'"}' >cluster.json
}
drain=(kafka.sh kafka:9092 --remove-machines 1 --budget min)
drained='{"pay-in-0":[3,2],"pay-in-1":[2,3],"pay-in-2":[3,4]}'

reset
succeeds 'pay-in-1@1,1,3' "${drain[@]}"
same '[]' "$(state .history)"
THROTTLE=777 succeeds 'wave 3 of 3' "${drain[@]}" --apply
grep -q 'copies on their way: 1, with 600B to go' said
same "$drained" "$(state .replicas)"
same '[[777,777,777],null]' "$(state '[[.history[].throttle], .throttle]')"

# Without racks, any broker will do.
reset
alter '.racks |= map_values(null)'
succeeds 'pay-in-0@1,1,4' kafka.sh kafka:9092 --remove-machines 1,3 --budget min

# Leaders change without a move, and are then elected.
reset
succeeds '"replicas": [4, 1]' kafka.sh kafka:9092 --apply --even-leaders --budget 0 -- --command-config admin.properties
same '[1,2,4]' "$(state .elected)"
reset election
fails PreferredLeaderNotAvailable kafka.sh kafka:9092 --apply --even-leaders --budget 0

reset
succeeds 'wave 1 of 1' kafka.sh kafka:9092 --apply --replicas pay-in=3 --budget min
same '[[1,2,3],[2,1,3],[1,4,3]]' "$(state '[.replicas[] | .[:2] + [length]]')"
succeeds 'wave 1 of 1' kafka.sh kafka:9092 --apply --replicas pay-in=2 --budget min
same '[1,1,1]' "$(state '[.replicas[] | map(. % 2) | add]')"

reset
THROTTLE=55 succeeds '1:/data,1:/more' kafka.sh kafka:9092 --apply --disks
same '[["/more"],55]' "$(state '[(.folders | [.[]] | unique), .history[0].throttle]')"
reset cancel
fails 'is not being moved' kafka.sh kafka:9092 --apply --disks

reset cancel
fails 'but replica set is' "${drain[@]}" --apply
same 1 "$(state '.history | length')"
reset
alter '.lagging = {"pay-in-0": [2]}'
fails 'is not in sync: pay-in-0 on broker 2' "${drain[@]}" --apply
same '[]' "$(state .history)"
succeeds 'wave 1 of' kafka.sh kafka:9092 --apply
same '[1,2]' "$(state '.replicas["pay-in-0"]')"
reset 'falls behind'
STALL_SECONDS=0 fails 'is not in sync: pay-in-' kafka.sh kafka:9092 --apply --replicas pay-in=3 --budget min
reset
alter '.write_rate = 100'
THROTTLE=99 STALL_SECONDS=0 fails 'the throttle is below the rate of writing' "${drain[@]}" --apply
STALL_SECONDS=0 fails 'no progress' "${drain[@]}" --apply
reset busy
fails 'there is an existing partition assignment' "${drain[@]}" --apply
reset disk
fails KafkaStorageException "${drain[@]}" --apply
reset
fails 'Timed out waiting' kafka.sh elsewhere:9092
fails 'the budget is too small' kafka.sh kafka:9092 --apply --remove-machines 1 --budget 1
same '[]' "$(state .history)"

# A run was interrupted in its last wave. The next waits for that, and lifts its throttle.
alter ".replicas = $drained | .replicas[\"pay-in-0\"] = [1, 2] | .running[\"pay-in-0\"] = [3, 2] | .throttle = 5"
fails 'is being reassigned' "${drain[@]}"
succeeds 'moves 0' "${drain[@]}" --apply
same "[$drained,null]" "$(state '[.replicas, .throttle]')"

# A stored plan goes on after an interruption, with its own moves and leaders and no others.
reset
succeeds 'nothing was changed' "${drain[@]}" --leaders jobs,jobs/topic --save drain.json
alter '.write_rate = 100'
THROTTLE=99 STALL_SECONDS=0 fails 'no progress' kafka.sh kafka:9092 --plan drain.json --apply
alter '.write_rate = 0'
succeeds 'done already: 1 of' kafka.sh kafka:9092 --plan drain.json --apply
same "$drained" "$(state '.replicas | .["pay-in-0"] |= (sort | reverse) | .["pay-in-1"] |= sort | .["pay-in-2"] |= sort')"
same '[2,3,4]' "$(state '.elected | sort')"
fails 'takes no --budget' "${drain[@]}" --plan drain.json
reset
alter '.replicas["pay-in-2"] = [3, 2]'
fails 'moved, but not by the plan' kafka.sh kafka:9092 --plan drain.json --apply
same '[]' "$(state .history)"

# Brokers 5 and 6 are new, and 40 partitions lie on the other four.
reset
alter '.racks += {"5": "a", "6": "b"} | .replicas = ([range(40) | {key: "topic\(. % 4)-\(. / 4 | floor)",
  value: [1 + . % 2 * 2, 2 + (. / 2 | floor) % 2 * 2]}] | from_entries)'
placement() { jq -r '.replicas | to_entries[] | "\(.key) \(.value[])"' cluster.json | sort; }
grow() { alter '.growth = {"topic0-9": 200, "topic1-5": -120, "topic3-7": 160}'; }
recipe=(kafka.sh kafka:9092) direct=()
review_story
