"""The pytest plugin of pytest.sh. It lists the tests, or keeps one runner's share of them.

pytest's own listing changes with its verbosity, and is mixed with warnings.
"""
import json
import os
from pathlib import Path
from typing import Dict, List, Set

import pytest


def names_of(node_id: str) -> Set[str]:
    """The test's own name, and those of the classes and the file around it."""
    parts = node_id.split("::")
    return {"::".join(parts[:count]) for count in range(1, len(parts) + 1)}


def id_of(item: "pytest.Item") -> str:
    """Without the "@group" that xdist's workers add under --dist loadgroup."""
    before, name, _ = item.nodeid.rpartition(f"::{item.name}@")
    return before + name[:-1] if name else item.nodeid


def groups_in(items: List["pytest.Item"]) -> List[List[str]]:
    """For each of xdist's groups: the names of its tests, and of the classes and files around them."""
    groups: Dict[str, Set[str]] = {}
    for item in items:
        for mark in item.iter_markers("xdist_group"):
            name = mark.args[0] if mark.args else mark.kwargs.get("name", "default")
            groups.setdefault(str(name), set()).update(names_of(item.nodeid))
    return [sorted(groups[name]) for name in sorted(groups)]


def pytest_collection_finish(session: "pytest.Session") -> None:
    if "RESCHED_LIST" in os.environ:
        path = Path(os.environ["RESCHED_LIST"])
        path.write_text("".join(item.nodeid + "\n" for item in session.items), encoding="utf-8")
        dist = session.config.getoption("dist", "no")
        groups = groups_in(session.items) if dist == "loadgroup" else []
        path.with_suffix(".xdist").write_text(json.dumps({"dist": dist, "groups": groups}), encoding="utf-8")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config: "pytest.Config", items: List["pytest.Item"]) -> None:
    if "RESCHED_SHARE" not in os.environ:
        return
    share = set(Path(os.environ["RESCHED_SHARE"]).read_text(encoding="utf-8").split("\n")) - {""}
    missing = share.difference(*(names_of(id_of(item)) for item in items))
    if missing:
        raise pytest.UsageError(f"{min(missing)} is gone: a test's name must be the same on every run")
    config.hook.pytest_deselected(items=[item for item in items if not share & names_of(id_of(item))])
    items[:] = [item for item in items if share & names_of(id_of(item))]
