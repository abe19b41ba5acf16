"""What kubernetes.py --problem makes of small dumps. RESCHED is the path of the command."""

import json
import os
import subprocess
import unittest
from pathlib import Path

RECIPE = Path(__file__).parents[2] / "examples" / "recipes" / "kubernetes.py"
HOST, ZONE = "kubernetes.io/hostname", "zone"


def node(name, zone="a", **spec):
    status = {"allocatable": {"cpu": "4", "memory": "8Gi", "pods": "10"}}
    return {
        "kind": "Node",
        "metadata": {"name": name, "labels": {HOST: name, ZONE: zone}},
        "spec": spec,
        "status": status,
    }


def asks(**requests):
    return {"resources": {"requests": requests}}


def pod(name, at, owner="ReplicaSet", **spec):
    metadata = {"name": name, "namespace": "x", "labels": {"app": name.rstrip("0123456789")}}
    metadata["ownerReferences"] = [{"kind": owner, "name": "any", "controller": True}] if owner else []
    return {"kind": "Pod", "metadata": metadata, "spec": {"nodeName": at, "containers": [asks(cpu="100m")], **spec}}


def avoids(app, key=HOST, strength="required"):
    term = {"labelSelector": {"matchLabels": {"app": app}}, "topologyKey": key}
    terms = [term if strength == "required" else {"weight": 100, "podAffinityTerm": term}]
    return {"affinity": {"podAntiAffinity": {f"{strength}DuringSchedulingIgnoredDuringExecution": terms}}}


def spreads(key):
    term = {"labelSelector": {"matchLabels": {"app": "web"}}, "topologyKey": key, "maxSkew": 1}
    return {"topologySpreadConstraints": [{**term, "whenUnsatisfiable": "DoNotSchedule"}]}


def budget(name, app, allowed):
    fields = {"spec": {"selector": {"matchLabels": {"app": app}}}, "status": {"disruptionsAllowed": allowed}}
    return {"kind": "PodDisruptionBudget", "metadata": {"name": name, "namespace": "x"}, **fields}


def run(command, text):
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False)


class ProblemTest(unittest.TestCase):
    def state(self, *items):
        done = run([RECIPE, "--problem", "-"], json.dumps({"apiVersion": "v1", "items": items}))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.text, self.notes, self.problem = done.stdout, done.stderr, json.loads(done.stdout)
        self.jobs = {job["id"][2:]: job for job in self.problem["jobs"]}

    def fewest(self, *flags):
        done = run(
            [os.environ["RESCHED"], "solve", "-", "--objective", "machines", "--format", "json", *flags], self.text
        )
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def pinned(self):
        return sorted(name for name, job in self.jobs.items() if job.get("pinned"))

    def test_requests_are_those_that_the_scheduler_counts(self):
        sidecar = {"restartPolicy": "Always", **asks(cpu="0.5", memory="1e3")}
        self.state(
            node("n"),
            pod("late", "n", initContainers=[sidecar, asks(cpu="2")], overhead={"cpu": "10m"}),
            pod("early", "n", initContainers=[asks(cpu="1"), sidecar]),
            pod("whole", "n", **asks(memory="1Ki")),
            pod("gpu", "", containers=[asks(**{"vendor/gpu": "1"})]),
            pod("agent", "n", "DaemonSet"),
            {**pod("done", "n"), "status": {"phase": "Succeeded"}},
        )
        demands = {name: job["demand"] for name, job in self.jobs.items()}
        wanted = {"late": {"cpu": 2.51, "memory": 1000}, "early": {"cpu": 1, "memory": 1000}}
        self.assertEqual(demands, {**wanted, "whole": {"cpu": 0.1, "memory": 1024}})
        self.assertEqual(
            self.problem["machines"][0]["capacity"], {"cpu": 3.9, "memory": 2**33, "vendor/gpu": 0, "jobs": 9}
        )
        self.assertIn("no node could take them: x/gpu", self.notes)

    def test_selectors_taints_and_volumes_give_the_allowed_nodes(self):
        in_b = {"nodeSelectorTerms": [{}, {"matchExpressions": [{"key": ZONE, "operator": "NotIn", "values": ["a"]}]}]}
        self.state(
            node("n1"),
            node("n2", "b"),
            node("n3", "b", taints=[{"key": "gpu", "value": "yes", "effect": "NoSchedule"}]),
            node("n4", "a", unschedulable=True),
            {"kind": "PersistentVolume", "metadata": {"name": "v"}, "spec": {"nodeAffinity": {"required": in_b}}},
            {"kind": "PersistentVolumeClaim", "metadata": {"name": "c", "namespace": "x"}, "spec": {"volumeName": "v"}},
            pod("stored", "n2", volumes=[{"persistentVolumeClaim": {"claimName": "c"}}]),
            pod("strayed", "n1", nodeSelector={ZONE: "b"}, tolerations=[{"key": "gpu", "value": "yes"}]),
            pod("agent", "n2", "DaemonSet", containers=[{"ports": [{"hostPort": 80}]}]),
            pod("proxy", "n1", containers=[{"ports": [{"containerPort": 80}]}], hostNetwork=True),
        )
        allowed = {name: job["allowed"] for name, job in self.jobs.items()}
        self.assertEqual(allowed, {"stored": ["n2"], "strayed": ["n1", "n2", "n3"], "proxy": ["n1", "n4"]})
        self.assertTrue(self.problem["machines"][3]["closed"])

    def test_pods_that_cannot_be_evicted_are_pinned(self):
        self.state(
            node("n"),
            pod("bare", "n", None),
            pod("scratch", "n", volumes=[{"emptyDir": {}}]),
            pod("unbound", "n", volumes=[{"persistentVolumeClaim": {"claimName": "none"}}]),
            *(pod(name, "n") for name in ("held", "twice", "free")),
            *(budget(*each) for each in (("a", "held", 0), ("b", "twice", 1), ("c", "twice", 1), ("d", "free", 1))),
        )
        self.assertEqual(self.pinned(), ["bare", "held", "scratch", "twice", "unbound"])
        self.assertIn("1 for local storage", self.notes)

    def test_an_anti_affinity_parts_owners_from_targets_and_no_others(self):
        names = ["web1", "web2", "db1", "db2"]
        pods = [pod(name, name, **(avoids("db") if "web" in name else {})) for name in names]
        self.state(*map(node, names), *pods)
        queues = sorted(sorted(queue) for queue in self.fewest()["schedule"].values() if queue)
        self.assertEqual(queues, [["x/db1", "x/db2"], ["x/web1", "x/web2"]])

    def test_a_rule_that_is_broken_now_pins_its_pods(self):
        self.state(*map(node, "abc"), *(pod(f"web{n}", at, **avoids("web")) for n, at in enumerate("aab")))
        self.assertEqual((self.pinned(), self.fewest()["value"]), (["web0", "web1"], 2))

    def test_a_skew_is_no_ceiling(self):
        nodes = [node(zone + number, zone) for zone in "abc" for number in "12"]
        self.state(*nodes, *(pod(f"web{n}", at, **spreads(ZONE)) for n, at in enumerate(["a1", "a2", "b1", "c1"])))
        self.assertEqual(self.fewest()["value"], 3)  # Two in each of two zones would have a skew of 2.
        self.state(*map(node, "abc"), *(pod(f"web{n}", at, **spreads(HOST)) for n, at in enumerate("aabc")))
        self.assertEqual(len(self.pinned()), 4)  # An emptied node still counts, with 0.

    def test_preferences_keep_no_node_in_use_and_budgets_pace_the_waves(self):
        pods = [pod(f"web{n}", at, **avoids("web", strength="preferred")) for n, at in enumerate("abc")]
        self.state(*map(node, "abc"), *pods, budget("web", "web", 1))
        plan = self.fewest("--waves", "2")
        self.assertEqual((plan["value"], [move["wave"] for move in plan["moves"]]), (1.2, [1, 2]))
        self.assertEqual(int(self.fewest("--survive", "machine")["value"]), 2)

    def test_bad_input_is_named(self):
        dump = json.dumps({"apiVersion": "v1", "items": [node("n"), pod("p", "n", **asks(cpu="2 cores"))]})
        self.assertIn("cpu: '2 cores' is not a quantity", run([RECIPE, "--problem", "-"], dump).stderr)
        self.assertIn("expected the output of", run([RECIPE, "--problem", "-"], "[]").stderr)
        self.assertIn(
            "kubernetes.py --problem",
            run([os.environ["RESCHED"], "solve", "-", "--objective", "machines"], dump).stderr,
        )


unittest.main()
