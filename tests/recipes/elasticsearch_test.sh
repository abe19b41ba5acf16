#!/usr/bin/env bash
# elasticsearch.sh with a real OpenSearch cluster in two zones, on 127.0.0.1.
# Usage: elasticsearch_test.sh PATH/TO/resched CONDA_PREFIX
source "$(dirname "$0")/support.sh"
source "$here/story.sh"

# The server's user may be unable to reach the prefix, so it gets a copy.
cp -al "$2" prefix 2>/dev/null || { rm -rf prefix && cp -a "$2" prefix; }
home=$scratch/prefix/libexec/opensearch
mkdir -p "$home/plugins"
# A server loads each module that it finds, and only this one is needed.
find "$home/modules" -mindepth 1 -maxdepth 1 ! -name transport-netty4 -exec rm -r {} +

# start NUMBER ROLES [SETTING]: odd nodes are in zone a. Each takes free ports, and writes them to a file.
start() {
  local node=$scratch/node-$1 zone=b seeds=
  (($1 % 2 == 0)) || zone=a
  (($1 == 0)) || seeds=$(head -n 1 node-0/logs/transport.ports)
  mkdir -p "$node"/{logs,tmp}
  cp -r "$home/config" "$node/config"
  sed -i '/-Xlog:gc\|-Xm[sx]\|AlwaysPreTouch\|UseG1GC/d' "$node/config/jvm.options"
  cat >"$node/config/opensearch.yml" <<END
cluster.name: recipe
node: {name: es-$1, roles: [$2], attr.zone: $zone, portsfile: true}
path: {data: $node/data, logs: $node/logs, repo: $scratch/snapshots}
network.host: 127.0.0.1
http.port: 0
transport.port: 0
discovery.seed_hosts: [$seeds]
cluster.initial_cluster_manager_nodes: [es-0]
cluster.routing.allocation.awareness.attributes: zone
cluster.routing.allocation.disk.threshold_enabled: false
${3:-}
END
  hand_over "$node"
  OPENSEARCH_JAVA_HOME=$scratch/prefix/lib/jvm OPENSEARCH_PATH_CONF=$node/config OPENSEARCH_TMPDIR=$node/tmp \
    OPENSEARCH_JAVA_OPTS='-Xms128m -Xmx400m -XX:+UseSerialGC -XX:TieredStopAtLevel=1' \
    "${unprivileged[@]}" "$home/bin/opensearch" >"node-$1.log" 2>&1 &
  servers+=($!)
}

wait_for() {
  local deadline=$((SECONDS + 300))
  until "$@" >/dev/null 2>&1; do
    if ((SECONDS > deadline)) || [ "$(jobs -r | wc -l)" != ${#servers[@]} ]; then
      die "gave up on: $*"$'\n'"$(tail -n 20 node-*.log)"
    fi
    sleep 0.5
  done
}

api() { curl -sS --noproxy '*' --fail-with-body -H 'Content-Type: application/json' -X "$1" "$url/$2" "${@:3}"; }
set_routing() { api PUT _cluster/settings -d "{\"persistent\": {\"cluster.routing.$1\": $2}}" >/dev/null; }
is_green() { api GET "_cluster/health?wait_for_status=green&wait_for_nodes=$1&wait_for_no_relocating_shards=true&timeout=1s"; }
is_moving() { api GET _cluster/health | jq -e '.relocating_shards > 0' >/dev/null; }
placement() { api GET '_cat/shards?h=index,shard,node' | awk '{ print $1 "/" $2, $3 }' | sort; }
nodes_in_use() { placement | awk '{ print $2 }' | sort -u | xargs; }

# planned BEFORE: the placement after the moves that the recipe has shown.
planned() {
  awk 'NR == FNR { if (split($0, move, ",") == 6 && sub("/[pr][0-9]*$", "", move[1])) to[move[1] " " move[2]] = move[3]; next }
    { print $1, ($0 in to ? to[$0] : $2) }' said - <<<"$1" | sort
}

let_it_balance() {
  set_routing rebalance.enable '"all"'
  until api POST _cluster/reroute >/dev/null && ! is_moving; do wait_for is_green 7; done
  set_routing rebalance.enable '"none"'
}

# figures WHO BEFORE: the bytes that are in other places now, and how even the nodes are.
figures() {
  api GET '_cat/shards?h=index,shard,node,store&bytes=b' | awk -v who="$1" '
    NR == FNR { was[$0]; next }
    { bytes[$3] += $4; ++count[$3]; total += $4; if (!(($1 "/" $2 " " $3) in was)) moved += $4 }
    END {
      for (node in bytes) {
        part = bytes[node] * 6 / total
        if (!low || part < low) low = part
        if (part > high) high = part
        if (!fewest || count[node] < fewest) fewest = count[node]
        if (count[node] > most) most = count[node]
      }
      printf "%s moves %.1f%% of the bytes, and leaves %.2f to %.2f of the mean and %d to %d shards on a node\n",
        who, 100 * moved / total, low, high, fewest, most
    }' <(echo "$2") -
}

mkdir snapshots
hand_over snapshots
start 0 cluster_manager
wait_for test -s node-0/logs/http.ports
url=http://$(head -n 1 node-0/logs/http.ports)
recipe=(elasticsearch.sh "$url" --waves 2)
direct=(-- --noproxy '*')
for node in 1 2 3 4; do start $node data; done
wait_for is_green 5

for index in 1 2 3 4 5 6 7 8; do
  api PUT logs-$index -d "{\"settings\": {\"number_of_shards\": $((3 + index * 3 % 7)), \"number_of_replicas\": 1}}" >/dev/null
  awk -v count=$((100 * index * index)) 'BEGIN { while (count--) printf "{\"index\": {\"_id\": %d}}\n{\"text\": \"%f %f\"}\n", count, rand(), rand() }' |
    api POST logs-$index/_bulk --data-binary @- | jq -e '.errors == false' >/dev/null
done
wait_for is_green 5
api POST _refresh >/dev/null
api POST _flush >/dev/null

fails 'set cluster.routing.rebalance.enable to none' "${recipe[@]}" --apply "${direct[@]}"
set_routing rebalance.enable '"none"'
for node in 5 6; do start $node data; done
wait_for is_green 7

before=$(placement)
succeeds 'nothing was changed' "${recipe[@]}" "${direct[@]}"
same "$before" "$(placement)"

# The cluster refuses a step, for a filter that is set once the plan is made.
cat >meddling <<END
#!/bin/sh
[ "\$1" != verify ] || curl -sS --noproxy '*' -o /dev/null -X PUT -H 'Content-Type: application/json' '$url/*/_settings' \\
  -d '{"index.routing.allocation.exclude._name": "es-5,es-6"}'
exec '$RESCHED' "\$@"
END
chmod +x meddling
RESCHED=$scratch/meddling fails 'node matches index setting' "${recipe[@]}" --apply "${direct[@]}"
wait_for is_green 7
succeeds 'hold no shard: es-5, es-6' "${recipe[@]}" "${direct[@]}"
same '' "$(grep -E ',es-[56],' said || true)"
api PUT '*/_settings' -d '{"index.routing.allocation.exclude._name": null}' >/dev/null

before=$(placement)
succeeds 'wave 1 of' "${recipe[@]}" --apply "${direct[@]}"
same "$(planned "$before")" "$(placement)"
same 'es-1 es-2 es-3 es-4 es-5 es-6' "$(nodes_in_use)"
grep -E '^logs-.*,[0-9]+$' said | tac >undo.csv

# A run straight after those moves waits until the nodes list the new copies' sizes.
succeeds 'moves 0' "${recipe[@]}" --apply --budget 0 "${direct[@]}"
same '' "$(api GET '_cat/shards?h=index,shard,store&bytes=b' | awk '$3 == 0')"

# The cluster's own balancer finds nothing left to move.
balanced=$(placement)
figures resched "$before"
let_it_balance
same "$balanced" "$(placement)"

# For comparison, the moves are undone, the last first, and that balancer starts from the same place.
while IFS=, read -r job from to _; do
  IFS=/ read -r index shard _ <<<"$job"
  api POST _cluster/reroute -d "{\"commands\": [{\"move\": {\"index\": \"$index\", \"shard\": $shard,
    \"from_node\": \"$to\", \"to_node\": \"$from\"}}]}" >/dev/null
  wait_for is_green 7
done <undo.csv
same "$before" "$(placement)"
let_it_balance
sleep 10 # The nodes cache the sizes.
figures OpenSearch "$before"

# Copying is slowed down, so that a drain can be disturbed on its way.
drain=("${recipe[@]}" --apply --remove-machines es-3 --budget min "${direct[@]}")
set_speed() { api PUT _cluster/settings -d "{\"persistent\": {\"indices.recovery.max_bytes_per_sec\": $1}}" >/dev/null; }
cancel_a_move() {
  api GET '_cat/shards?format=json' | jq -e 'first(.[] | select(.state == "RELOCATING"))
    | {commands: [{cancel: {index, shard, node: (.node | split(" ") | last), allow_primary: true}}]}' >cancel.json &&
    api POST _cluster/reroute -d @cancel.json >/dev/null
}
# drain_until COMMAND: starts the drain, and leaves its process id in `draining`.
drain_until() {
  "$recipes/${drain[0]}" "${drain[@]:1}" >said 2>&1 &
  draining=$!
  until "$1"; do kill -0 $draining || die "the drain ended too soon: $(cat said)"; done
}

set_speed '"10kb"'
drain_until cancel_a_move
if wait $draining; then die 'a cancelled move must end the recipe'; fi
grep -q 'the cluster did not start logs-' said || die "$(cat said)"
drain_until is_moving
kill $draining
if wait $draining; then die 'an interrupted recipe must fail'; fi
set_speed null
succeeds 'valid' "${drain[@]}"
same 'es-1 es-2 es-4 es-5 es-6' "$(nodes_in_use)"

# Unassigned replicas get a wave of their own.
set_routing allocation.enable '"primaries"'
api PUT late -d '{"settings": {"number_of_shards": 2, "number_of_replicas": 1}}' >/dev/null
succeeds 'allocates the unassigned replicas' "${drain[@]}"
is_green 7 >/dev/null
same 'es-1 es-2 es-4 es-5 es-6' "$(nodes_in_use)"

# From here on, the nodes list true sizes, or the sizes do not matter.
export SIZE_CACHE_SECONDS=0
applies=("${recipe[@]}" --apply "${direct[@]}")
create() { api PUT "$1" -d "{\"settings\": {\"number_of_shards\": $2, $3}}" >/dev/null; }
nodes_of() { placement | awk -v index_name="$1/" 'index($1, index_name) == 1 && $2 { print $2 }' | sort | xargs; }

# A node that the cluster's filter has drained is not filled again.
set_routing allocation.enable null
set_routing allocation.exclude._name '"es-3"'
succeeds 'hold no shard: es-3' "${applies[@]}"
same 'es-1 es-2 es-4 es-5 es-6' "$(nodes_in_use)"
set_routing allocation.exclude._name null

# It is filled by a plan that is reviewed on the way.
grow() {
  printf '{"index": {}}\n{"text": "%s"}\n' {1..200} | api POST logs-8/_bulk --data-binary @- >/dev/null
  api POST _refresh >/dev/null
  sleep 10 # The nodes cache the sizes.
}
recipe=(elasticsearch.sh "$url")
sleep 10
review_story
recipe+=(--waves 2)

# With the large indices gone, each setting below decides the plan.
api DELETE 'logs-*,late' >/dev/null

# An index keeps to its filter, and to its limit on each node.
create picky 4 '"number_of_replicas": 0, "routing.allocation.include._name": "es-1,es-2"'
create thin 4 '"number_of_replicas": 0, "routing.allocation.total_shards_per_node": 1'
wait_for is_green 7
succeeds valid "${applies[@]}"
same 'es-1 es-1 es-2 es-2' "$(nodes_of picky)"
fails 'shards of thin' "${recipe[@]}" --remove-machines es-4,es-5,es-6 "${direct[@]}"
succeeds valid "${recipe[@]}" --apply --remove-machines es-5,es-6 --objective makespan --budget min "${direct[@]}"
same 'es-1 es-2 es-3 es-4' "$(nodes_of thin)"
set_routing allocation.total_shards_per_node 3
fails 'jobs: ' "${recipe[@]}" --apply --remove-machines es-2 "${direct[@]}"
set_routing allocation.total_shards_per_node null
api DELETE picky,thin >/dev/null

# Some indices have a copy on every node, however few those become.
create everywhere 1 '"auto_expand_replicas": "0-all"'
create nearly 1 '"auto_expand_replicas": "0-5"'
create pairs 3 '"number_of_replicas": 1'
wait_for is_green 7
succeeds 'follow the nodes, and are left out of the plan: everywhere, nearly' "${drain[@]}"
[[ $(nodes_of pairs) != *es-3* ]] || die "es-3 was not drained: $(placement)"
api DELETE everywhere,nearly >/dev/null

# The cluster counts a zone for as long as a node is in it.
before=$(placement)
fails "awareness of 'zone' leaves places for only 1 of the 2 copies" "${recipe[@]}" --apply --remove-machines es-2,es-4,es-6 "${direct[@]}"
same "$before" "$(placement)"

# Under forced awareness, replicas wait for the zone that is missing. Two of "sixes" may share a zone.
set_routing allocation.awareness.force.zone.values '"a,b,c,d"'
create triples 2 '"number_of_replicas": 2'
create sixes 1 '"number_of_replicas": 5'
wait_for api GET '_cluster/health?wait_for_status=yellow&wait_for_active_shards=14&wait_for_no_initializing_shards=true&timeout=1s'
succeeds 'stay unassigned' "${recipe[@]}" --apply --remove-machines es-1 "${direct[@]}"
if grep -q allocates said; then die "$(cat said)"; fi
[[ $(nodes_of sixes) =~ ^(es-[2-6] ?){4}$ ]] || die "es-1 was not drained: $(placement)"
set_routing allocation.awareness.force.zone.values null
api DELETE triples,sixes >/dev/null

# What it cannot plan for stops it.
set_routing allocation.load_awareness.provisioned_capacity 9
fails load_awareness.provisioned_capacity "${applies[@]}"
set_routing allocation.load_awareness.provisioned_capacity null
set_routing allocation.same_shard.host true
fails same_shard.host "${applies[@]}"
set_routing allocation.same_shard.host null

# Two nodes of a warm tier join. They share their own index, and get nothing from the others.
for node in 7 8; do start $node data 'node.attr.temp: warm'; done
wait_for is_green 9
api PUT old -d '{"settings": {"number_of_shards": 4, "number_of_replicas": 0, "routing.allocation.require._name": "es-7"}}' >/dev/null
wait_for is_green 9
api PUT old/_settings -d '{"index.routing.allocation.require._name": null}' >/dev/null
succeeds 'no shard leaves its tier' "${recipe[@]}" --apply "${direct[@]}"
same 'old es-7 old es-8' "$(placement | awk '/^old|es-[78]$/ { sub("/.*", "", $1); print }' | sort -u | xargs)"
same 'es-1 es-2 es-3 es-4 es-5 es-6 es-7 es-8' "$(nodes_in_use)"

# A node with the warm role holds a snapshot's shards, which no other node takes, and takes no others.
start 9 warm 'node.search.cache.size: 100mb'
wait_for is_green 10
api PUT _snapshot/files -d "{\"type\": \"fs\", \"settings\": {\"location\": \"$scratch/snapshots\"}}" >/dev/null
api PUT '_snapshot/files/old?wait_for_completion=true' -d '{"indices": "old"}' >/dev/null
api POST _snapshot/files/old/_restore -d '{"storage_type": "remote_snapshot", "rename_pattern": "old", "rename_replacement": "stored"}' >/dev/null
wait_for is_green 10
sleep 10 # A shard that has just moved may still be cached as 0 bytes, and its tier is then uneven.
succeeds 'imbalance 0,' "${applies[@]}"
same 'es-9 es-9 es-9 es-9' "$(nodes_of stored)"
same 4 "$(placement | grep -c es-9)"

# The disks give capacities, from JSON and from text. They may be full already.
api PUT _cluster/settings -d '{"persistent": {"cluster.routing.allocation.disk": {"threshold_enabled": true,
  "watermark": {"low": "3kb", "high": "2kb", "flood_stage": "1kb"}}}}' >/dev/null
succeeds ', utilization ' "${recipe[@]}" --allow-broken --budget 0 "${direct[@]}"
api PUT _cluster/settings -d '{"persistent": {"cluster.routing.allocation.disk.watermark":
  {"low": "0%", "high": "100%", "flood_stage": "100%"}}}' >/dev/null
succeeds 'above the low disk watermark: es-1' "${applies[@]}"
grep -q 'moves 0' said
fails 'can run nowhere' "${recipe[@]}" --remove-machines es-1 "${direct[@]}"
api GET '_cat/shards?v' >shards.txt
for listing in allocation nodeattrs nodes; do api GET "_cat/$listing?v" >$listing.txt; done
"$RESCHED" solve shards.txt --machine-file nodeattrs.txt --machine-file nodes.txt --machine-file allocation.txt \
  --spread zone --allow-broken --objective makespan --budget 0 --output plan.json 2>said || die "$(cat said)"
same 'es-1 es-2 es-3 es-4 es-5 es-6 es-7 es-8 es-9' "$(jq -r '.schedule | keys | join(" ")' plan.json)"

fails 'curl failed' elasticsearch.sh "$url/no/such/path" "${direct[@]}"
