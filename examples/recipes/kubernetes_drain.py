"""Empties nodes through kubectl: it cordons, evicts and uncordons, and deletes nothing."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from collections import Counter

from kubernetes_objects import Cluster, Pod, RecipeError
from kubernetes_plan import Planner, next_wave
from kubernetes_problem import Problem


def say(text: str) -> None:
    print(f"kubernetes.py: {text}", file=sys.stderr, flush=True)


class Kubectl:
    def __init__(self, options: list[str]) -> None:
        self.options = options

    def run(self, *words: str, body: str = "") -> str:
        done = subprocess.run(
            ["kubectl", *self.options, *words], input=body, capture_output=True, text=True, check=False
        )
        if done.returncode != 0:
            raise RecipeError(done.stderr.strip())
        return done.stdout

    def cluster(self) -> Cluster:
        return Cluster(json.loads(self.run("get", "nodes,pods,pdb,pv,pvc", "-A", "-o", "json")))

    def evict(self, pod: Pod) -> bool:
        """False if a disruption budget refuses. A pod that has gone, or been replaced under its name, is done."""
        eviction = {
            "apiVersion": "policy/v1",
            "kind": "Eviction",
            "metadata": {"name": pod.name, "namespace": pod.namespace},
            "deleteOptions": {"preconditions": {"uid": pod.metadata["uid"]}},
        }
        path = f"/api/v1/namespaces/{pod.namespace}/pods/{pod.name}/eviction"
        try:
            self.run("create", "--raw", path, "-f", "-", body=json.dumps(eviction))
        except RecipeError as error:
            if "(TooManyRequests)" in str(error):
                return False
            if "(NotFound)" not in str(error) and "(Conflict)" not in str(error):
                raise
        return True


class Drain:
    def __init__(self, kubectl: Kubectl, planner: Planner, may_lose_scratch: bool, most_per_node: int) -> None:
        self.kubectl = kubectl
        self.planner = planner
        self.may_lose_scratch = may_lose_scratch
        self.most_per_node = most_per_node
        self.poll_seconds = float(os.environ.get("POLL_SECONDS", "5"))
        self.patience = float(os.environ.get("STALL_SECONDS", "300"))
        self.cordoned: set[str] = set()  # By this run, which uncordons no others.
        self.refused: set[str] = set()
        self.waves = 0
        self.evictions = 0

    def run(self, going: frozenset[str]) -> list[str]:
        """Gives the nodes that are empty and cordoned. If it fails or is stopped, it uncordons them all."""
        freed: frozenset[str] = frozenset()
        try:
            while going - freed:
                emptied = self.empty(going - freed)
                freed |= emptied
                going = self.planner.choose(self.problem(self.kubectl.cluster())).going if emptied else freed
        except BaseException:
            self.uncordon(self.cordoned)
            raise
        return sorted(freed)

    def problem(self, cluster: Cluster) -> Problem:
        problem = Problem(cluster, self.may_lose_scratch)
        problem.pin((pod for pod in problem.pods.values() if pod.id in self.refused), "a disruption budget")
        return problem

    def uncordon(self, nodes: set[str]) -> None:
        if nodes:
            say("uncordoning " + ", ".join(sorted(nodes)))
            self.kubectl.run("uncordon", *sorted(nodes))
            self.cordoned = self.cordoned - nodes

    def empty(self, going: frozenset[str]) -> frozenset[str]:
        """As many of these nodes as it can. The scheduler's choices may leave too little room for some."""
        nodes = self.kubectl.cluster().nodes
        fresh = sorted(name for name in going if name in nodes and not nodes[name].is_cordoned)
        if fresh:
            say("cordoning " + ", ".join(fresh))
            self.cordoned.update(fresh)
            self.kubectl.run("cordon", *fresh)
        cluster = self.kubectl.cluster()
        while going:
            problem = self.problem(cluster)
            still_going = self.planner.check(problem, going, self.cordoned & going).going
            wave = next_wave(problem, going, self.most_per_node) if still_going == going else []
            if wave:
                cluster = self.evict(wave, cluster)
                continue
            if still_going == going:
                # A pod may have no place until another has left, which is a matter of the scheduler's order.
                still_going -= {pod.node for pod in problem.pods.values() if pod.node}
                if still_going == going:
                    break
            self.uncordon(self.cordoned & (going - still_going))
            going, cluster = still_going, self.kubectl.cluster()
        return going

    def evict(self, wave: list[Pod], before: Cluster) -> Cluster:
        """Gives the cluster once the replacements are ready."""
        self.waves += 1
        say(f"wave {self.waves}: evicting " + ", ".join(pod.id for pod in wave))
        evicted = [pod for pod in wave if self.kubectl.evict(pod)]
        self.evictions += len(evicted)
        for pod in (pod for pod in wave if pod not in evicted):
            say(f"a disruption budget refuses the eviction of {pod.id}, so it stays")
            self.refused.add(pod.id)
        deadline = time.monotonic() + self.patience
        while True:
            now = self.kubectl.cluster()
            delay = what_is_awaited(evicted, before, now)
            is_late = time.monotonic() > deadline
            if delay and is_late:
                raise RecipeError(f"after {self.patience:g} seconds, {delay}")
            if not delay and (is_late or have_budgets_recovered(evicted, before, now)):
                return now
            time.sleep(self.poll_seconds)


def what_is_awaited(evicted: list[Pod], before: Cluster, now: Cluster) -> str | None:
    known = {pod.metadata["uid"] for pod in before.all_pods}
    controllers = Counter(pod.controller for pod in evicted)
    fresh = [pod for pod in now.all_pods if pod.controller in controllers and pod.metadata["uid"] not in known]
    for pod in (pod for pod in fresh if not pod.node and not pod.has_ended):
        return (
            f"{pod.id} stays pending: {pod.condition('PodScheduled').get('message', 'the scheduler gives no reason')}"
        )
    left = {pod.metadata["uid"] for pod in now.all_pods}
    placed = Counter(pod.controller for pod in fresh)
    ready = Counter(pod.controller for pod in fresh if pod.is_ready or pod.status.get("phase") == "Succeeded")
    were_ready = Counter(pod.controller for pod in evicted if pod.is_ready)
    for pod in evicted:
        if pod.metadata["uid"] in left:
            return f"{pod.id} has not ended"
        if placed[pod.controller] < controllers[pod.controller] or ready[pod.controller] < were_ready[pod.controller]:
            return f"no replacement for {pod.id} is ready"
    return None


def have_budgets_recovered(evicted: list[Pod], before: Cluster, now: Cluster) -> bool:
    """A budget's status lags behind its pods, and until it has caught up it would pin them."""
    touched = {budget.id for budget in before.budgets if set(before.covered_by(budget)) & set(evicted)}
    return all(budget.disruptions_allowed > 0 for budget in now.budgets if budget.id in touched)
