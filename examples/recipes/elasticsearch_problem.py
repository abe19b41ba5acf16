"""Makes a problem obey the settings of its cluster. It is a part of elasticsearch.sh.

Usage: elasticsearch_problem.py rooms|questions|amend FOLDER

rooms prints a machine file of the disks, questions prints the bodies of the requests to
_cluster/allocation/explain, and amend prints the folder's problem.json with the cluster's rules in it.
"""

from __future__ import annotations

import json
import sys
from collections import Counter, defaultdict
from pathlib import Path

from elasticsearch_awareness import Awareness
from elasticsearch_cluster import Cluster, Json, UnplannableError

# An index with a limit of its own takes one of resched's 256 resources, and each slows the search.
MOST_LIMITED_INDICES = 200
MOST_NAMED = 5


def say(text: str) -> None:
    print(f"elasticsearch.sh: {text}", file=sys.stderr)


def note(text: str, names: list[str]) -> None:
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    if names:
        say(f"{text}: {', '.join(names[:MOST_NAMED])}{more}")


class Amendment:
    def __init__(self, cluster: Cluster, problem: Json) -> None:
        self.cluster = cluster
        self.problem = problem
        self.machines: dict[str, Json] = {machine["id"]: machine for machine in problem["machines"]}
        self.jobs_of: dict[str, list[Json]] = defaultdict(list)
        for job in problem["jobs"]:
            self.jobs_of[job["labels"]["index"]].append(job)
        # By node: the copies that take its room, and are no part of the plan.
        self.followers: dict[str, list[Json]] = defaultdict(list)

    def run(self) -> None:
        self.cluster.refuse_unknown_limits()
        self.close_full_disks()
        self.close_old_nodes()
        self.obey_filters()
        self.leave_out_followers()
        self.remove_barred_nodes()
        self.limit_nodes()
        self.limit_indices()
        self.problem["jobs"] = []
        awareness = Awareness(self.cluster, self.problem)
        self.add_shards(awareness)
        awareness.finish()

    def jobs(self) -> list[Json]:
        return [job for jobs in self.jobs_of.values() for job in jobs]

    def staying(self) -> set[str]:
        return {name for name, machine in self.machines.items() if not machine.get("removed")}

    def nodes_for(self, job: Json) -> set[str]:
        """The staying nodes of its pool that it is allowed on, closed ones too."""
        nodes = self.staying().intersection(job.get("allowed", self.machines))
        label = self.problem.get("within")
        if label is None:
            return nodes
        pools = {name: machine.get("labels", {}).get(label) for name, machine in self.machines.items()}
        pool = job["labels"].get(label) or pools.get(job.get("machine", ""))
        return {node for node in nodes if pools[node] == pool}

    def close(self, nodes: list[str], why: str) -> None:
        for node in nodes:
            self.machines[node]["closed"] = True
        note(f"no shard goes to a node {why}", nodes)

    def close_full_disks(self) -> None:
        """The low watermark bars arrivals, and only the high one sends shards away."""
        held: Counter[str] = Counter()
        for job in self.jobs():
            held[job.get("machine", "")] += job["length"]
        rooms = {node: room for node, room in self.cluster.rooms.items() if node in self.machines}
        full = sorted(node for node, room in rooms.items() if held[node] >= room.low)
        for node in full:
            capacity = self.machines[node]["capacity"]
            if capacity["length"] == rooms[node].low:  # Any other is the user's own.
                capacity["length"] = min(held[node], rooms[node].high)
        self.close(full, "above the low disk watermark")

    def close_old_nodes(self) -> None:
        versions = {node: self.cluster.version(node) for node in self.machines if node in self.cluster.nodes}
        self.close(sorted(node for node in versions if versions[node] < max(versions.values())), "of an older version")

    def obey_filters(self) -> None:
        unknown: list[str] = []
        stuck: list[str] = []
        planned = self.machines.keys() - self.cluster.nodes.keys()  # Those that flags have added.
        for index, jobs in self.jobs_of.items():
            if index not in self.cluster.eligible:
                unknown.append(index)
                self.freeze(index)
                continue
            eligible = self.cluster.eligible[index] | planned
            if eligible >= self.machines.keys():
                continue
            allowed = sorted(eligible & self.machines.keys())
            for job in jobs:
                job["allowed"] = allowed
            assigned = Counter(job["group"] for job in jobs if "machine" in job)
            for job in jobs:
                is_misplaced = "machine" in job and job["machine"] not in eligible
                if is_misplaced and (job.get("pinned") or len(self.nodes_for(job)) < assigned[job["group"]]):
                    job["allowed"] = [*allowed, job["machine"]]
                    stuck.append(job["id"])
        note("these indices stay as they are, since the cluster did not say where they may go", unknown)
        note("these copies may stay against their filters, which leave them no node", stuck)

    def freeze(self, index: str) -> None:
        self.jobs_of[index] = [job for job in self.jobs_of[index] if "machine" in job]
        for job in self.jobs_of[index]:
            job["pinned"] = True

    def configured_copies(self, index: str) -> int:
        return int(self.cluster.indices.get(index, {}).get("index.number_of_replicas", 0)) + 1

    def leave_out_followers(self) -> None:
        """With auto_expand_replicas, an index may have a copy on each node, and lose it with the node."""
        following = []
        for index, jobs in list(self.jobs_of.items()):
            span = self.cluster.indices.get(index, {}).get("index.auto_expand_replicas", "false")
            nodes = self.staying().intersection(self.cluster.eligible.get(index, self.machines))
            if span == "false" or (not span.endswith("-all") and self.configured_copies(index) < len(nodes)):
                continue
            safe = {job["group"] for job in jobs if job.get("machine") in nodes}
            if any(job["group"] not in safe for job in jobs):
                continue
            following.append(index)
            for job in self.jobs_of.pop(index):
                self.followers[job.get("machine", "")].append(job)
        for node, machine in self.machines.items():
            if "length" in machine.get("capacity", {}):
                taken = sum(job["length"] for job in self.followers[node])
                machine["capacity"]["length"] = max(0, machine["capacity"]["length"] - taken)
        note("by auto_expand_replicas, these indices follow the nodes, and are left out of the plan", following)

    def remove_barred_nodes(self) -> None:
        """A node that may hold nothing must have no share either."""
        lists = {id(job.get("allowed")): job.get("allowed", self.machines) for job in self.jobs()}
        barred = sorted(self.staying().difference(*lists.values())) if lists else []
        used = {job.get("machine") for job in self.jobs()}
        attributes = set(self.cluster.allocation_list("awareness.attributes"))
        barred += [
            node
            for node in sorted(self.staying() - used - set(barred))
            if node in self.cluster.nodes and not attributes <= self.machines[node].get("labels", {}).keys()
        ]
        for node in barred:
            self.machines[node]["removed"] = True
        note("the cluster's filters or awareness let these nodes hold no shard", barred)

    def limit_nodes(self) -> None:
        limit = int(self.cluster.allocation("total_shards_per_node") or 0)
        if limit <= 0:
            return
        held = Counter(job.get("machine") for job in self.jobs())
        rooms = {node: limit - len(self.followers[node]) for node in self.machines}
        for node, room in rooms.items():
            capacity = self.machines[node].setdefault("capacity", {})
            capacity["jobs"] = min(max(room, held[node]), capacity.get("jobs", sys.maxsize))
        self.close(sorted(node for node in rooms if held[node] > rooms[node]), "above total_shards_per_node")

    def limit_indices(self) -> None:
        limits = {}
        for index, jobs in self.jobs_of.items():
            limit = int(self.cluster.indices.get(index, {}).get("index.routing.allocation.total_shards_per_node", 0))
            if 0 < limit < len({job["group"] for job in jobs}):
                limits[index] = limit
        staying = self.staying()

        def urgency(index: str) -> tuple[bool, float]:
            jobs = self.jobs_of[index]
            return any(job.get("machine") not in staying for job in jobs), sum(job["length"] for job in jobs)

        ranked = sorted(limits, key=urgency, reverse=True)
        for index in ranked[:MOST_LIMITED_INDICES]:
            self.limit_index(index, limits[index])
        for index in ranked[MOST_LIMITED_INDICES:]:
            self.freeze(index)
        note("too many indices set total_shards_per_node, so these stay as they are", ranked[MOST_LIMITED_INDICES:])

    def limit_index(self, index: str, limit: int) -> None:
        resource = f"shards of {index}"
        held = Counter(job["machine"] for job in self.jobs_of[index] if "machine" in job)
        for node, machine in self.machines.items():
            machine.setdefault("capacity", {})[resource] = max(limit, held[node])
        crowded = {node for node in held if held[node] > limit}
        spare = sum(max(limit, held[node]) for node in self.nodes_for(self.jobs_of[index][0])) - sum(held.values())
        waiting = [job for job in self.jobs_of[index] if "machine" not in job][max(0, spare) :]
        note("these replicas wait for room under total_shards_per_node", [job["id"] for job in waiting])
        self.jobs_of[index] = [job for job in self.jobs_of[index] if job not in waiting]
        for job in self.jobs_of[index]:
            job.setdefault("demand", {})[resource] = 1
            if crowded:
                barred = crowded - {job.get("machine")}
                job["allowed"] = [node for node in job.get("allowed", self.machines) if node not in barred]

    def add_shards(self, awareness: Awareness) -> None:
        shards: dict[str, list[Json]] = defaultdict(list)
        for job in self.jobs():
            shards[job["group"]].append(job)
        failed = self.cluster.failed_shards()
        closed = {node for node, machine in self.machines.items() if machine.get("closed")}
        waiting: list[str] = []
        for shard, copies in shards.items():
            assigned = [job for job in copies if "machine" in job]
            unassigned = [job for job in copies if "machine" not in job]
            nodes = set().union(*map(self.nodes_for, copies)) - (closed - {job["machine"] for job in assigned})
            configured = max(len(copies), self.configured_copies(copies[0]["labels"]["index"]))
            places = awareness.count_places(shard, nodes, configured, len(assigned))
            placed = 0 if shard in failed else max(0, places - len(assigned))
            waiting += [job["id"] for job in unassigned[placed:]]
            kept = assigned + unassigned[:placed]
            self.problem["jobs"] += kept
            if kept:
                awareness.keep_limit(kept, nodes, configured)
        note("these replicas stay unassigned, as awareness, filters, full disks or a failure make them wait", waiting)


def main(task: str, folder: Path) -> None:
    cluster = Cluster(folder)
    if task == "rooms":
        print(json.dumps([{"id": node, "capacity": f"{room.low}b"} for node, room in cluster.rooms.items()]))
    elif task == "questions":
        for question in cluster.questions():
            print(json.dumps(question))
    else:
        problem = cluster.read("problem.json")
        Amendment(cluster, problem).run()
        print(json.dumps(problem))


if __name__ == "__main__":
    try:
        main(sys.argv[1], Path(sys.argv[2]))
    except UnplannableError as error:
        say(str(error))
        sys.exit(1)
