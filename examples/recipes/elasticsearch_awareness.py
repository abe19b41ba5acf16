"""States a cluster's awareness in a problem, and leaves out the replicas that have to wait.

Under one value of an attribute, the cluster allows a shard its configured copies over the number of
values, rounded up. That is resched's spread, but for what is counted: the cluster also counts forced
values, a zone that is being drained, and replicas that stay unassigned. So the problem gets
placeholders for those: closed machines in pools of their own, and pinned jobs of no size on them.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from elasticsearch_cluster import Cluster, Json, UnplannableError

HOST_LABEL = "same_shard.host"
OWN_POOL_LABEL = "placeholder"


@dataclass(frozen=True)
class Rule:
    label: str
    setting: str
    values: frozenset[str]
    most: int | None = None

    def limit(self, copies: int) -> int:
        return self.most or -(-copies // max(1, len(self.values)))


class Awareness:
    def __init__(self, cluster: Cluster, problem: Json) -> None:
        self.problem = problem
        self.machines: dict[str, Json] = {machine["id"]: machine for machine in problem["machines"]}
        self.staying = [machine for machine in problem["machines"] if not machine.get("removed")]
        self.rules = [
            Rule(attribute, f"awareness of '{attribute}'", frozenset(cluster.zones(attribute)))
            for attribute in cluster.allocation_list("awareness.attributes")
        ]
        if cluster.allocation("same_shard.host") == "true":
            for name, machine in self.machines.items():
                machine.setdefault("labels", {})[HOST_LABEL] = cluster.nodes.get(name, {}).get("ip", name)
            self.rules.append(Rule(HOST_LABEL, "cluster.routing.allocation.same_shard.host", frozenset(), 1))
        self.placeholders: dict[tuple[tuple[str, ...], int], Json] = {}
        for rule in self.rules:
            self.add_spread(rule)

    def add_spread(self, rule: Rule) -> None:
        for machine in self.staying:
            if rule.label not in machine.get("labels", {}):
                raise UnplannableError(f"the {rule.setting} needs that attribute on node '{machine['id']}'")
        spread = self.problem.setdefault("spread", [])
        if all(stated["label"] != rule.label for stated in spread):
            spread.append({"label": rule.label, "max": rule.most})

    def own_max(self, rule: Rule) -> int | None:
        """What --spread has set in place of the usual limit."""
        most: int | None = next(stated.get("max") for stated in self.problem["spread"] if stated["label"] == rule.label)
        return most

    def nodes_by_value(self, rule: Rule, nodes: set[str]) -> Counter[str]:
        return Counter(self.machines[node]["labels"][rule.label] for node in nodes)

    def count_places(self, shard: str, nodes: set[str], configured: int, assigned: int) -> int:
        """How many of a shard's copies these nodes can hold. It must be all that are assigned."""
        places = len(nodes)
        for rule in self.rules:
            limit = rule.limit(configured)
            most = self.own_max(rule) or limit
            if min(most, configured) > limit:
                raise UnplannableError(f"--spread allows more copies of '{shard}' in one place than the {rule.setting}")
            counts = self.nodes_by_value(rule, nodes)
            found = sum(min(count, most) for count in counts.values())
            if found < assigned <= len(nodes):
                closed = ", ".join(sorted(rule.values - counts.keys()))
                raise UnplannableError(
                    f"the {rule.setting} leaves places for only {found} of the {assigned} copies of '{shard}'"
                    + (f". The cluster still counts {closed}, while it is forced or a node is there" if closed else "")
                )
            places = min(places, found)
        return places

    def keep_limit(self, copies: list[Json], nodes: set[str], configured: int) -> None:
        """Makes up a shard's copies with placeholders, if fewer would have a lower limit."""
        if all(self.own_max(rule) or rule.limit(len(copies)) == rule.limit(configured) for rule in self.rules):
            return
        taken: Counter[tuple[str, ...]] = Counter()
        spare = [self.spare_places(rule, nodes, configured) for rule in self.rules]
        for number in range(configured - len(copies)):
            values = tuple(places[number] for places in spare)
            taken[values] += 1
            group = copies[0]["group"]
            machine = self.placeholder(values, taken[values])
            self.problem["jobs"].append(
                {"id": f"{group}/waiting{number + 1}", "length": 0, "machine": machine, "pinned": True, "group": group}
            )

    def spare_places(self, rule: Rule, nodes: set[str], configured: int) -> list[str]:
        """A value for each place under the rule, starting with the places that no node can fill."""
        if rule.most:
            return [f"none {number}" for number in range(configured)]
        counts = self.nodes_by_value(rule, nodes)
        places = [(value, place) for place in range(rule.limit(configured)) for value in sorted(rule.values)]
        return [value for value, _ in sorted(places, key=lambda pair: pair[1] < counts[pair[0]])]

    def placeholder(self, values: tuple[str, ...], number: int) -> str:
        if (values, number) not in self.placeholders:
            labels = {**self.staying[0]["labels"], **{rule.label: value for rule, value in zip(self.rules, values)}}
            self.placeholders[values, number] = {"id": f"(no node {number} in {' '.join(values)})", "labels": labels}
        return str(self.placeholders[values, number]["id"])

    def finish(self) -> None:
        """Adds the placeholder machines. Call it once the others have all their capacities."""
        for place, rule in enumerate(self.rules):
            usual = [self.staying[0]["labels"][other.label] for other in self.rules] if self.staying else []
            for value in sorted(rule.values - {machine["labels"][rule.label] for machine in self.staying}):
                if usual:
                    self.placeholder((*usual[:place], value, *usual[place + 1 :]), 1)
        if not self.placeholders:
            return
        if "within" not in self.problem:
            self.problem["within"] = OWN_POOL_LABEL
            for owner in [*self.problem["machines"], *(job for job in self.problem["jobs"] if "machine" not in job)]:
                owner.setdefault("labels", {})[OWN_POOL_LABEL] = "no"
        resources = {name for machine in self.staying for name in machine.get("capacity", {})}
        for name, machine in ((machine["id"], machine) for machine in self.placeholders.values()):
            machine["labels"][self.problem["within"]] = name
            # A capacity of 0 counts in no utilization. The placeholder jobs need only their number.
            capacity = {resource: 10**9 if resource == "jobs" else 0 for resource in resources}
            self.problem["machines"].append({**machine, "closed": True, "upkeep": 0, "capacity": capacity})
