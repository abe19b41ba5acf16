#!/usr/bin/env bash
# Usage: kafka.sh [--apply] SERVER [RESCHED FLAG...] [-- --command-config FILE]
# Evens out the bytes, the replicas and each topic on Kafka's brokers, in their racks. Kafka's tools
# must be on the PATH. To empty a broker, add: --remove-machines ID --budget min
# It also takes --leaders jobs,jobs/topic, --replicas TOPIC=N and --disks.
# THROTTLE is the bytes a second that a broker may copy, by default 50000000.
# It stops once nothing has come nearer for STALL_SECONDS, by default 600.
# --save FILE stores the plan for review, --amend FILE changes it, and --plan FILE takes it as it is.
# --first-waves N carries out only so many waves.
source "$(dirname "$0")/common.sh"
read_arguments 1 "$@"
stall_seconds=${STALL_SECONDS:-600}

# kafka FILE TOOL ARGUMENT...: some distributions drop the ".sh".
kafka() {
  local tool=kafka-$2.sh own=("${tool_arguments[@]}")
  command -v "$tool" >/dev/null || tool=kafka-$2
  # This one tool has another name for the file of settings.
  [ "$2" != leader-election ] || own=("${own[@]/#--command-config/--admin.config}")
  capture "$work/$1" "$tool" --bootstrap-server "${operands[0]}" "${own[@]}" "${@:3}"
}

# Prints an object with the brokers of each partition, and those of them that are not in sync.
partitions() {
  jq -Rn '[inputs | capture("Topic: (?<topic>\\S+)\\s+Partition: (?<partition>\\d+).*?Replicas: (?<replicas>[\\d,]+)\\s+Isr: ?(?<isr>[\\d,]*)")
    | .partition |= tonumber | (.replicas, .isr) |= (split(",") | map(tonumber))
    | {topic, partition, replicas, lagging: (.replicas - .isr)}] | INDEX("\(.topic)-\(.partition)")' "$work/topics"
}

# Leaves "$work/moving": for each partition that is being reassigned, the brokers that it is to end
# up on, and those of them that have had it all along.
list_moving() {
  kafka running reassign-partitions --list
  jq -Rn 'def brokers($field): [capture("\($field): (?<list>[\\d,]+)").list | split(",")[] | tonumber];
    [inputs | select(test(": replicas: ")) | (brokers("replicas") - brokers("removing")) as $wanted
      | {key: split(":")[0], value: {$wanted, kept: ($wanted - brokers("adding"))}}] | from_entries' \
    "$work/running" >"$work/moving"
}

# Prints how many copies are on their way, and the bytes that they lack of the largest in their partition.
count_what_is_left() {
  kafka folders log-dirs --describe
  grep '^{' "$work/folders" | jq -r --slurpfile moving "$work/moving" '
    [.brokers[] | .broker as $broker | .logDirs[].partitions[] | . + {$broker}] | group_by(.partition)
    | [.[] | (map(.size) | max) as $whole | . as $copies | ($moving[0][.[0].partition] // {}) as $move
        | ((($move.wanted // []) - ($move.kept // []))[] as $new | [$copies[] | select(.broker == $new).size] | max // 0),
          (.[] | select(.isFuture).size) | $whole - .]
    | "\(length) \(add // 0)"'
}

# stop_if_lagging FILE: it has the brokers that each partition keeps. A reassignment ends only once
# all of those are in sync.
stop_if_lagging() {
  local lagging
  lagging=$(jq -r --slurpfile now "$work/partitions" '[to_entries[] | .key as $name | $now[0][$name].lagging as $late
    | .value.kept[] | select(IN($late[]?)) | "\($name) on broker \(.)"] | join(", ")' "$1")
  [ -z "$lagging" ] || fail "a move cannot end while a copy that it keeps is not in sync: $lagging"
}

give_up() {
  say "no progress for $stall_seconds seconds; the reassignment goes on, and a new run waits for it"
  kafka topics topics --describe
  partitions >"$work/partitions"
  stop_if_lagging "$work/moving"
  fail "the new copies do not catch up; if the throttle is below the rate of writing, raise the brokers'" \
    "leader.replication.throttled.rate and follower.replication.throttled.rate"
}

# wait_while COMMAND...: says what is left whenever that changes.
wait_while() {
  local left shown='' copies bytes fewest least since
  while "$@"; do
    list_moving
    left=$(count_what_is_left)
    read -r copies bytes <<<"$left"
    [ "$left" = "$shown" ] || say "copies on their way: $copies, with $(numfmt --to=si --suffix=B "$bytes") to go"
    if [ -z "$shown" ] || ((copies < fewest || bytes < least)); then fewest=$copies least=$bytes since=$SECONDS; fi
    ((SECONDS - since <= stall_seconds)) || give_up
    shown=$left
    sleep "$poll_seconds"
  done
}

is_moving() {
  kafka running reassign-partitions --list
  grep -q '^Current partition reassignments' "$work/running"
}

is_in_progress() {
  kafka status reassign-partitions --reassignment-json-file "$1" --verify
  grep -q 'in progress' "$work/status"
}

# --verify succeeds after a reassignment has failed or was cancelled, so its lines are counted.
# Once nothing is in progress, it also lifts the throttle.
wait_for() {
  wait_while is_in_progress "$1"
  local wanted
  wanted=$(jq '[.partitions[] | ., (.log_dirs[]? | select(. != "any"))] | length' "$1")
  [ "$(grep -cE '^Reassignment of (partition|replica) .* complete' "$work/status")" = "$wanted" ] && return
  cat "$work/status" >&2
  fail "the partitions are not where the plan has them"
}

# An interrupted run leaves its throttle. Verifying the present assignment lifts it.
lift_throttle() {
  jq '{version: 1, partitions: [.[] | del(.lagging)]}' "$work/partitions" >"$work/present.json"
  wait_for "$work/present.json"
}

has_leaders() { jq -e .leaders "$work/plan.json" >/dev/null; }

if $apply; then wait_while is_moving; fi
kafka topics topics --describe
partitions >"$work/partitions"
kafka folders log-dirs --describe
kafka brokers broker-api-versions
listing=("$work/folders" --input-format kafka --from "$work/topics")
echo $'id\track' >"$work/racks"
sed -nE 's/.*\(id: ([0-9]+) rack: (.*)\) -> .*/\1\t\2/p' "$work/brokers" |
  sed -E 's/ isFenced: [a-z]+$//; /\tnull$/d' >>"$work/racks"
if (($(wc -l <"$work/racks") > 1)) && ! has_flag --disks; then
  listing+=(--machine-file "$work/racks")
  has_flag --spread || listing+=(--spread rack)
fi

make_plan imbalance "${listing[@]}"
# Leaders and the number of copies may change in a partition of which nothing moves.
with_plan export --format kafka --wave 1 --output "$work/wave.json"
waves=$(sed -n 's/.*note: wave 1 of //p' "$work/notes")
if has_leaders || has_flag --replicas; then
  echo "The partitions that change end up as:"
  with_plan export --format kafka
fi
for ((wave = 1; wave <= waves; ++wave)); do
  with_plan export --format kafka --wave $wave --output "$work/wave-$wave.json"
  # A new order, or another folder, waits for no copy.
  jq --slurpfile now "$work/partitions" '.partitions | INDEX("\(.topic)-\(.partition)") | with_entries(
    select((.value.replicas | sort) != ($now[0][.key].replicas | sort)) | .value = {kept: .value.replicas})' \
    "$work/wave-$wave.json" >"$work/kept"
  stop_if_lagging "$work/kept"
done
stop_unless_applying

lift_throttle
throttles=(--throttle "${THROTTLE:-50000000}")
if has_flag --disks; then throttles=(--replica-alter-log-dirs-throttle "${throttles[1]}"); fi
for ((wave = 1; wave <= waves; ++wave)); do
  begin_wave $wave
  kafka started reassign-partitions --reassignment-json-file "$work/wave-$wave.json" --execute "${throttles[@]}"
  wait_for "$work/wave-$wave.json"
done
if has_leaders; then
  kafka elected leader-election --election-type preferred --all-topic-partitions
fi
