"""Nodes, pods and budgets, read from a dump as Kubernetes' scheduler and kubectl drain read them."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

Json = dict[str, Any]
Amounts = dict[str, Fraction]

QUANTITY = re.compile(r"(?P<number>\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?)(?P<suffix>[A-Za-z]*)")
SUFFIXES = {
    **{name: Fraction(1000) ** power for power, name in enumerate(["n", "u", "m", "", *"kMGTPE"], -3)},
    **{f"{name}i": Fraction(1024) ** power for power, name in enumerate("KMGTPE", 1)},
}
NO_EVICTION = {
    "cluster-autoscaler.kubernetes.io/safe-to-evict": "false",
    "karpenter.sh/do-not-disrupt": "true",
    "karpenter.sh/do-not-evict": "true",
}
NO_SCALE_DOWN = ("cluster-autoscaler.kubernetes.io/scale-down-disabled", "karpenter.sh/do-not-disrupt")
CONTROL_PLANE = ("node-role.kubernetes.io/control-plane", "node-role.kubernetes.io/master")
REQUIRED = "requiredDuringSchedulingIgnoredDuringExecution"
PREFERRED = "preferredDuringSchedulingIgnoredDuringExecution"


class RecipeError(Exception):
    """Its text is all that the user needs to see."""


def dig(value: Any, *keys: str) -> Any:
    """None if any key is missing or null."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def amounts_in(quantities: Json | None) -> Amounts:
    """In cores and bytes. As in the scheduler, they are rounded up, to a thousandth of a core or a whole unit."""
    amounts = {}
    for resource, text in (quantities or {}).items():
        found = QUANTITY.fullmatch(str(text))
        if not found or found["suffix"] not in SUFFIXES:
            raise RecipeError(f"{resource}: {text!r} is not a quantity")
        parts = 1000 if resource == "cpu" else 1
        amounts[resource] = Fraction(math.ceil(Fraction(found["number"]) * SUFFIXES[found["suffix"]] * parts), parts)
    return amounts


def total(all_amounts: Iterable[Amounts]) -> Amounts:
    sums: Amounts = defaultdict(Fraction)
    for amounts in all_amounts:
        for resource, amount in amounts.items():
            sums[resource] += amount
    return dict(sums)


def highest(*all_amounts: Amounts) -> Amounts:
    resources = {resource for amounts in all_amounts for resource in amounts}
    return {resource: max(amounts.get(resource, Fraction()) for amounts in all_amounts) for resource in resources}


def meets(labels: Mapping[str, str], requirement: Json) -> bool:
    value, values = labels.get(requirement["key"]), requirement.get("values") or []
    operator: str = requirement["operator"]
    if operator in ("In", "NotIn"):
        return (value in values) == (operator == "In")
    if operator in ("Exists", "DoesNotExist"):
        return (value is not None) == (operator == "Exists")
    if operator not in ("Gt", "Lt"):
        raise RecipeError(f"unknown operator {operator!r} in a selector")
    if not all(re.fullmatch(r"[-+]?\d+", number or "") for number in (value, *values)) or len(values) != 1:
        return False
    return int(str(value)) > int(values[0]) if operator == "Gt" else int(str(value)) < int(values[0])


def selects(selector: Json | None, labels: Mapping[str, str]) -> bool:
    """An empty selector takes all, and a missing one none."""
    if selector is None:
        return False
    has_labels = all(labels.get(key) == value for key, value in (selector.get("matchLabels") or {}).items())
    return has_labels and all(meets(labels, each) for each in selector.get("matchExpressions") or [])


def tolerates(toleration: Json, taint: Json) -> bool:
    if (toleration.get("effect") or taint["effect"]) != taint["effect"]:
        return False
    if (toleration.get("key") or taint["key"]) != taint["key"]:
        return False
    operator = toleration.get("operator") or "Equal"
    return operator == "Exists" or (operator == "Equal" and toleration.get("value", "") == taint.get("value", ""))


class Item:
    def __init__(self, item: Json) -> None:
        self.metadata: Json = item["metadata"]
        self.spec: Json = item.get("spec") or {}
        self.status: Json = item.get("status") or {}
        self.labels: dict[str, str] = self.metadata.get("labels") or {}
        self.annotations: dict[str, str] = self.metadata.get("annotations") or {}
        self.namespace: str = self.metadata.get("namespace", "default")
        self.name: str = self.metadata["name"]
        self.id = f"{self.namespace}/{self.name}"

    def condition(self, kind: str) -> Json:
        return next((each for each in self.status.get("conditions") or [] if each["type"] == kind), {})


class Node(Item):
    @cached_property
    def allocatable(self) -> Amounts:
        return amounts_in(self.status.get("allocatable"))

    @property
    def is_cordoned(self) -> bool:
        return bool(self.spec.get("unschedulable"))

    @property
    def is_closed(self) -> bool:
        return self.is_cordoned or self.condition("Ready").get("status", "True") != "True"

    @property
    def reason_to_stay(self) -> str | None:
        if any(role in self.labels for role in CONTROL_PLANE):
            return "it is of the control plane"
        return "an annotation keeps it" if any(self.annotations.get(key) == "true" for key in NO_SCALE_DOWN) else None

    def fits_terms(self, selector: Json | None) -> bool:
        """Any one term will do, and an empty one matches nothing."""
        if selector is None:
            return True
        for term in selector.get("nodeSelectorTerms") or []:
            tests = [meets(self.labels, each) for each in term.get("matchExpressions") or []]
            tests += [meets({"metadata.name": self.name}, each) for each in term.get("matchFields") or []]
            if tests and all(tests):
                return True
        return False


class Volume(Item):
    def reaches(self, node: Node) -> bool:
        # Older volumes name their zones in a label, with "__" between them.
        for label, zones in self.labels.items():
            if re.fullmatch(r"(topology|failure-domain\.beta)\.kubernetes\.io/(zone|region)", label):
                own = node.labels.get(label) or node.labels.get(f"topology.kubernetes.io/{label.split('/')[1]}")
                if own not in zones.split("__"):
                    return False
        return node.fits_terms(dig(self.spec, "nodeAffinity", "required"))


class Pod(Item):
    @property
    def node(self) -> str | None:
        return self.spec.get("nodeName") or None

    @property
    def has_ended(self) -> bool:
        return self.status.get("phase") in ("Succeeded", "Failed")

    @property
    def is_ready(self) -> bool:
        return self.condition("Ready").get("status") == "True"

    @cached_property
    def controller(self) -> tuple[str, str, str] | None:
        owners = [owner for owner in self.metadata.get("ownerReferences") or [] if owner.get("controller")]
        return (self.namespace, owners[0]["kind"], owners[0]["name"]) if owners else None

    @property
    def is_fixture(self) -> bool:
        """It takes room on its node, and goes with the node or is going already."""
        is_daemon = self.controller is not None and self.controller[1] == "DaemonSet"
        return is_daemon or "kubernetes.io/config.mirror" in self.annotations or "deletionTimestamp" in self.metadata

    @cached_property
    def request(self) -> Amounts:
        """Sidecars run beside the containers, and beside each init container that starts after them."""
        sidecars: Amounts = {}
        starting: Amounts = {}
        for container in self.spec.get("initContainers") or []:
            with_sidecars = total([sidecars, self.request_of(container)])
            starting = highest(starting, with_sidecars)
            if container.get("restartPolicy") == "Always":
                sidecars = with_sidecars
        running = total([sidecars, *map(self.request_of, self.spec.get("containers") or [])])
        whole = {**highest(running, starting), **amounts_in(dig(self.spec, "resources", "requests"))}
        with_overhead = total([whole, amounts_in(self.spec.get("overhead"))])
        return {resource: amount for resource, amount in sorted(with_overhead.items()) if amount > 0}

    def request_of(self, container: Json) -> Amounts:
        """While it is being resized, the larger of what it has and what it asks."""
        statuses = (self.status.get("containerStatuses") or []) + (self.status.get("initContainerStatuses") or [])
        status = next((each for each in statuses if each.get("name") == container.get("name")), None)
        sources = (dig(container, "resources", "requests"), dig(status, "resources", "requests"))
        return highest(*map(amounts_in, sources), amounts_in(dig(status, "allocatedResources")))

    @property
    def host_ports(self) -> set[str]:
        sidecars = [each for each in self.spec.get("initContainers") or [] if each.get("restartPolicy") == "Always"]
        found = set()
        for container in (self.spec.get("containers") or []) + sidecars:
            for port in container.get("ports") or []:
                number = port.get("hostPort") or (self.spec.get("hostNetwork") and port.get("containerPort"))
                if number:
                    found.add(f"{number}/{port.get('protocol') or 'TCP'}")
        return found

    @property
    def claims(self) -> list[str]:
        names = (dig(volume, "persistentVolumeClaim", "claimName") for volume in self.spec.get("volumes") or [])
        return [f"{self.namespace}/{name}" for name in names if name]

    def has_volume(self, kind: str) -> bool:
        return any(volume.get(kind) is not None for volume in self.spec.get("volumes") or [])

    def terms(self, kind: str, strength: str) -> list[Json]:
        """Those of its podAffinity or podAntiAffinity."""
        return [term.get("podAffinityTerm", term) for term in dig(self.spec, "affinity", kind, strength) or []]

    def chooses(self, node: Node) -> bool:
        """By its selector and its node affinity."""
        has_labels = selects({"matchLabels": self.spec.get("nodeSelector")}, node.labels)
        return has_labels and node.fits_terms(dig(self.spec, "affinity", "nodeAffinity", REQUIRED))

    def bears(self, node: Node) -> bool:
        """By its tolerations. A cordon is no matter for the pod: it closes the node."""
        return all(
            any(tolerates(toleration, taint) for toleration in self.spec.get("tolerations") or [])
            for taint in node.spec.get("taints") or []
            if taint["effect"] != "PreferNoSchedule" and taint["key"] != "node.kubernetes.io/unschedulable"
        )


class Budget(Item):
    @property
    def disruptions_allowed(self) -> int:
        return max(0, int(self.status.get("disruptionsAllowed", 0)))


class Cluster:
    """All in the order of their names."""

    def __init__(self, dump: Any) -> None:
        items = dig(dump, "items")
        if not isinstance(items, list):
            raise RecipeError("expected the output of: kubectl get nodes,pods,pdb,pv,pvc -A -o json")
        by_kind: dict[str, list[Json]] = defaultdict(list)
        for item in sorted(items, key=lambda item: Item(item).id):
            by_kind[item["kind"]].append(item)
        self.nodes = {node.name: node for node in map(Node, by_kind["Node"])}
        if not self.nodes:
            raise RecipeError("the dump has no node; take it with: kubectl get nodes,pods,pdb,pv,pvc -A -o json")
        self.all_pods = [Pod(item) for item in by_kind["Pod"]]
        self.budgets = [Budget(item) for item in by_kind["PodDisruptionBudget"]]
        self.claims = {claim.id: claim for claim in map(Item, by_kind["PersistentVolumeClaim"])}
        self.volumes = {volume.name: volume for volume in map(Volume, by_kind["PersistentVolume"])}
        # A pod on a node that has been deleted is about to be deleted too.
        self.pods = [pod for pod in self.all_pods if not pod.has_ended and (pod.node or "") in ("", *self.nodes)]
        self.by_namespace: dict[str, list[Pod]] = defaultdict(list)
        for pod in self.pods:
            self.by_namespace[pod.namespace].append(pod)
        self.claim_users = Counter(claim for pod in self.pods for claim in set(pod.claims))

    def volume_of(self, claim: str) -> Volume | None:
        return self.volumes.get(self.claims[claim].spec.get("volumeName", "")) if claim in self.claims else None

    def covered_by(self, budget: Budget) -> list[Pod]:
        return [pod for pod in self.by_namespace[budget.namespace] if selects(budget.spec.get("selector"), pod.labels)]

    def reason_to_pin(self, pod: Pod, may_lose_scratch: bool) -> str | None:
        """What the pod says by itself."""
        volumes = [self.volume_of(claim) for claim in pod.claims]
        shared = [self.claims[claim] for claim in pod.claims if claim in self.claims and self.claim_users[claim] > 1]
        causes = {
            "no controller": pod.controller is None,
            "local storage": pod.has_volume("emptyDir") and not may_lose_scratch,
            "an annotation": any(pod.annotations.get(key) == value for key, value in NO_EVICTION.items()),
            "another scheduler": pod.spec.get("schedulerName", "default-scheduler") != "default-scheduler",
            "a resource claim": bool(pod.spec.get("resourceClaims")),
            "a volume that is unbound or ephemeral": None in volumes or pod.has_volume("ephemeral"),
            "a volume that it shares on one node": any(
                not {"ReadWriteMany", "ReadOnlyMany"} & set(claim.spec.get("accessModes") or []) for claim in shared
            ),
        }
        return next((cause for cause, holds in causes.items() if holds), None)
