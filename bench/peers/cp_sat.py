"""Prints the least tardiness that CP-SAT finds: cp_sat.py MODEL SECONDS BUDGET PROBLEM PLAN.

The problem has whole times, equal machines and unit prices. The search starts from the plan. The model
"circuit" routes all machines through one graph. The model "pairs" orders the jobs of a machine two by two,
which is right only where no changeover is longer than a way through a third family.
"""

import itertools
import json
import sys
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model  # type: ignore[import]


class Shop:
    def __init__(self, problem: dict[str, Any], plan: dict[str, Any], budget: int) -> None:
        self.model = cp_model.CpModel()
        self.jobs = {job["id"]: job for job in problem["jobs"]}
        self.lines = {line["id"]: line for line in problem["machines"] if not line.get("removed")}
        self.table = problem["changeover"]
        self.planned = {time["job"]: time for time in plan["times"]}
        self.queues: dict[str, list[str]] = plan["schedule"]
        self.horizon = 3 * max(time["end"] for time in plan["times"]) // 2
        self.start = {name: self.number(0, self.planned[name]["start"]) for name in self.jobs}
        self.on = {
            (name, line): self.choice(self.planned[name]["machine"] == line)
            for name, line in itertools.product(self.jobs, self.lines)
        }
        self.add_jobs()
        stays = [self.on.get((name, job["machine"]), 0) for name, job in self.jobs.items()]
        self.model.Add(len(stays) - sum(stays) <= budget)

    def number(self, least: int, hint: int) -> Any:
        variable = self.model.NewIntVar(least, self.horizon, "")
        self.model.AddHint(variable, hint)
        return variable

    def choice(self, hint: bool) -> Any:
        variable = self.model.NewBoolVar("")
        self.model.AddHint(variable, hint)
        return variable

    def changeover(self, before: dict[str, Any], after: dict[str, Any]) -> int:
        return int(self.table.get(before["family"], {}).get(after["family"], 0))

    def follows(self, first: str, second: str) -> Any:
        gap = self.jobs[first]["length"] + self.changeover(self.jobs[first], self.jobs[second])
        return self.model.Add(self.start[second] >= self.start[first] + gap)

    def add_jobs(self) -> None:
        harm = []
        for name, job in self.jobs.items():
            self.model.AddExactlyOne(self.on[name, line] for line in self.lines)
            self.model.Add(self.start[name] >= job.get("release", 0))
            late = self.number(0, max(0, self.planned[name]["lateness"]))
            self.model.Add(late >= self.start[name] + job["length"] - job["due"])
            harm.append(job.get("weight", 1) * late)
        self.model.Minimize(sum(harm))
        for line, machine in self.lines.items():
            runs = []
            for name, job in self.jobs.items():
                start, is_here = self.start[name], self.on[name, line]
                runs.append(self.model.NewOptionalFixedSizeIntervalVar(start, job["length"], is_here, ""))
                self.model.Add(start >= self.changeover(machine, job)).OnlyEnforceIf(is_here)
            self.model.AddNoOverlap(runs)

    def line_numbers(self) -> dict[str, Any]:
        numbers = {}
        for name in self.jobs:
            numbers[name] = self.number(0, list(self.lines).index(self.planned[name]["machine"]))
            self.model.Add(numbers[name] == sum(place * self.on[name, line] for place, line in enumerate(self.lines)))
        return numbers

    def add_circuit(self) -> None:
        """The tour passes each machine's own node, and then its jobs."""
        tour = [name for line in self.lines for name in (line, *self.queues[line])]
        planned = set(zip(tour, [*tour[1:], tour[0]]))
        nodes = {name: place for place, name in enumerate(tour)}
        numbers = self.line_numbers()
        lines = list(self.lines)
        arcs = []
        for first, second in itertools.permutations(tour, 2):
            taken = self.choice((first, second) in planned)
            arcs.append((nodes[first], nodes[second], taken))
            before = lines.index(first) if first in self.lines else numbers[first]
            after = (lines.index(second) - 1) % len(lines) if second in self.lines else numbers[second]
            self.model.Add(before == after).OnlyEnforceIf(taken)
            if first in self.jobs and second in self.jobs:
                self.follows(first, second).OnlyEnforceIf(taken)
        self.model.AddCircuit(arcs)

    def add_pairs(self) -> None:
        numbers = self.line_numbers()
        for first, second in itertools.combinations(self.jobs, 2):
            if self.jobs[first]["family"] == self.jobs[second]["family"]:
                continue
            one, other = self.planned[first], self.planned[second]
            share = one["machine"] == other["machine"]
            before = self.choice(share and one["start"] < other["start"])
            after = self.choice(share and one["start"] > other["start"])
            self.model.Add(numbers[first] != numbers[second]).OnlyEnforceIf([before.Not(), after.Not()])
            self.follows(first, second).OnlyEnforceIf(before)
            self.follows(second, first).OnlyEnforceIf(after)


def main() -> None:
    kind, seconds, budget, problem, plan = sys.argv[1:]
    shop = Shop(json.loads(Path(problem).read_text()), json.loads(Path(plan).read_text()), int(budget))
    {"circuit": shop.add_circuit, "pairs": shop.add_pairs}[kind]()
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    # With fewer workers, it leaves out most of its searches around the plan.
    solver.parameters.num_workers = 8
    solver.parameters.cp_model_probing_level = 0
    found = solver.Solve(shop.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    print(round(solver.ObjectiveValue()) if found else -1)


if __name__ == "__main__":
    main()
