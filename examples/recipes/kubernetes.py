#!/usr/bin/env python3
"""Finds the nodes of a Kubernetes cluster that can go, and empties them.

Without --apply it changes nothing, and says what keeps each of the other nodes. Further flags go to resched, such as
--survive machine or --fill 90%. What follows -- goes to kubectl.
"""

from __future__ import annotations

import argparse
import json
import signal
import sys
from pathlib import Path

# The folder that it is installed in may belong to a package manager.
sys.dont_write_bytecode = True

from kubernetes_drain import Drain, Kubectl, say  # noqa: E402
from kubernetes_objects import Cluster, RecipeError  # noqa: E402
from kubernetes_plan import Planner, report  # noqa: E402
from kubernetes_problem import Problem  # noqa: E402


def read_arguments(words: list[str]) -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--apply", action="store_true", help="cordon the nodes that can go, and evict their pods")
    source.add_argument("--problem", metavar="DUMP", help="print the problem file for a dump; - is standard input")
    source.add_argument("--dump", metavar="DUMP", help="read: kubectl get nodes,pods,pdb,pv,pvc -A -o json")
    parser.add_argument("--delete-emptydir-data", action="store_true", help="evict pods with local storage too")
    parser.add_argument("--waves", type=int, default=4, metavar="K", help="the most evictions at once from a node")
    arguments, flags = parser.parse_known_args(words)
    if arguments.waves < 1:
        parser.error("--waves must allow at least 1 eviction")
    if arguments.problem and flags:
        parser.error(f"--problem only writes the problem; give {flags[0]} to resched solve")
    return arguments, flags


def read_dump(path: str, may_lose_scratch: bool) -> Problem:
    data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    try:
        problem = Problem(Cluster(json.loads(data)), may_lose_scratch)
    except (RecipeError, ValueError, RecursionError) as error:
        raise RecipeError(f"{path}: {error}") from None
    except (KeyError, TypeError, AttributeError) as error:
        raise RecipeError(f"{path}: an object is not as kubectl prints it: {error!r}") from None
    return problem


def main(words: list[str]) -> None:
    split = words.index("--") if "--" in words else len(words)
    arguments, flags = read_arguments(words[:split])
    kubectl = Kubectl(words[split + 1 :])
    path, may_lose_scratch = arguments.problem or arguments.dump, arguments.delete_emptydir_data
    problem = read_dump(path, may_lose_scratch) if path else Problem(kubectl.cluster(), may_lose_scratch)
    for note in problem.notes():
        say(note)
    if arguments.problem:
        print(json.dumps(problem.as_file(), indent=1))
        return
    planner = Planner(flags)
    plan = planner.choose(problem)
    print("\n".join(report(problem, plan)))
    print(f"{len(plan.going)} of {len(problem.nodes)} nodes can go", flush=True)
    if not arguments.apply:
        say("nothing was changed; add --apply to carry this out")
        return
    drain = Drain(kubectl, planner, may_lose_scratch, arguments.waves)
    freed = drain.run(plan.going)
    print(f"{len(freed)} nodes are empty and cordoned, after {drain.evictions} evictions: {', '.join(freed) or 'none'}")


if __name__ == "__main__":
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        main(sys.argv[1:])
    except (RecipeError, OSError) as failure:
        say(str(failure))
        sys.exit(1)
    except KeyboardInterrupt:
        say("interrupted")
        sys.exit(130)
