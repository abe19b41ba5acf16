#!/usr/bin/env bash
# Usage: proxmox.sh [--apply] [RESCHED FLAG...]
# Evens out the memory in use on the nodes of Proxmox VE, by live migration. Run it on a node.
# For at most ten migrations, add: --budget 10
source "$(dirname "$0")/common.sh"
read_arguments 0 "$@"

# get FILE PATH OPTION...
get() { capture "$work/$1" pvesh get "${@:2}" --output-format json; }

# A guest that is not stopped holds its memory, whether or not it can move.
list_guests() {
  jq -c '[.[] | select(.type == "node" and .status == "online") | .node] as $online
    | .[] | select((.type == "qemu" or .type == "lxc") and .status != "stopped" and IN(.node; $online[]))
    | .stays = if .type == "lxc" then "a container cannot migrate live"
        elif .hastate then "HA manages it"
        elif .lock then "it is locked for \(.lock)"
        elif IN(.status; "running", "paused") | not then "its status is \(.status)"
        else null end' "$work/resources"
}

# add_missing_storages PATH: before qemu-server 8.3.9, the nodes that lack one are named only for a
# guest that is stopped. So they are worked out from its volumes.
add_missing_storages() {
  get config "$1/config" --current 1
  jq --slurpfile config "$work/config" --slurpfile resources "$work/resources" '
    [$config[0] | to_entries[] | select(.key | test("^(ide|sata|scsi|virtio|efidisk|tpmstate|unused)[0-9]+$"))
      | .value | capture("(^|(^|,)(file|volume)=)(?<storage>[a-zA-Z][a-zA-Z0-9._-]*):").storage] as $needed
    | .not_allowed_nodes = ($resources[0] | group_by(.node) | map(select(.[0].node) | {key: .[0].node, value: {
        unavailable_storages: ($needed - [.[] | select(.type == "storage" and .status == "available") | .storage])}})
      | from_entries)' "$work/obstacles" >"$work/amended"
  mv "$work/amended" "$work/obstacles"
}

# Adds what Proxmox itself has against migrating the guest.
add_obstacles() {
  local path
  path=$(jq -r 'select(.stays == null) | "/nodes/\(.node)/qemu/\(.vmid)"' <<<"$1")
  if [ -n "$path" ]; then get obstacles "$path/migrate"; else echo '{"allowed_nodes": []}' >"$work/obstacles"; fi
  jq -e 'has("allowed_nodes")' "$work/obstacles" >/dev/null || add_missing_storages "$path"
  jq -c --argjson guest "$1" '$guest + {
    stays: ($guest.stays // if (.local_disks | length) > 0 then "it has local disks"
      elif (.local_resources | length) + (."mapped-resources" | length) > 0 then "it uses devices of its node"
      else null end),
    barred: (.not_allowed_nodes // {} | with_entries(select(any(.value[]; length > 0))) | keys)}' "$work/obstacles"
}

# pvesh succeeds once the task has started, whatever becomes of it.
migrate() {
  local guest=$1 from=$2 to=$3 task
  say "migrating guest $guest from $from to $to"
  capture "$work/started" pvesh create "/nodes/$from/qemu/$guest/migrate" --target "$to" --online 1
  task=$(grep -o 'UPID:[^" ]*' "$work/started" | tail -n 1) || fail "no task was started: $(cat "$work/started")"
  while true; do
    get task "/nodes/$from/tasks/$task/status"
    [ "$(jq -r .status "$work/task")" = running ] || break
    sleep "$poll_seconds"
  done
  jq -e '.exitstatus | test("^(OK|WARNINGS)")' "$work/task" >/dev/null && return
  get log "/nodes/$from/tasks/$task/log" --limit 100000
  jq -r '.[].t' "$work/log" | tail -n 20 >&2
  fail "guest $guest: $(jq -r .exitstatus "$work/task")"
}

get resources /cluster/resources
moving=$(jq -r '[.[] | select(.lock == "migrate") | .vmid] | join(", ")' "$work/resources")
[ -z "$moving" ] || fail "guest $moving is migrating; run this again when that is over"
list_guests | while read -r guest; do add_obstacles "$guest"; done >"$work/guests"
jq -r 'select(.stays) | "guest \(.vmid) stays: \(.stays)"' "$work/guests"
jq --slurpfile guests "$work/guests" '[.[] | select(.type == "node" and .status == "online")] as $nodes
  | {machines: [$nodes[] | {id: .node, closed: (.hastate == "maintenance"), capacity: {memory: "\(.maxmem)b"}}],
     jobs: [$guests[] | {id: .vmid, machine: .node, demand: {memory: "\(.maxmem)b"}, pinned: (.stays != null),
       allowed: (if .barred == [] then null else [$nodes[].node] - (.barred - [.node]) end)}]}' \
  "$work/resources" >"$work/problem.json"

make_plan utilization "$work/problem.json"
stop_unless_applying

each_move migrate
