"""Which nodes can go, and which pods to evict next.

An eviction names no destination, so a plan counts only if the pods of the emptied nodes fit with no other pod moving.
"""

from __future__ import annotations

import json
import os
import subprocess
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from kubernetes_objects import Json, Pod, RecipeError
from kubernetes_problem import Ceiling, Problem

# In seconds, unless the user gives a limit. The choice of nodes is harder than the check of one.
CHOOSING_TIME = 10
CHECKING_TIME = 2


@dataclass(frozen=True)
class Plan:
    going: frozenset[str]
    refuges: frozenset[str]


class Planner:
    def __init__(self, flags: list[str]) -> None:
        self.flags = flags

    def choose(self, problem: Problem) -> Plan:
        """The most nodes that can go."""
        return self.check(problem, self.solve(problem, problem.nodes, (), CHOOSING_TIME).going, ())

    def check(self, problem: Problem, going: frozenset[str], cordoned: Collection[str]) -> Plan:
        """The most of these nodes that still can. Those that are `cordoned` may be opened again."""
        while True:
            plan = self.solve(problem, going, cordoned, CHECKING_TIME)
            if plan.going == going:
                return plan
            going = plan.going

    def solve(self, problem: Problem, candidates: Collection[str], cordoned: Collection[str], seconds: int) -> Plan:
        """Only the pods of the candidates may move."""
        file = problem.as_file()
        # The scheduler will see to the preferences, and next_wave() to the budgets.
        file["rules"] = [rule for rule in file["rules"] if "weight" not in rule and rule["rule"] != "pace"]
        staying = [pod.id for pod in problem.pods.values() if pod.node and pod.node not in candidates]
        if staying:
            file["rules"].append({"rule": "moves", "name": "no other eviction", "jobs": staying, "max": 0})
        for machine in file["machines"]:
            name = machine["id"]
            machine["closed"] = machine["closed"] and name not in cordoned
            machine["upkeep"] = 1 if name in candidates and not problem.nodes[name].reason_to_stay else 0
        answer = self.run(file, seconds)
        refuges = frozenset(node for loss in answer.get("failover", {}).values() for node in loss.values())
        empty = {
            machine["id"]
            for machine in file["machines"]
            if machine["upkeep"] and not answer["schedule"].get(machine["id"])
        }
        return Plan(frozenset(empty - refuges), refuges)

    def run(self, file: Json, seconds: int) -> Json:
        command = [os.environ.get("RESCHED", "resched"), "solve", "-", "--objective", "machines", "--format", "json"]
        if not any(flag.startswith("--time-limit") for flag in self.flags):
            command += ["--time-limit", str(seconds)]
        file["allow_broken"] = True
        done = subprocess.run(command + self.flags, input=json.dumps(file), capture_output=True, text=True, check=False)
        if done.returncode != 0:
            raise RecipeError(done.stderr.strip())
        answer: Json = json.loads(done.stdout)
        return answer


class Vacancies:
    """Where the scheduler could put a pod now, if it alone were evicted."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.usage = problem.usage()
        self.ceilings: dict[str, list[Ceiling]] = defaultdict(list)
        for ceiling in problem.ceilings:
            for name in ceiling.pods:
                self.ceilings[name].append(ceiling)

    def of(self, pod: Pod, going: Collection[str]) -> list[str]:
        problem = self.problem
        nodes = [name for name in sorted(problem.allowed[pod.id]) if name not in going and self.has_room(pod, name)]
        for ceiling in self.ceilings[pod.id]:
            held = Counter(
                problem.domain(problem.pods[name].node, ceiling.key) for name in ceiling.pods if name != pod.id
            )
            nodes = [name for name in nodes if held[problem.domain(name, ceiling.key)] < ceiling.most]
        return nodes

    def has_room(self, pod: Pod, name: str) -> bool:
        capacity, used = self.problem.capacities[name], self.usage[name]
        wanted = {**pod.request, "jobs": Fraction(1)}.items()
        is_open = name != pod.node and not self.problem.nodes[name].is_closed
        return is_open and all(used.get(resource, 0) + amount <= capacity[resource] for resource, amount in wanted)


def next_wave(problem: Problem, going: Collection[str], most_per_node: int) -> list[Pod]:
    """Pods that each find a node, wherever the scheduler puts the others. Those with the least choice go first."""
    vacancies = Vacancies(problem)
    pods = [pod for pod in problem.pods.values() if pod.node in going]
    choices = {pod.id: len(vacancies.of(pod, going)) for pod in pods}
    largest = {
        resource: max(room[resource] for room in problem.capacities.values()) or 1 for resource in ("cpu", "memory")
    }
    pods.sort(key=lambda pod: (choices[pod.id], -max(pod.request.get(key, 0) / most for key, most in largest.items())))
    limits: dict[str, list[tuple[object, int]]] = defaultdict(list)
    for number, pace in enumerate(problem.paces):
        for name in pace.pods:
            limits[name].append((number, pace.most))
    wave: list[Pod] = []
    taken: Counter[object] = Counter()
    for pod in (pod for pod in pods if choices[pod.id] > 0):
        # Each other pod of the wave spoils at most one node, unless a rule ties the two.
        if wave and len(wave) >= choices[wave[0].id]:
            break
        own = [
            *limits[pod.id],
            (pod.node, most_per_node),
            *((ceiling, 1) for ceiling in vacancies.ceilings[pod.id] if ceiling.key),
        ]
        if all(taken[key] < most for key, most in own):
            wave.append(pod)
            taken.update(key for key, _ in own)
    return wave


def report(problem: Problem, plan: Plan) -> list[str]:
    """One line for each node."""
    vacancies = Vacancies(problem)
    held = defaultdict(list)
    for pod in problem.pods.values():
        held[pod.node].append(pod)

    def reason_to_stay(name: str) -> str:
        pinned = [pod.id for pod in held[name] if pod.id in problem.pins]
        if pinned:
            more = f", and so are {len(pinned) - 1} more" if len(pinned) > 1 else ""
            return f"{pinned[0]} is pinned for {problem.pins[pinned[0]]}{more}"
        stuck = next((pod for pod in held[name] if not vacancies.of(pod, plan.going)), None)
        if stuck:
            return f"{stuck.id} fits on no other node that stays"
        return "its room is needed" + (", also if another is lost" if name in plan.refuges else "")

    return [
        f"{name} can go, with {len(held[name])} of its pods evicted"
        if name in plan.going
        else f"{name} stays: {node.reason_to_stay or reason_to_stay(name)}"
        for name, node in problem.nodes.items()
    ]
