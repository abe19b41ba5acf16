#!/usr/bin/env python3
"""Stands in for Kafka's tools, and is linked under each of their names.

The cluster is in cluster.json. As the real tools do, it prints errors to standard output, and
--verify succeeds whatever became of a reassignment. `fault` makes the next one fail.
"""
import json
import sys
from pathlib import Path

STATE = Path("cluster.json")
cluster = json.loads(STATE.read_text())


def option(name):
    return sys.argv[sys.argv.index(name) + 1]


def refuse(message):
    print(message)
    sys.exit(1)


def listed(brokers):
    return ",".join(map(str, brokers))


def entries():
    found = json.loads(Path(option("--reassignment-json-file")).read_text())["partitions"]
    if not found:
        refuse("Error: Partition reassignment list cannot be empty")
    return {f"{entry['topic']}-{entry['partition']}": entry for entry in found}


def wanted():
    return {partition: entry["replicas"] for partition, entry in entries().items()}


def wanted_folders():
    folders = {}
    for partition, entry in entries().items():
        paths = entry.get("log_dirs", ["any"] * len(entry["replicas"]))
        if len(paths) != len(entry["replicas"]):
            refuse(f"Size of replicas list is different from size of log dirs list for partition {partition}")
        folders.update({f"{partition}-{broker}": path for broker, path in zip(entry["replicas"], paths) if path != "any"})
    return folders


def in_sync(partition):
    return [broker for broker in cluster["replicas"][partition] if broker not in cluster["lagging"].get(partition, [])]


def can_end(partition):
    """Every copy that is kept must be in sync, and a new one must gain on the writers."""
    lags = set(cluster["running"][partition]) & set(cluster["lagging"].get(partition, []))
    return not lags and (cluster["throttle"] is None or cluster["throttle"] > cluster["write_rate"])


def let_time_pass():
    """A reassignment is seen in progress at least twice."""
    cluster["looks"] = cluster.get("looks", 0) + 1 if cluster["running"] else 0
    for partition in list(cluster["running"]):
        if cluster["looks"] > 2 and can_end(partition):
            brokers = cluster["running"].pop(partition)
            if cluster["fault"] != "cancel":
                cluster["replicas"][partition] = brokers
                cluster["lagging"].pop(partition, None)


def changes(partition):
    """The brokers that are being added, and those that are being removed."""
    now = cluster["replicas"][partition]
    then = cluster["running"].get(partition, now)
    return [broker for broker in then if broker not in now], [broker for broker in now if broker not in then]


def execute():
    if cluster["running"] or cluster["fault"] == "busy":
        refuse("Cannot execute because there is an existing partition assignment.  Use --additional")
    for partition, brokers in wanted().items():
        for broker in brokers:
            if str(broker) not in cluster["racks"]:
                refuse(f"Error: Unknown broker id {broker}")
        cluster["running"][partition] = brokers
    cluster["looks"] = 0
    if cluster["fault"] == "falls behind":
        cluster["lagging"] = {partition: cluster["replicas"][partition][1:] for partition in wanted()}
    if cluster["fault"] != "cancel":
        cluster["folders"].update(wanted_folders())
    flag = "--replica-alter-log-dirs-throttle" if wanted_folders() else "--throttle"
    cluster["throttle"] = int(option(flag)) if flag in sys.argv else None
    cluster["history"].append({"throttle": cluster["throttle"], "replicas": wanted()})
    print("Successfully started partition reassignments for " + listed(wanted()))


def verify():
    let_time_pass()
    print("Status of partition reassignment:")
    for partition, brokers in wanted().items():
        present = cluster["replicas"][partition]
        if partition in cluster["running"]:
            print(f"Reassignment of partition {partition} is still in progress.")
        elif present == brokers:
            print(f"Reassignment of partition {partition} is completed.")
        else:
            print(f"There is no active reassignment of partition {partition}, but replica set is "
                  f"{listed(present)} rather than {listed(brokers)}.")
    for replica, path in wanted_folders().items():
        if cluster["folders"].get(replica) == path:
            print(f"Reassignment of replica {replica} completed successfully.")
        else:
            print(f"Partition {replica} is not being moved from log dir /data to {path}.")
    if not cluster["running"]:
        cluster["throttle"] = None
        print("Clearing broker-level throttles on brokers " + listed(cluster["racks"]))


def reassign_partitions():
    if "--execute" in sys.argv:
        execute()
    elif "--verify" in sys.argv:
        verify()
    else:
        let_time_pass()
        print("Current partition reassignments:" if cluster["running"] else "No partition reassignments found.")
        for partition in cluster["running"]:
            adding, removing = changes(partition)
            print(f"{partition}: replicas: {listed(adding + cluster['replicas'][partition])}."
                  + (f" adding: {listed(adding)}." if adding else "") + (f" removing: {listed(removing)}." if removing else ""))


def topics():
    for partition, brokers in cluster["replicas"].items():
        topic, number = partition.rsplit("-", 1)
        adding, _ = changes(partition)
        print(f"\tTopic: {topic}\tPartition: {number}\tLeader: {brokers[0]}\tReplicas: {listed(adding + brokers)}"
              f"\tIsr: {listed(in_sync(partition))}" + (f"\tAdding Replicas: {listed(adding)}" if adding else ""))


def size_of(partition):
    return 1000 * (1 + int(partition[-1])) + cluster.get("growth", {}).get(partition, 0)


def log_dirs():
    def folder(broker, path):
        copies = [{"partition": partition, "size": size_of(partition), "isFuture": False}
                  for partition, brokers in cluster["replicas"].items() if int(broker) in brokers
                  and cluster["folders"].get(f"{partition}-{broker}", "/data") == path]
        copies += [{"partition": partition, "size": 400, "isFuture": False}
                   for partition in cluster["running"] if int(broker) in changes(partition)[0] and path == "/data"]
        error = "KafkaStorageException" if cluster["fault"] == "disk" else None
        return {"logDir": path, "error": error, "partitions": copies}

    print("Querying brokers for log directories information")
    print("Received log directory information from brokers " + listed(cluster["racks"]))
    print(json.dumps({"version": 1, "brokers": [{"broker": int(broker), "logDirs": [folder(broker, "/data"), folder(broker, "/more")]}
                                                for broker in cluster["racks"]]}))


def leader_election():
    if "--command-config" in sys.argv:
        refuse("command-config is not a recognized option")
    if "--all-topic-partitions" not in sys.argv:
        refuse("One and only one of the following options is required: topic, all-topic-partitions, path-to-json-file")
    if cluster["fault"] == "election":
        refuse("Error completing leader election (PREFERRED) for partition: pay-in-0: PreferredLeaderNotAvailableException")
    if option("--election-type") == "preferred":
        cluster["elected"] = [brokers[0] for brokers in cluster["replicas"].values()]


def broker_api_versions():
    for broker, rack in cluster["racks"].items():
        fenced = " isFenced: false" if int(broker) % 2 else ""
        print(f"kafka-{broker}:9092 (id: {broker} rack: {rack or 'null'}{fenced}) -> (\n\tProduce(0): 0 to 9\n)")


if option("--bootstrap-server") != "kafka:9092":
    refuse("Error while executing command: Timed out waiting for a node assignment.")
TOOLS = {"reassign-partitions": reassign_partitions, "topics": topics, "log-dirs": log_dirs,
         "broker-api-versions": broker_api_versions, "leader-election": leader_election}
TOOLS[Path(sys.argv[0]).stem.removeprefix("kafka-")]()
Path("cluster.new").write_text(json.dumps(cluster))
Path("cluster.new").replace(STATE)
