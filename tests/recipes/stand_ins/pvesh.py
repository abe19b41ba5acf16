#!/usr/bin/env python3
"""Stands in for pvesh. The cluster is in cluster.json.

As the real one does, it succeeds once a migration's task has started, even if that then fails.
"""
import json
import sys
from pathlib import Path

STATE = Path("cluster.json")
cluster = json.loads(STATE.read_text())
verb, path = sys.argv[1], sys.argv[2].strip("/").split("/")


def guest():
    for entry in cluster["resources"]:
        if entry["type"] == path[2] and str(entry.get("vmid")) == path[3] and entry["node"] == path[1]:
            if "lock" in entry:
                sys.exit(f"VM is locked ({entry['lock']})")
            return entry
    sys.exit(f"Configuration file 'nodes/{path[1]}/qemu-server/{path[3]}.conf' does not exist")


def all_obstacles():
    empty = {"running": 1, "local_disks": [], "local_resources": [], "allowed_nodes": [], "not_allowed_nodes": {"pve2": {}}}
    found = empty | cluster["obstacles"].get(str(guest()["vmid"]), {})
    storage = config()["scsi0"].split(":")[0]
    having = {entry["node"] for entry in cluster["resources"] if entry.get("storage") == storage}
    for entry in cluster["resources"]:
        if entry["node"] not in having:
            found["not_allowed_nodes"][entry["node"]] = {"unavailable_storages": [storage]}
    return found


def obstacles():
    """Before qemu-server 8.3.9, the nodes are checked only for a guest that is stopped."""
    found = all_obstacles()
    if cluster["is_old"]:
        del found["allowed_nodes"], found["not_allowed_nodes"]
    return found


def config():
    disk = f"{cluster['storages'].get(str(guest()['vmid']), 'shared')}:vm-{path[3]}-disk-0,size=8G"
    return {"scsi0": disk, "ide2": "none,media=cdrom", "net0": "virtio=BC:24:11:00:00:01,bridge=vmbr0", "cores": 2}


def outcome(target):
    found = all_obstacles()
    if "--online" not in sys.argv:
        sys.exit("can't migrate running VM without --online")
    if found["local_disks"] or found["local_resources"] or found["not_allowed_nodes"].get(target):
        return "migration aborted"
    return "migration problems" if cluster["fault"] == "migration problems" else "OK"


def migrate():
    target = sys.argv[sys.argv.index("--target") + 1]
    name = f"UPID:{path[1]}:0000{len(cluster['tasks'])}:0:0:qmigrate:{path[3]}:root@pam:"
    cluster["tasks"][name] = {"status": "running", "guest": guest()["vmid"], "target": target, "end": outcome(target)}
    print(f"starting migration of VM {path[3]} to node '{target}'")
    return name


def affine(number, affinity):
    """The guests that share a rule in effect with this one, and so itself."""
    found = {number}
    for rule in cluster["ha"].get("rules", []):
        members = {int(sid.split(":")[1]) for sid in rule["resources"].split(",")}
        if rule.get("affinity") == affinity and not rule.get("disable") and number in members:
            found |= members
    return found


def request(number, target):
    """The HA manager drops a request in silence, if a guest to be kept apart is on the target."""
    there = {entry.get("vmid") for entry in cluster["resources"] if entry["node"] == target}
    if not there & affine(number, "negative"):
        cluster["requests"] = [{"guest": other, "target": target, "polls": 0} for other in affine(number, "positive")]


def resources():
    """A request is first seen waiting, and then under way."""
    for asked in cluster["requests"]:
        entry = next(entry for entry in cluster["resources"] if entry.get("vmid") == asked["guest"])
        asked["polls"] += 1
        entry["hastate"] = "migrate" if asked["polls"] == 2 else "started"
        if asked["polls"] == 3 and cluster["fault"] != "HA fails":
            entry["node"] = asked["target"]
    return cluster["resources"]


def ha_list():
    """Version 8 has no rules, and version 9 no groups."""
    if path[2] in cluster["ha"]:
        return cluster["ha"][path[2]]
    if path[2] == "groups":
        sys.exit("cannot index groups: ha groups have been migrated to rules")
    sys.exit(f"No 'get' handler defined for '{sys.argv[2]}'")


def task_status():
    """A task is seen running once. For a guest under HA, it only files a request."""
    task = cluster["tasks"][path[3]]
    if task["status"] == "running":
        task["status"] = "stopped"
        return {"status": "running"}
    for entry in cluster["resources"]:
        if entry.get("vmid") == task["guest"] and task["end"] == "OK":
            if "hastate" in entry:
                request(task["guest"], task["target"])
            else:
                entry["node"] = task["target"]
    return {"status": "stopped", "exitstatus": task["end"]}


if cluster["fault"] == "no quorum":
    sys.exit("cluster not ready - no quorum?")
if path == ["cluster", "resources"]:
    answer = resources()
elif path[:2] == ["cluster", "ha"]:
    answer = ha_list()
elif path[-1] == "migrate":
    answer = migrate() if verb == "create" else obstacles()
elif path[-1] == "config":
    answer = config()
elif path[-1] == "status":
    answer = task_status()
else:
    answer = [{"n": 1, "t": "ERROR: online migrate failure - unable to read tail"}]
print(json.dumps(answer) if "json" in sys.argv else answer)
STATE.write_text(json.dumps(cluster))
