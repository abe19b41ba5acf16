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
    {fault: $fault, tasks: {}, is_old: false, storages: {"102": "fast"},
     obstacles: {"103": {local_disks: [{volid: "local:vm-103-disk-0"}]}, "104": {local_resources: ["usb0"]}},
     resources: [node("pve1", "pve2", "pve3", "pve4"; "online"), node("pve5"; "offline"),
       storage("shared"; "pve1", "pve2", "pve3", "pve4"), storage("fast"; "pve1", "pve3", "pve4"),
       guest(101, 102; "pve1"; 20), guest(103, 104; "pve1"; 10), guest(105; "pve1"; 10) + {hastate: "started"},
       guest(106; "pve1"; 10) + {type: "lxc"}, guest(107; "pve1"; 10) + {lock: "backup"},
       guest(108; "pve3"; 45) + {status: "paused"}, guest(109; "pve2"; 99) + {status: "stopped"},
       guest(110; "pve5"; 10) + {status: "unknown"}]}' >cluster.json
}

reset
succeeds 'utilization 50%' proxmox.sh
for reason in '103 stays: it has local disks' '104 stays: it uses devices' '105 stays: HA' \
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
