"""States a cluster as a problem for resched.

A rule may be stricter than the scheduler, and never looser. The present placement keeps every hard rule: pods that
would break one are pinned instead.
"""

from __future__ import annotations

import itertools
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from kubernetes_objects import PREFERRED, REQUIRED, Amounts, Cluster, Json, Node, Pod, selects, total

# Pods that avoid others, but not each other, take a rule for each pair. Beyond so many they are pinned.
MOST_PAIRS = 1000
NONE = Fraction()


@dataclass(frozen=True)
class Ceiling:
    """At most so many of the pods in one domain: the nodes with one value of the key, or without a key one node."""

    name: str
    pods: tuple[str, ...]
    key: str | None
    most: int = 1


def plain(amounts: Amounts) -> dict[str, float]:
    return {name: int(amount) if amount.denominator == 1 else float(amount) for name, amount in amounts.items()}


class Problem:
    def __init__(self, cluster: Cluster, may_lose_scratch: bool = False) -> None:
        self.cluster = cluster
        self.nodes = cluster.nodes
        self.pods = {pod.id: pod for pod in cluster.pods if not pod.is_fixture}
        self.capacities = self.room_beside_fixtures()
        self.allowed = self.nodes_by_pod()
        self.pins: dict[str, str] = {}  # With the first reason for each.
        self.ceilings: list[Ceiling] = []
        self.preferences: list[Ceiling] = []
        self.paces: list[Ceiling] = []
        self.unplaceable = [pod.id for pod in self.pods.values() if not pod.node and not self.fits_somewhere(pod)]
        for name in self.unplaceable:
            del self.pods[name]
        for pod in self.pods.values():
            self.pin([pod], cluster.reason_to_pin(pod, may_lose_scratch))
        self.add_budgets()
        self.add_host_ports()
        self.add_affinities()
        self.add_spreads()

    def room_beside_fixtures(self) -> dict[str, Amounts]:
        resources = {"cpu", "memory"}.union(*(pod.request for pod in self.pods.values()))
        fixtures = defaultdict(list)
        for pod in self.cluster.pods:
            if pod.is_fixture:
                fixtures[pod.node].append({**pod.request, "pods": Fraction(1)})
        rooms = {}
        for name, node in self.nodes.items():
            taken = total(fixtures[name])
            rooms[name] = {
                "jobs" if each == "pods" else each: max(NONE, node.allocatable.get(each, NONE) - taken.get(each, NONE))
                for each in [*sorted(resources), "pods"]
            }
        return rooms

    def nodes_by_pod(self) -> dict[str, frozenset[str]]:
        """The pods of one controller are alike, so each kind is worked out once."""
        known: dict[str, frozenset[str]] = {}
        allowed = {}
        for pod in self.pods.values():
            kind = json.dumps([pod.claims, *map(pod.spec.get, ("nodeSelector", "affinity", "tolerations"))])
            if kind not in known:
                volumes = [volume for volume in map(self.cluster.volume_of, pod.claims) if volume]
                known[kind] = frozenset(
                    name
                    for name, node in self.nodes.items()
                    if pod.chooses(node) and pod.bears(node) and all(volume.reaches(node) for volume in volumes)
                )
            allowed[pod.id] = known[kind]
        return allowed

    def fits_somewhere(self, pod: Pod) -> bool:
        return any(
            not self.nodes[name].is_closed
            and all(self.capacities[name][key] >= want for key, want in pod.request.items())
            for name in self.allowed[pod.id]
        )

    def pin(self, pods: Iterable[Pod], reason: str | None) -> None:
        for pod in pods:
            if reason and pod.node and pod.id in self.pods:
                self.pins.setdefault(pod.id, reason)

    def domain(self, node: str | None, key: str | None) -> str | None:
        """A node that lacks the label is a domain by itself."""
        if node is None or key is None:
            return node
        return self.nodes[node].labels.get(key, f"none ({node})") or "(empty)"

    def key_of(self, term: Json) -> str | None:
        """None if it tells every node apart, as the host name does."""
        key: str = term["topologyKey"]
        return key if len({self.domain(name, key) for name in self.nodes}) < len(self.nodes) else None

    def confine(self, pod: Pod, nodes: Iterable[str]) -> None:
        if pod.id in self.pods:
            self.allowed[pod.id] = self.allowed[pod.id].intersection(nodes)

    def jobs_among(self, pods: Iterable[Pod]) -> tuple[str, ...]:
        return tuple(pod.id for pod in pods if pod.id in self.pods)

    def add_budgets(self) -> None:
        covered: Counter[str] = Counter()
        for budget in self.cluster.budgets:
            pods = self.cluster.covered_by(budget)
            covered.update(pod.id for pod in pods)
            # The eviction API refuses a pod that two budgets cover.
            self.pin((pod for pod in pods if covered[pod.id] > 1), "two disruption budgets")
            if budget.disruptions_allowed == 0:
                self.pin(pods, "a disruption budget")
            elif self.jobs_among(pods):
                self.paces.append(
                    Ceiling(f"budget {budget.id}", self.jobs_among(pods), None, budget.disruptions_allowed)
                )

    def keep_apart(self, name: str, pods: list[Pod], key: str | None) -> None:
        by_domain = defaultdict(list)
        for pod in pods:
            by_domain[self.domain(pod.node, key)].append(pod)
        members = by_domain.pop(None, [])
        taken = set()
        for domain, crowd in by_domain.items():
            jobs = [pod for pod in crowd if pod.id in self.pods]
            if len(jobs) < len(crowd):
                taken.add(domain)
            if len(jobs) > 1:
                self.pin(jobs, "a rule that it breaks now")
            members += jobs[:1]
        for pod in members if taken else []:
            self.confine(pod, (node for node in self.nodes if self.domain(node, key) not in taken))
        if len(self.jobs_among(members)) > 1:
            self.ceilings.append(Ceiling(name, tuple(sorted(self.jobs_among(members))), key))

    def add_host_ports(self) -> None:
        users = defaultdict(list)
        for pod in self.cluster.pods:
            for port in pod.host_ports:
                users[port].append(pod)
        for port, pods in sorted(users.items()):
            self.keep_apart(f"host port {port}", pods, None)

    def targets_of(self, term: Json) -> list[Pod]:
        """The dump has no labels of namespaces, so a selector of those counts as one that takes them all."""
        everywhere = term.get("namespaceSelector") is not None
        namespaces = list(self.cluster.by_namespace) if everywhere else term["namespaces"]
        pods = (pod for namespace in namespaces for pod in self.cluster.by_namespace[namespace])
        return [pod for pod in pods if selects(term.get("labelSelector"), pod.labels)]

    def owners_by_term(self, terms_of: Iterable[tuple[Pod, list[Json]]]) -> Iterator[tuple[Json, list[Pod]]]:
        """Each distinct term, with its namespaces and its label keys spelt out, and the pods that have it."""
        owners = defaultdict(list)
        for pod, terms in terms_of:
            for term in terms:
                selector = term.get("labelSelector")
                extra = [
                    {"key": key, "operator": operator, "values": [pod.labels[key]]}
                    for field, operator in (("matchLabelKeys", "In"), ("mismatchLabelKeys", "NotIn"))
                    for key in term.get(field) or []
                    if key in pod.labels
                ]
                if selector is not None and extra:
                    selector = {**selector, "matchExpressions": (selector.get("matchExpressions") or []) + extra}
                whole = {**term, "labelSelector": selector, "namespaces": term.get("namespaces") or [pod.namespace]}
                owners[json.dumps(whole, sort_keys=True)].append(pod)
        return ((json.loads(term), pods) for term, pods in owners.items())

    def affinities(self, kind: str, strength: str) -> Iterator[tuple[Json, list[Pod]]]:
        return self.owners_by_term((pod, pod.terms(kind, strength)) for pod in self.cluster.pods)

    def add_affinities(self) -> None:
        for term, owners in self.affinities("podAffinity", REQUIRED):
            domains = {self.domain(pod.node, term["topologyKey"]) for pod in owners}
            needed = [pod for pod in self.targets_of(term) if self.domain(pod.node, term["topologyKey"]) in domains]
            self.pin(owners + needed, "a pod affinity")
        for term, owners in self.affinities("podAntiAffinity", REQUIRED):
            self.add_anti_affinity(term, owners)
        for term, owners in self.affinities("podAntiAffinity", PREFERRED):
            mutual = self.jobs_among(pod for pod in owners if selects(term["labelSelector"], pod.labels))
            if len(mutual) > 1:
                self.preferences.append(
                    Ceiling(f"preferred anti-affinity of {owners[0].id}", mutual, self.key_of(term))
                )

    def add_anti_affinity(self, term: Json, owners: list[Pod]) -> None:
        """Each owner keeps apart from each target. Two pods that are only owners, or only targets, may meet."""
        targets = self.targets_of(term)
        is_owner, is_target = set(owners), set(targets)
        mutual = [pod for pod in owners if pod in is_target]
        only_owners = [[pod] for pod in owners if pod not in is_target] or [[]]
        only_targets = [[pod] for pod in targets if pod not in is_owner] or [[]]
        if len(only_owners) * len(only_targets) > MOST_PAIRS:
            self.pin(owners + targets, "an anti-affinity between many pods")
            return
        for owner, target in itertools.product(only_owners, only_targets):
            self.keep_apart(f"anti-affinity of {(owner + mutual)[0].id}", mutual + owner + target, self.key_of(term))

    def add_spreads(self) -> None:
        terms_of = ((pod, pod.spec.get("topologySpreadConstraints") or []) for pod in self.pods.values())
        for term, owners in self.owners_by_term(terms_of):
            if term.get("whenUnsatisfiable") != "ScheduleAnyway":
                self.add_spread(term, owners)
            elif len(owners) > 1:
                domains = {self.domain(node, term["topologyKey"]) for node in self.counted_nodes(term, owners[0])}
                share = -(-len(owners) // max(1, len(domains)))
                name = f"preferred spread of {owners[0].id}"
                self.preferences.append(Ceiling(name, self.jobs_among(owners), self.key_of(term), share))

    def counted_nodes(self, term: Json, pod: Pod) -> frozenset[str]:
        """Those whose domains the scheduler compares. By default a tainted or cordoned node still counts."""
        constraints = pod.spec["topologySpreadConstraints"]
        keys = [each["topologyKey"] for each in constraints if each.get("whenUnsatisfiable") != "ScheduleAnyway"]

        def counts(node: Node) -> bool:
            is_chosen = term.get("nodeAffinityPolicy") == "Ignore" or pod.chooses(node)
            is_borne = term.get("nodeTaintsPolicy") != "Honor" or pod.bears(node)
            return is_chosen and is_borne and all(key in node.labels for key in [term["topologyKey"], *keys])

        return frozenset(name for name, node in self.nodes.items() if counts(node))

    def add_spread(self, term: Json, owners: list[Pod]) -> None:
        """A skew is the fullest domain less the emptiest, so a ceiling is safe only if it leaves none too empty."""
        nodes = self.counted_nodes(term, owners[0])
        kinds = {pod.controller or pod.id: pod for pod in owners}.values()
        counted = [
            pod for pod in self.targets_of(term) if pod.id in self.pods or "deletionTimestamp" not in pod.metadata
        ]
        is_plain = {pod.id for pod in counted if pod.node or pod.id in self.pods} == {pod.id for pod in owners}
        is_plain = is_plain and all(self.counted_nodes(term, pod) == nodes for pod in kinds)
        if not is_plain or not nodes or any(pod.node and pod.node not in nodes for pod in owners):
            self.pin(owners, "a topology spread")
            return
        key, skew = self.key_of(term), term["maxSkew"]
        counts = dict.fromkeys((self.domain(node, key) for node in nodes), 0)
        for pod in owners:
            self.confine(pod, nodes)
            if pod.node:
                counts[self.domain(pod.node, key)] += 1
        # With too few domains, the emptiest counts as 0.
        has_floor = len(counts) >= term.get("minDomains", 1)
        ceiling = max(skew, (len(owners) + skew) // len(counts)) if has_floor else skew
        if max(counts.values()) <= ceiling and len(owners) <= ceiling * len(counts):
            self.ceilings.append(Ceiling(f"spread of {owners[0].id}", self.jobs_among(owners), key, ceiling))
        elif key and has_floor and max(counts.values()) - min(counts.values()) <= skew:
            for pod in (pod for pod in owners if pod.node):
                self.confine(pod, (node for node in nodes if self.domain(node, key) == self.domain(pod.node, key)))
        else:
            self.pin(owners, "a topology spread")

    def notes(self) -> list[str]:
        found = []
        if self.pins:
            reasons = Counter(self.pins.values()).most_common()
            found.append("pinned: " + ", ".join(f"{count} for {reason}" for reason, count in reasons))
        if self.unplaceable:
            found.append("pending, and left out since no node could take them: " + ", ".join(self.unplaceable))
        return found

    def usage(self) -> dict[str, Amounts]:
        requests = defaultdict(list)
        for pod in self.pods.values():
            requests[pod.node].append({**pod.request, "jobs": Fraction(1)})
        return {name: total(requests[name]) for name in self.nodes}

    def as_file(self) -> Json:
        # All the preferences together weigh less than one node.
        weight = 10 ** -len(str(sum(len(each.pods) for each in self.preferences)))
        rules = [self.rule_for(each) for each in self.ceilings]
        rules += [{**self.rule_for(each), "weight": weight} for each in self.preferences]
        rules += [{"rule": "pace", "name": each.name, "jobs": each.pods, "max": each.most} for each in self.paces]
        keys = {rule["in"] for rule in rules if "in" in rule}
        is_overfull = any(
            amount > self.capacities[name][resource]
            for name, used in self.usage().items()
            for resource, amount in used.items()
        )
        return {
            "version": 1,
            "units": {"demand.memory": {"bytes": 1, "binary": True}},
            "allow_broken": is_overfull,
            "machines": [self.machine_for(node, keys) for node in self.nodes.values()],
            "jobs": [self.job_for(pod) for pod in self.pods.values()],
            "rules": rules,
        }

    @staticmethod
    def rule_for(ceiling: Ceiling) -> Json:
        rule: Json = {"rule": "apart"} if ceiling.most == 1 else {"rule": "limit", "max": ceiling.most}
        return {**rule, "name": ceiling.name, "jobs": ceiling.pods, **({"in": ceiling.key} if ceiling.key else {})}

    def machine_for(self, node: Node, keys: set[str]) -> Json:
        labels = {key: value for key, value in node.labels.items() if value}
        return {
            "id": node.name,
            "closed": node.is_closed,
            "capacity": plain(self.capacities[node.name]),
            "labels": {**labels, **{key: self.domain(node.name, key) for key in sorted(keys)}},
        }

    def job_for(self, pod: Pod) -> Json:
        job: Json = {"id": pod.id, "demand": plain(pod.request), "labels": {"namespace": pod.namespace}}
        allowed = self.allowed[pod.id]
        if pod.node:
            job["machine"] = pod.node
            allowed |= {pod.node}
        if pod.id in self.pins:
            job["pinned"] = True
        if len(allowed) < len(self.nodes):
            job["allowed"] = sorted(allowed)
        return job
