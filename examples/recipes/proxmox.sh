#!/usr/bin/env bash
# Usage: proxmox.sh [--apply] [RESCHED FLAG...]
# Evens out the memory in use on the nodes of Proxmox VE, by live migration. Run it on a node.
# For at most ten migrations, add: --budget 10
# --save FILE stores the plan for review, --amend FILE changes it, and --plan FILE takes it as it is.
# --first-waves N carries out only so many waves.

# shellcheck disable=SC2016 # The variables in single quotes are those of jq.
source "$(dirname "$0")/common.sh"
read_arguments 0 "$@"

# get FILE PATH OPTION...
get() { capture "$work/$1" pvesh get "${@:2}" --output-format json; }

# A guest that is not stopped holds its memory, whether or not it can move.
list_guests() {
  jq -c '[.[] | select(.type == "node" and .status == "online") | .node] as $online
    | .[] | select((.type == "qemu" or .type == "lxc") and .status != "stopped" and IN(.node; $online[]))
    | .stays = if .type == "lxc" then "a container cannot migrate live"
        elif IN(.hastate; null, "started", "ignored") | not then "its HA state is \(.hastate)"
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

# Version 9 lists the old groups among its rules. Earlier ones have no such path.
read_ha() {
  echo '{"rules": [], "resources": []}' >"$work/ha"
  jq -e 'any(.[]; .vmid and .hastate)' "$work/resources" >/dev/null || return 0
  get managed /cluster/ha/resources
  local convert=.
  if ! pvesh get /cluster/ha/rules --output-format json >"$work/rules" 2>"$work/refusal"; then
    grep -q "No 'get' handler" "$work/refusal" || fail "pvesh: $(cat "$work/refusal")"
    get rules /cluster/ha/groups
    convert='rules_from_groups($managed[0])'
  fi
  ha_jq "{rules: $convert, resources: \$managed[0]}" --slurpfile managed "$work/managed" "$work/rules" >"$work/ha"
}

# ha_jq FILTER ARGUMENT...
ha_jq() { jq -L "$(dirname "$0")" "include \"proxmox_ha\"; $1" "${@:2}"; }

# await_ha GUEST TO: the task has only filed a request. The HA manager takes that up within seconds,
# moves the guests that it keeps together as one, and tells nobody if it refuses.
await_ha() {
  local most_idle_polls=24 idle=0 state
  while true; do
    get now /cluster/resources
    state=$(jq -r --argjson guest "$1" --arg to "$2" --slurpfile guests "$work/guests" '
      first($guests[0][] | select(.vmid == $guest) | .together) as $set
      | [$guests[0][] | select(.vmid == $guest or ($set and .together == $set)) | .vmid] as $ids
      | map(select(IN(.vmid; $ids[])))
      | if any(.lock == "migrate" or .hastate == "migrate") then "moving"
        elif all(.node == $to) then "there" else "idle" end' "$work/now")
    [ "$state" != there ] || return 0
    if [ "$state" = moving ]; then idle=$most_idle_polls; else idle=$((idle + 1)); fi
    ((idle <= most_idle_polls + 1)) || fail "guest $1: HA did not move it to $2; the logs of pve-ha-crm and pve-ha-lrm say why"
    sleep "$poll_seconds"
  done
}

# guest_has GUEST FILTER FILE
guest_has() { jq -e --argjson guest "$1" "any(.[]; .vmid == \$guest and ($2))" "$work/$3" >/dev/null; }

# pvesh succeeds once the task has started, whatever becomes of it.
migrate() {
  local guest=$1 from=$2 to=$3 task
  if guest_has "$guest" .together guests; then
    get now /cluster/resources
    guest_has "$guest" ".node == \"$from\"" now || return 0
  fi
  say "migrating guest $guest from $from to $to"
  capture "$work/started" pvesh create "/nodes/$from/qemu/$guest/migrate" --target "$to" --online 1
  task=$(grep -o 'UPID:[^" ]*' "$work/started" | tail -n 1) || fail "no task was started: $(cat "$work/started")"
  while true; do
    get task "/nodes/$from/tasks/$task/status"
    [ "$(jq -r .status "$work/task")" = running ] || break
    sleep "$poll_seconds"
  done
  if jq -e '.exitstatus | test("^(OK|WARNINGS)")' "$work/task" >/dev/null; then
    if guest_has "$guest" '.hastate == "started"' guests; then await_ha "$guest" "$to"; fi
    return
  fi
  get log "/nodes/$from/tasks/$task/log" --limit 100000
  jq -r '.[].t' "$work/log" | tail -n 20 >&2
  fail "guest $guest: $(jq -r .exitstatus "$work/task")"
}

get resources /cluster/resources
moving=$(jq -r '[.[] | select(.lock == "migrate" or .hastate == "migrate") | .vmid] | join(", ")' "$work/resources")
[ -z "$moving" ] || fail "guest $moving is migrating; run this again when that is over"
read_ha
inputs=(--slurpfile ha "$work/ha" --slurpfile all "$work/resources")
nodes='[$all[0][] | select(.type == "node" and .status == "online")] as $nodes'
list_guests | while read -r guest; do add_obstacles "$guest"; done |
  ha_jq "$nodes"' | keep_to_nodes($ha[0]; $nodes) | keep_apart($ha[0]; $all[0]) | keep_together($ha[0])' \
    --slurp "${inputs[@]}" >"$work/guests"
jq -r '.[] | select(.stays) | "guest \(.vmid) stays: \(.stays)"' "$work/guests"
ha_jq "$nodes"' | {machines: [$nodes[] | {id: .node, closed: (.hastate == "maintenance"), capacity: {memory: "\(.maxmem)b"}}],
    jobs: map({id: .vmid, machine: .node, demand: {memory: "\(.maxmem)b"}, pinned: is_pinned, together,
      allowed: (if .barred == [] then null else [$nodes[].node] - (.barred - [.node]) end)}),
    rules: (apart_rules($ha[0]) + failover_rules)}' "${inputs[@]}" "$work/guests" >"$work/problem.json"

drop_failover() {
  jq '.rules |= map(select(.rule != "failover"))' "$work/problem.json" >"$work/plain.json"
  mv "$work/plain.json" "$work/problem.json"
}
has_failover() { jq -e 'any(.rules[]; .rule == "failover")' "$work/problem.json" >/dev/null; }

# A cluster that cannot survive is still worth balancing.
solve_for_less() {
  if (($1 != 1)) || ! has_failover; then exit "$1"; fi
  say "WARNING: found no plan in which the guests under HA survive the loss of any node; trying without that"
  drop_failover
  solve_plan
}

if has_flag --survive || { [ -n "$stored" ] && ! jq -e .failover <"$stored" >/dev/null; }; then drop_failover; fi
if has_failover; then
  ha_jq '.[] | select(.hastate == "started" and is_pinned) | "guest \(.vmid) is under HA, but stays, so no room is kept for it"' -r "$work/guests"
fi
make_plan utilization "$work/problem.json"
stop_unless_applying

each_move migrate
