#!/usr/bin/env bash
# proxmox.sh with a stand-in for pvesh.
source "$(dirname "$0")/support.sh"
mkdir bin
ln -s "$here/stand_ins/pvesh.py" bin/pvesh
PATH=$scratch/bin:/usr/bin:$PATH

state() { jq -c "$1" cluster.json; }
alter() { state "$1" >altered && mv altered cluster.json; }
guests_on() { state "[.resources[] | select(.node == \"$1\") | .vmid // empty]"; }

# Only 101 and 102 can move. The paused guest leaves too little room for them on pve3.
reset() {
  jq -n --arg fault "${1:-}" 'def node($name; $status): {type: "node", node: $name, status: $status, maxmem: 100};
    def guest($id; $node; $memory): {type: "qemu", vmid: $id, node: $node, status: "running", maxmem: $memory};
    def storage($name; $node): {type: "storage", storage: $name, node: $node, status: "available"};
    {fault: $fault, tasks: {}, requests: [], ha: {resources: [], rules: []}, is_old: false, storages: {"102": "fast"},
     obstacles: {"103": {local_disks: [{volid: "local:vm-103-disk-0"}]}, "104": {local_resources: ["usb0"]}},
     resources: [node("pve1", "pve2", "pve3", "pve4"; "online"), node("pve5"; "offline"),
       storage("shared"; "pve1", "pve2", "pve3", "pve4"), storage("fast"; "pve1", "pve3", "pve4"),
       guest(101, 102; "pve1"; 20), guest(103, 104; "pve1"; 10), guest(105; "pve1"; 10) + {hastate: "error"},
       guest(106; "pve1"; 10) + {type: "lxc"}, guest(107; "pve1"; 10) + {lock: "backup"},
       guest(108; "pve3"; 45) + {status: "paused"}, guest(109; "pve2"; 99) + {status: "stopped"},
       guest(110; "pve5"; 10) + {status: "unknown"}]}' >cluster.json
}

reset
succeeds 'utilization 50%' proxmox.sh
for reason in '103 stays: it has local disks' '104 stays: it uses devices' '105 stays: its HA state' \
  '106 stays: a container' '107 stays: it is locked for backup'; do grep -q "$reason" said; done
same '{}' "$(state .tasks)"
succeeds 'migrating guest 102 from pve1 to pve4' proxmox.sh --apply
same '[103,104,105,106,107] [108]' "$(guests_on pve1) $(guests_on pve3)"
succeeds 'moves 0' proxmox.sh --apply

# An old qemu-server does not say that pve2 lacks the guest's storage.
reset
alter '.is_old = true | .storages = {"101": "fast"}'
succeeds 'migrating guest 101 from pve1 to pve4' proxmox.sh --apply
reset
alter '.is_old = true'
succeeds 'migrating guest 102 from pve1 to pve4' proxmox.sh --apply
reset
alter '(.resources[] | select(.type == "node" and .node == "pve4")).hastate = "maintenance"'
succeeds 'migrating guest' proxmox.sh --apply
same '[]' "$(guests_on pve4)"

reset 'migration problems'
fails 'unable to read tail' proxmox.sh --apply
grep -q ': migration problems' said
same 1 "$(state '.tasks | length')"
reset 'no quorum'
fails 'cluster not ready' proxmox.sh --apply
reset
fails "'103'" proxmox.sh --apply --remove-machines pve1
alter '(.resources[] | select(.vmid == 101)).lock = "migrate"'
fails 'guest 101 is migrating' proxmox.sh --apply
same '{}' "$(state .tasks)"

# under_ha RULES_OR_GROUPS: four guests under HA crowd pve1, and one that is stopped is on pve2.
under_ha() {
  reset
  alter '.obstacles = {} | .storages = {} | .resources |= map(select(.vmid == null)) + [
    ({vmid: (1, 2, 3, 4), node: "pve1", status: "running", hastate: "started"}, {vmid: 5, node: "pve2", status: "stopped", hastate: "stopped"})
    + {type: "qemu", maxmem: 20}] | .ha = {resources: [{sid: "vm:\(1, 2, 3, 4, 5)"}]} + '"$1"
}
node_of() { state "first(.resources[] | select(.vmid == $1) | .node)" | tr -d '"'; }
affinity() { echo "{rule: \"$1-$2\", type: \"resource-affinity\", affinity: \"$1\", resources: \"$2\"}"; }
on_nodes() { echo "{rule: \"nodes\", type: \"node-affinity\", nodes: \"$1\", resources: \"$2\"}"; }

under_ha '{rules: []}'
succeeds 'utilization 20%' proxmox.sh --apply
same 4 "$(for guest in 1 2 3 4; do node_of $guest; done | sort -u | wc -l)"

# Failback would take a guest back from a node of a lower priority. One that is offline does not count.
under_ha "{rules: [$(on_nodes pve1:1,pve2,pve3:1,pve5:2 vm:1,vm:2,vm:3,vm:4)]}"
succeeds 'utilization 40%' proxmox.sh --apply
same '[5] []' "$(guests_on pve2) $(guests_on pve4)"
alter '.ha.resources[].failback = 0'
succeeds 'to pve2' proxmox.sh --apply --remove-machines pve3
under_ha "{rules: [$(on_nodes pve1 vm:1,vm:2,vm:3,vm:4) + {disable: 1}]}"
succeeds 'utilization 20%' proxmox.sh

under_ha '{groups: [{group: "g", nodes: "pve1:2,pve4:2,pve2"}]} | .ha.resources[].group = "g"'
succeeds 'utilization 40%' proxmox.sh --apply
same '[5] []' "$(guests_on pve2) $(guests_on pve3)"
alter '.ha.groups[0].nofailback = 1'
succeeds 'to pve2' proxmox.sh --apply --remove-machines pve4

under_ha "{rules: [$(affinity positive vm:1,vm:2), $(affinity negative vm:3,vm:4,vm:5)]}"
succeeds 'utilization 40%' proxmox.sh --apply --remove-machines pve1
same '[1,2,5]' "$(guests_on pve2)"
same 3 "$(state '.tasks | length')"
same 'pve3 pve4' "$({ node_of 3 && node_of 4; } | sort | xargs)"

under_ha "{rules: [$(affinity positive vm:1,vm:2), $(affinity positive vm:2,vm:3)]} | (.resources[] | select(.vmid == 3)).type = \"lxc\""
succeeds '1 stays: HA keeps it with guest 3' proxmox.sh

# Even shares would put a guest on each of three nodes, and leave the large container no refuge.
under_ha '{rules: []} | .resources |= map(select(.node != "pve4" and .vmid != 4))
  | (.resources[] | select(.vmid == 1)) += {type: "lxc", maxmem: 70} | (.resources[] | select(.vmid == (2, 3))) += {node: "pve2", maxmem: 35}'
succeeds 'utilization 70%' proxmox.sh --apply --save survives.json
same '"pve3"' "$(jq '.failover.pve1["1"]' survives.json)"
alter '(.resources[] | select(.vmid == 3)).node = "pve3"'
succeeds 'migrating guest' proxmox.sh --apply
same "$(node_of 2)" "$(node_of 3)"
alter '(.resources[] | select(.vmid == 3)).node = "pve3" | (.resources[] | select(.vmid == 2)).node = "pve2"'
succeeds 'WARNING: found no plan in which the guests under HA survive' proxmox.sh --budget 0 --save plain.json
succeeds 'utilization 70%' proxmox.sh --plan plain.json
fails "job '1' has nowhere to go" proxmox.sh --budget 0 --survive machine

# After a loss, the manager turns to nodes of a lower priority, and to all others unless the rule is strict.
under_ha "{rules: [$(on_nodes pve1:2,pve2:1 vm:1,vm:2,vm:3,vm:4) + {strict: 1}]}"
succeeds 'utilization 80%' proxmox.sh --save strict.json
same '["pve2"]' "$(jq -c '[.failover.pve1[]] | unique' strict.json)"

under_ha '{rules: []} | .fault = "HA fails"'
fails 'HA did not move it' proxmox.sh --apply
same 1 "$(state '.tasks | length')"
