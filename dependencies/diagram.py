"""Shows a chain of dependencies as a small tree. The table beside the tree has every row."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dependencies.risks import DEPENDS
from dependencies.rows import Row
from incidents.models import IncidentAccess

BRANCHES = 4
TREES = 3


@dataclass
class Node:
    # A root stands for the source incident and has no row. Every other node has a row.
    source: IncidentAccess
    row: Row | None = None
    children: list["Node"] = field(default_factory=list)
    left_out: int = 0


def trees_of(rows: Sequence[Row]) -> list[Node]:
    """Returns a tree for each source incident, with its most pressing branches."""
    roots: dict[int, Node] = {}
    nodes: dict[tuple[int, int], Node] = {}
    chained = [row for row in rows if row.risk.reason == DEPENDS]
    for row in sorted(chained, key=lambda each: len(each.risk.chain)):
        risk = row.risk
        source = risk.source
        if risk.parent:
            parent = nodes.get((source.pk, risk.parent.link.key))
        else:
            parent = roots.setdefault(source.pk, Node(source))
        if parent is None:
            continue
        if len(parent.children) < BRANCHES:
            nodes[source.pk, risk.link.key] = Node(source, row)
            parent.children.append(nodes[source.pk, risk.link.key])
        else:
            parent.left_out += 1
    return list(roots.values())[:TREES]
