"""The YAML files of R's `ahp` package: a tree of nodes, each with its deciders' preferences."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ahpcheck.reading.cells import read_cell
from ahpcheck.reading.grid import name_lines
from ahpcheck.reading.judgements import Square
from ahpcheck.reading.tables.triples import Triple, item_labels, listed_square
from ahpcheck.text import first_few

if TYPE_CHECKING:
    from ahpcheck.reading.formats.yaml_text import Document, Node

_OTHER_KINDS = {"pairwiseFunction", "preferenceFunction", "score", "scoreFunction", "priority"}


def read_model(text: str) -> tuple[list[Square], list[str]]:
    """Return a square for each node and decider, and notes. Any other text gives none."""
    keys = set(re.findall(r"(?:^|[{,])[ \t]*+(Goal|Version|preferences|pairwise):", text, re.M))
    if "preferences" not in keys or len(keys) < 2:
        return [], []
    from ahpcheck.reading.formats.yaml_text import Document

    model = _Model(Document(text))
    squares = list(model.squares(model.document.root, "Goal", 0))
    return squares, model.notes(squares)


class _Model:
    def __init__(self, document: "Document") -> None:
        self.document = document
        self.barren: set[Node] = set()  # nodes with no preferences, however often they are aliased
        self.names: Counter[str] = Counter()
        self.skipped: list[str] = []
        self.weighted = False

    def squares(self, node: "Node", name: str, depth: int) -> Iterator[Square]:
        if node in self.barren:
            return
        self.document.visit(node, depth)
        entries, seen = self.document.entries(node), self.names.total() + len(self.skipped)
        if depth <= 1 and "name" in entries:
            name = self.document.text(entries["name"]) or name
        self.weighted |= "decision-makers" in entries
        if "preferences" in entries:
            yield from self._preferences(entries, name)
        self.skipped += [name] * ("preferenceFunction" in entries)
        below = [*entries.items(), *((name, item) for item in self.document.items(node))]
        for key, child in below:
            if key != "preferences":
                yield from self.squares(child, key, depth + 1)
        if seen == self.names.total() + len(self.skipped):
            self.barren.add(node)

    def _preferences(self, entries: dict[str, "Node"], name: str) -> Iterator[Square]:
        self.names[name] += 1
        block = name if self.names[name] == 1 else f"{name} ({self.names[name]})"
        preferences = entries["preferences"]
        deciders = self.document.entries(preferences)
        if not deciders or deciders.keys() & {"pairwise", *_OTHER_KINDS}:
            deciders = {"": preferences}
        lists = {}
        for decider, node in deciders.items():
            rows = self.document.items(self.document.entries(node).get("pairwise", node))
            if rows:
                lists[decider] = rows
            else:
                self.skipped.append(f"{name} ({decider})" if decider else name)
        triples = {decider: list(map(self._triple, rows)) for decider, rows in lists.items()}
        children = self.document.entries(entries["children"]) if "children" in entries else {}
        named = [triple for given in triples.values() for triple in given if triple]
        labels = item_labels(named, f"the node {name!r}", [read_cell(key).text for key in children])
        for decider, rows in lists.items():
            self.document.spend(len(labels) ** 2 // 4)
            lines = [row.start_mark.line + 1 for row in rows]
            bad = [line for line, x in zip(lines, triples[decider], strict=True) if not x]
            square = listed_square(
                name_lines(range(min(lines), max(lines) + 1)),
                labels,
                [] if bad else list(filter(None, triples[decider])),
                f"line {bad[0]} is not of the form [first, second, judgement]" if bad else None,
            )
            title = f"{decider}: {block}" if decider else block
            yield square.named(title, decider or None, block)

    def _triple(self, row: "Node") -> Triple | None:
        texts = list(map(self.document.text, self.document.items(row)))
        if len(texts) != 3 or not (texts[0] and texts[1]):
            return None
        first, second, value = map(read_cell, texts)
        place = f"3 of line {row.start_mark.line + 1}"
        return Triple(first.text, second.text, value, place)

    def notes(self, squares: list[Square]) -> list[str]:
        notes = []
        if self.skipped:
            notes.append(f"Passed over, with no list of judgements: {first_few(self.skipped, 8)}.")
        if len({square.block for square in squares}) > 1:
            notes.append("Each node is judged alone: the hierarchy is not combined.")
        if self.weighted:
            notes.append("The weights under decision-makers were not used.")
        return notes
