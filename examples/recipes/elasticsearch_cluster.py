"""What a cluster of Elasticsearch or OpenSearch says of itself, from the answers that elasticsearch.sh has saved."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

Json = dict[str, Any]

# The cluster is asked which nodes each kind of index may use, so filters, tiers and whatever a later
# version adds are all obeyed alike. These deciders are passed over in its answer: they speak of
# the moment or of one shard, or the problem states their rule for every placement.
PASSING_DECIDERS = {
    "awareness",
    "disk_threshold",
    "enable",
    "node_version",
    "same_shard",
    "shards_limit",
    "snapshot_in_progress",
    "throttling",
}

# Indices that differ only in these settings may use the same nodes.
OWN_SETTINGS = re.compile(r"index\.(creation_date|history|lifecycle|number_of_|provided_name|uuid)")


class UnplannableError(Exception):
    """A setting bears on placement, and no plan can be made that is sure to obey it."""


@dataclass(frozen=True)
class Room:
    """The bytes of shards at which a node reaches each watermark."""

    low: int
    high: int


def bytes_in(text: str) -> float | None:
    size = re.fullmatch(r"([0-9.]+)([kmgtp]?)b?", text.lower())
    return float(size[1]) * 1024.0 ** ["", *"kmgtp"].index(size[2]) if size else None


class Cluster:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        layers = self.read("settings")
        self.settings: Json = {**layers["defaults"], **layers["persistent"], **layers["transient"]}
        self.indices: dict[str, Json] = {name: entry["settings"] for name, entry in self.read("indices").items()}
        self.nodes: dict[str, Json] = {node["name"]: node for node in self.read("versions")}

    def read(self, name: str) -> Any:
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def allocation(self, name: str) -> str:
        """A setting below cluster.routing.allocation. A list is joined with commas."""
        value = self.settings.get(f"cluster.routing.allocation.{name}") or ""
        return (",".join(value) if isinstance(value, list) else str(value)).replace(" ", "")

    def allocation_list(self, name: str) -> list[str]:
        return [word for word in self.allocation(name).split(",") if word]

    def is_warm(self, node: str) -> bool:
        """Whether it holds only remote shards, whose sizes say nothing of its disk."""
        roles = self.nodes[node].get("node.roles", "").split(",")
        return "warm" in roles and "data" not in roles

    def counts_as_zone(self, node: str) -> bool:
        """Awareness counts the values of the nodes that can hold a primary or a replica."""
        details = self.nodes[node]
        letters = "dw" if "node.roles" in details else "dhwcfs"
        return any(letter in letters for letter in details["node.role"])

    def version(self, node: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", self.nodes[node]["version"])]

    def zones(self, attribute: str) -> set[str]:
        """The values that awareness divides a shard's copies by."""
        rows = [row for row in self.read("attributes") if row["attr"] == attribute and row["node"] in self.nodes]
        present = {row["value"] for row in rows if self.counts_as_zone(row["node"])}
        return present | set(self.allocation_list(f"awareness.force.{attribute}.values"))

    def kept_free(self, watermark: str, total: int) -> float:
        """A watermark is a share that may be used, or a size that must stay free. Headroom caps the former."""
        text = self.allocation(f"disk.watermark.{watermark}")
        if re.fullmatch(r"[0-9.]+%?", text):
            free = total * (1 - (float(text[:-1]) / 100 if text.endswith("%") else float(text)))
            headroom = bytes_in(self.allocation(f"disk.watermark.{watermark}.max_headroom"))
            return free if headroom is None else min(free, headroom)
        size = bytes_in(text)
        if size is None:
            raise UnplannableError(f"cannot read the {watermark} disk watermark '{text}'")
        return size

    @cached_property
    def rooms(self) -> dict[str, Room]:
        """Of the nodes that have reported their disks, unless the thresholds are off."""
        rooms: dict[str, Room] = {}
        if self.allocation("disk.threshold_enabled") == "false":
            return rooms
        for row in self.read("allocation"):
            if not row.get("disk.total") or row["node"] not in self.nodes or self.is_warm(row["node"]):
                continue
            total = int(row["disk.total"])
            usable = total - max(0, int(row["disk.used"]) - int(row["disk.indices"]))
            low, high = (max(0, round(usable - self.kept_free(mark, total))) for mark in ("low", "high"))
            rooms[row["node"]] = Room(low, high)
        return rooms

    @cached_property
    def kinds(self) -> dict[str, str]:
        """By index: a text that is the same for those with the same settings."""
        return {
            index: json.dumps({key: value for key, value in own.items() if not OWN_SETTINGS.match(key)}, sort_keys=True)
            for index, own in self.indices.items()
        }

    def questions(self) -> list[Json]:
        """For _cluster/allocation/explain: one started primary of each kind of index."""
        chosen: dict[str, Json] = {}
        for row in self.read("shards"):
            if row["prirep"] == "p" and row["state"] == "STARTED" and row["index"] in self.kinds:
                question = {"index": row["index"], "shard": int(row["shard"]), "primary": True}
                chosen.setdefault(self.kinds[row["index"]], question)
        return list(chosen.values())

    @cached_property
    def eligible(self) -> dict[str, set[str]]:
        """By index: the nodes that it may use. An index that the cluster was not asked about is left out."""

        def permits(decisions: list[Json]) -> bool:
            return all(one["decision"] != "NO" or one["decider"] in PASSING_DECIDERS for one in decisions)

        by_kind: dict[str, set[str]] = defaultdict(set)
        for path in self.folder.glob("explained-*"):
            answer = self.read(path.name)
            if answer["current_state"] != "started":
                continue
            nodes = by_kind[self.kinds[answer["index"]]]
            if permits(answer.get("can_remain_decisions", [])):
                nodes.add(answer["current_node"]["name"])
            for other in answer.get("node_allocation_decisions", []):
                if permits(other.get("deciders", [])):
                    nodes.add(other["node_name"])
        return {index: by_kind[kind] for index, kind in self.kinds.items() if kind in by_kind}

    def failed_shards(self) -> set[str]:
        """Those with a replica that has failed to start. The cluster refuses it until told to retry."""
        rows = [row for row in self.read("failures") if row["unassigned.reason"] == "ALLOCATION_FAILED"]
        return {f"{row['index']}/{row['shard']}" for row in rows if row["state"] == "UNASSIGNED"}

    def refuse_unknown_limits(self) -> None:
        """Their deciders count in ways that the problem does not."""
        owners = {"the cluster": self.settings, **{f"index '{name}'": own for name, own in self.indices.items()}}
        for owner, settings in owners.items():
            for key, value in settings.items():
                is_limit = re.fullmatch(r"(cluster|index)\.routing\.allocation\.total_.+_shards_per_node", key)
                if is_limit and int(value) > 0:
                    raise UnplannableError(f"{owner} sets {key}, which this recipe cannot plan for")
        provisioned = int(self.allocation("load_awareness.provisioned_capacity") or 0)
        if provisioned > sum(map(self.counts_as_zone, self.nodes)):
            raise UnplannableError(
                "there are fewer nodes than cluster.routing.allocation.load_awareness.provisioned_capacity, "
                "which limits their shards in a way that this recipe cannot plan for"
            )
