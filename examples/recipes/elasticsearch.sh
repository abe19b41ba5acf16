#!/usr/bin/env bash
# Usage: elasticsearch.sh [--apply] URL [RESCHED FLAG...] [-- CURL OPTION...]
# Evens out the bytes, the shards and each index on the nodes of Elasticsearch or OpenSearch, in the
# cluster's own zones, tiers, filters and limits.
# To empty a node, add: --remove-machines NAME --budget min
# --save FILE stores the plan for review, --amend FILE changes it, and --plan FILE takes it as it is.
# --first-waves N carries out only so many waves.
source "$(dirname "$0")/common.sh"
read_arguments 1 "$@"

# A node caches each shard's size this long, and meanwhile may list one that has just arrived as empty.
size_cache_seconds=${SIZE_CACHE_SECONDS:-10}

# request FILE PATH CURL_OPTION...
request() {
  capture "$work/$1" curl --silent --show-error --fail-with-body "${tool_arguments[@]}" \
    "${operands[0]%/}/$2" "${@:3}"
}

balancer_setting() {
  jq -r '.defaults + .persistent + .transient | .["cluster.routing.rebalance.enable"]' "$work/settings"
}

# helper TASK: its own comment says what each prints.
helper() { python3 -B "$(dirname "$0")/elasticsearch_problem.py" "$1" "$work"; }

wait_until_still() {
  local busy
  while true; do
    request health _cluster/health
    busy=$(jq -e '.relocating_shards + .initializing_shards' "$work/health")
    ((busy > 0)) || return 0
    sleep "$poll_seconds"
  done
}

# The cluster accepts a command at once, and says nothing if the copy then fails to arrive.
check_arrivals() {
  local missing
  request now '_cat/shards?format=json&h=index,shard,state,node'
  missing=$(jq -r --slurpfile now "$work/now" '[.commands[][]
      | "\(.index)/\(.shard) on \(.to_node // .node)"]
    - [$now[0][] | select(.state == "STARTED") | "\(.index)/\(.shard) on \(.node)"]
    | join(", ")' "$work/wave")
  [ -z "$missing" ] || fail "the cluster did not start $missing; _cluster/allocation/explain says why"
}

request settings '_cluster/settings?include_defaults=true&flat_settings=true'
if $apply; then
  [ "$(balancer_setting)" = none ] ||
    fail "the cluster's own balancer would undo the moves; set cluster.routing.rebalance.enable to none"
  wait_until_still
  sleep "$size_cache_seconds"
fi

request shards '_cat/shards?format=json&bytes=b'
request nodes '_cat/nodes?format=json'
request attributes '_cat/nodeattrs?format=json'
request versions '_cat/nodes?format=json&h=name,ip,version,node.role,node.roles'
request allocation '_cat/allocation?format=json&bytes=b'
request failures '_cat/shards?format=json&h=index,shard,state,unassigned.reason'
request indices '_all/_settings?flat_settings=true&expand_wildcards=all'
helper questions >"$work/questions"
asked=0
while read -r question; do
  request explained-$((++asked)) _cluster/allocation/explain --header 'Content-Type: application/json' --data "$question"
done <"$work/questions"

helper rooms >"$work/rooms"
listing=("$work/shards" --input-format elasticsearch --machine-file "$work/nodes")
for file in attributes rooms; do
  [ "$(jq length "$work/$file")" = 0 ] || listing+=(--machine-file "$work/$file")
done
write_problem imbalance "${listing[@]}"
helper amend >"$work/amended.json"

make_plan imbalance "$work/amended.json"
with_plan export --format elasticsearch --output "$work/commands"
if grep -q '{"allocate_replica"' "$work/commands"; then
  echo "After the moves, one more wave allocates the unassigned replicas:"
  jq -r '.commands[].allocate_replica // empty | "\(.index)/\(.shard) on \(.node)"' "$work/commands"
  ((++waves))
fi
stop_unless_applying

for ((wave = 1; wave <= waves; ++wave)); do
  begin_wave $wave
  with_plan export --format elasticsearch --wave $wave --output "$work/wave"
  request answer _cluster/reroute --header 'Content-Type: application/json' --data-binary "@$work/wave"
  wait_until_still
  check_arrivals
done
