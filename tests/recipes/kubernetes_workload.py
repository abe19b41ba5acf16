"""The cluster of kubernetes_test.sh, and the usual way to shrink one.

kubernetes_workload.py nodes|pods prints objects to create. kubernetes_workload.py emptiest reads a dump, and prints
how many nodes are freed by draining the emptiest first, with a model of the scheduler.
"""

import json
import random
import sys
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).parents[2] / "examples" / "recipes"))

from kubernetes_objects import Cluster  # noqa: E402
from kubernetes_plan import Vacancies  # noqa: E402
from kubernetes_problem import Problem  # noqa: E402

HOST, ZONE = "kubernetes.io/hostname", "topology.kubernetes.io/zone"


def node(number):
    name = f"node-{number:02}"
    room = {"cpu": "15800m", "memory": "60Gi"} if number % 5 == 0 else {"cpu": "7900m", "memory": "30Gi"}
    labels = {HOST: name, ZONE: "abc"[number % 3], "disk": "ssd" if number % 4 == 0 else "hdd"}
    taints = [{"key": "gpu", "effect": "NoSchedule"}] if number >= 27 else []
    return {
        "apiVersion": "v1",
        "kind": "Node",
        "metadata": {"name": name, "labels": {**labels, **({"gpu": "yes"} if taints else {})}},
        "spec": {"taints": taints},
        "status": {"allocatable": {**room, "pods": "60"}, "conditions": [{"type": "Ready", "status": "True"}]},
    }


def controller(kind, name, cpu, memory, spec, **fields):
    container = {
        "name": "main",
        "image": "none",
        "resources": {"requests": {"cpu": f"{cpu}m", "memory": f"{memory}Mi"}},
    }
    container["ports"] = spec.pop("ports", [])
    template = {"metadata": {"labels": {"app": name}}, "spec": {"containers": [container], **spec}}
    own = {"selector": {"matchLabels": {"app": name}}, "template": template, **fields}
    return {"apiVersion": "apps/v1", "kind": kind, "metadata": {"name": name}, "spec": own}


def constraints(number, name):
    selector = {"matchLabels": {"app": name}}

    def apart(key, target=selector):
        term = {"labelSelector": target, "topologyKey": key}
        return {"affinity": {"podAntiAffinity": {"requiredDuringSchedulingIgnoredDuringExecution": [term]}}}

    def spread(key, skew, when="DoNotSchedule"):
        term = {"labelSelector": selector, "topologyKey": key, "maxSkew": skew, "whenUnsatisfiable": when}
        return {"topologySpreadConstraints": [term]}

    kinds = [
        (12, {}),
        (6, apart(HOST)),
        (9, spread(ZONE, 1)),
        (7, spread(ZONE, 1)),
        (8, {"nodeSelector": {"disk": "ssd"}}),
        (3, apart(ZONE)),
        (10, spread(HOST, 2)),
        (4, {"nodeSelector": {"gpu": "yes"}, "tolerations": [{"key": "gpu", "operator": "Exists"}]}),
        (5, {"ports": [{"containerPort": 80, "hostPort": 8000 + number}]}),
        (16, spread(ZONE, 1, "ScheduleAnyway")),
    ]
    return (12, apart(HOST, {"matchLabels": {"app": "app-5"}})) if number == 10 else kinds[number % len(kinds)]


def pods():
    """400 pods in 50 replica sets, and a daemon on each node."""
    draw = random.Random(1)
    yield controller("DaemonSet", "agent", 200, 256, {"tolerations": [{"operator": "Exists"}]})
    for number in range(50):
        name = f"app-{number}"
        replicas, spec = constraints(number, name)
        cpu = draw.choice([50, 100, 100, 250, 250, 500, 1000])
        yield controller("ReplicaSet", name, cpu, cpu * draw.choice([1, 2, 4, 6]), spec, replicas=replicas)
        if number % 3 == 0:
            budget = {"maxUnavailable": 1 + number % 2, "selector": {"matchLabels": {"app": name}}}
            yield {"apiVersion": "policy/v1", "kind": "PodDisruptionBudget", "metadata": {"name": name}, "spec": budget}


def drain_emptiest_first(problem):
    """A node goes if each of its pods, the largest first, finds a place. That is the emptiest node that takes it."""

    def fullness(vacancies, name):
        return sum(vacancies.usage[name].get(each, 0) / problem.capacities[name][each] for each in ("cpu", "memory"))

    gone, tried = set(), set()
    while len(tried) < len(problem.nodes):
        vacancies = Vacancies(problem)
        name = min(problem.nodes.keys() - tried, key=lambda other: (fullness(vacancies, other), other))
        tried.add(name)
        held = sorted(
            (pod for pod in problem.pods.values() if pod.node == name), key=lambda pod: -pod.request.get("cpu", 0)
        )
        for pod in held:
            vacancies = Vacancies(problem)
            places = [] if pod.id in problem.pins else vacancies.of(pod, gone | {name})
            if not places:
                for each in held:
                    each.spec["nodeName"] = name
                break
            pod.spec["nodeName"] = min(places, key=lambda other: fullness(vacancies, other))
        else:
            gone.add(name)
    return len(gone)


if sys.argv[1] == "emptiest":
    print(drain_emptiest_first(Problem(Cluster(json.load(sys.stdin)))))
else:
    items = list(map(node, range(30)) if sys.argv[1] == "nodes" else pods())
    json.dump({"apiVersion": "v1", "kind": "List", "items": items}, sys.stdout)
