"""The digraph, grouped by component, as SVG and as DOT."""

import math
from collections.abc import Collection, Sequence
from itertools import combinations
from typing import Any

from rich.cells import cell_len, chop_cells

from ahpcheck.report.findings import MAX_DRAWN, Findings, Outline
from ahpcheck.report.templates import render
from ahpcheck.report.wording import isolated
from ahpcheck.text import printable
from refimpl import LimitError, UndecidedError
from refimpl.internal import Pair

_NODE, _LINE, _CHARACTER, _TITLE, _PAD, _GAP = 14, 18, 8.4, 100, 16, 34
"""In pixels: a node's radius, a line's height, two widths of text, the room in and round a box."""
_WRAP = 34
"""Narrow characters in one line of a label."""

Point = tuple[float, float]


def svg(found: Findings, labels: Sequence[str]) -> str:
    """Draw one box for each component, from the source down, with labels beside numbered nodes."""
    if len(labels) > MAX_DRAWN:
        raise LimitError(
            f"a drawing has at most {MAX_DRAWN} items, but the matrix has {len(labels)}"
        )
    digraph, cycles = _outline(found)
    fix = found.fix and found.fix.pair
    wrapped = [
        [] if label == str(i + 1) else _wrap(printable(label)) for i, label in enumerate(labels)
    ]
    legend = max([_TITLE, *(_pixels(line) for lines in wrapped for line in lines)])
    widest = _radius(max(map(len, cycles)))
    width = max(3 * _PAD + 30 + legend + 2 * (widest + _NODE), 300)
    boxes, arcs, at, top = [], [], dict[int, Point](), 2.0
    for k, cycle in enumerate(cycles):
        part, radius = sorted(cycle), _radius(len(cycle))
        text = [
            (i + 1 if m == 0 else "", isolated(line))
            for i in part
            for m, line in enumerate(wrapped[i])
        ]
        height = 2 * _PAD + max(2 * (radius + _NODE), _LINE * (len(text) + 1))
        # The ends of the fixing arc face the right margin, where it runs.
        first = next((m for m, i in enumerate(cycle) if i in (fix or ())), 0)
        for m, i in enumerate(cycle):
            angle = 2 * math.pi * (m - first) / len(cycle)
            x = width - _PAD - _NODE - widest + radius * math.cos(angle)
            at[i] = x, top + height / 2 + radius * math.sin(angle)
        title = _role(k, len(cycles))
        boxes.append({"top": top, "height": height, "title": title, "text": text})
        arcs += _arcs(digraph, cycle, at)
        top += height + _GAP
    return render(
        "digraph.svg", width=width, bottom=top - _GAP, boxes=boxes, nodes=at, arcs=arcs, fix=fix,
        labels=list(map(printable, labels)), node=_NODE, line=_LINE, pad=_PAD, gap=_GAP,
    )  # fmt: skip


def dot(found: Findings, labels: Sequence[str]) -> str:
    """Write every arc for Graphviz, with a cluster for each component."""
    arcs, cycles = _outline(found)
    components = list(map(sorted, cycles))
    lines = ["digraph {", '  node [shape=box, style=rounded, fontname="sans-serif"]']
    for k, part in enumerate(components):
        lines += [f"  subgraph cluster_{k} {{", f'    label="{_role(k, len(components))}"']
        lines += [*(f"    {i} [label={_quoted(labels[i])}]" for i in part), "  }"]
    for i, j in sorted(arcs):
        if i < j or (j, i) not in arcs:
            lines.append(f"  {i} -> {j}" + (" [dir=both]" if (j, i) in arcs else ""))
    if found.fix:
        i, j = found.fix.pair
        lines.append(f'  {j} -> {i} [label="fix", color=red, style=dashed, constraint=false]')
    return "\n".join([*lines, "}\n"])


def _role(k: int, count: int) -> str:
    ends = {0: "overvalued (source)", count - 1: "undervalued (sink)"}
    return "one component" if count == 1 else ends.get(k, "between")


def _pixels(line: str) -> float:
    """Estimate a line's width, in a font that is not known."""
    capitals, widest = sum(map(str.isupper, line)), sum(c in "MWmw@%ЖМШЩЮжмшщю" for c in line)
    return _CHARACTER * (cell_len(line) + 0.3 * capitals + 0.6 * widest)


def _radius(size: int) -> float:
    return 0 if size == 1 else 22 + 10 * size


def _outline(found: Findings) -> Outline:
    if found.outline is None:
        reason = found.undecided.get("outline", "it needs the verdict")
        raise UndecidedError(f"the drawing is undecided: {reason}")
    return found.outline


def _arcs(
    digraph: Collection[Pair], cycle: Sequence[int], at: dict[int, Point]
) -> list[dict[str, Any]]:
    edge: set[Pair] = set(zip(cycle, [*cycle[1:], cycle[0]], strict=True))
    arcs = []
    for i, j in combinations(sorted(cycle), 2):
        (x, y), (u, v) = (at[j], at[i]) if (j, i) in digraph else (at[i], at[j])
        step = (_NODE + 2) / math.dist((x, y), (u, v))
        dx, dy = (u - x) * step, (v - y) * step
        tie, on_cycle = (i, j) in digraph and (j, i) in digraph, bool(edge & {(i, j), (j, i)})
        arcs.append({"ends": (x + dx, y + dy, u - dx, v - dy), "tie": tie, "cycle": on_cycle})
    return sorted(arcs, key=lambda arc: arc["cycle"])


def _wrap(label: str) -> list[str]:
    lines = [""]
    for word in (piece for whole in label.split() for piece in chop_cells(whole, _WRAP)):
        if cell_len(f"{lines[-1]} {word}".strip()) > _WRAP:
            lines.append("")
        lines[-1] = f"{lines[-1]} {word}".strip()
    return lines if len(lines) <= 6 else [*lines[:5], lines[5] + "…"]


def _quoted(label: str) -> str:
    lines = _wrap(printable(label))
    escaped = (x.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for x in lines)
    return '"' + "\\n".join(escaped) + '"'
