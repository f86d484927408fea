"""The YAML files of R's `ahp` package: a tree of nodes, each with its deciders' preferences."""

from collections import Counter
from collections.abc import Iterator

import yaml
from yaml import Node

from ahpcheck.reading.cells import read_cell
from ahpcheck.reading.grid import name_lines
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.tables.triples import Triple, item_labels, listed_square
from ahpcheck.text import first_few
from refimpl import InputError, LimitError

MAX_DEPTH = 100
MAX_STEPS = 500_000
"""Most nodes that a document may have, and most that may be visited by way of its aliases."""

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "tag:yaml.org,2002:merge"
_OTHER_KINDS = {"pairwiseFunction", "preferenceFunction", "score", "scoreFunction", "priority"}


def read_model(text: str) -> tuple[list[Square], list[str]] | None:
    """Return a square for each node and decider, and notes, if there is any such square."""
    model = _Model(text)
    squares, notes = list(model.squares(model.root, "Goal", 0)), []
    if model.skipped:
        notes.append(f"Passed over, with no list of judgements: {first_few(model.skipped, 8)}.")
    if len({square.reading.block for square in squares}) > 1:
        notes.append("Each node is judged alone: the hierarchy is not combined.")
    if model.weighted:
        notes.append("The weights under decision-makers were not used.")
    return (squares, notes) if squares else None


class _Document:
    """Nothing is constructed, so a scalar stays as typed, and an alias stays one shared node."""

    def __init__(self, text: str) -> None:
        self._steps = 0
        self._entries: dict[Node, dict[str, Node]] = {}
        try:
            depth = 0
            for event in yaml.parse(text, _LOADER):  # composing recurses, and parsing does not
                depth += isinstance(event, yaml.CollectionStartEvent)
                depth -= isinstance(event, yaml.CollectionEndEvent)
                self.visit(event, depth)
            self._steps = 0
            self.root = yaml.compose(text, _LOADER) or yaml.MappingNode("", [])
        except yaml.MarkedYAMLError as error:
            line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
            raise InputError(f"the file is not valid YAML{line}: {error.problem}") from None
        except (yaml.YAMLError, UnicodeError) as error:
            raise InputError(f"the file is not valid YAML: {str(error).splitlines()[0]}") from None

    def visit(self, node: Node | yaml.Event, depth: int) -> None:
        self.spend(1)
        if depth > MAX_DEPTH:
            line = f"line {node.start_mark.line + 1}: " if node.start_mark else ""
            cause = f"the YAML nests past the limit of {MAX_DEPTH} levels, or an alias holds itself"
            raise LimitError(line + cause)

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise LimitError(f"the YAML expands past the limit of {MAX_STEPS:,} values")

    def text(self, node: Node) -> str:
        """Return a scalar's text, or sketch a collection."""
        if isinstance(node, yaml.ScalarNode):
            return str(node.value)[:5000]
        terms = (x.value[:20] if isinstance(x.value, str) else "…" for x in self.items(node)[:5])
        return f"[{', '.join(terms)}]"

    def items(self, node: Node) -> list[Node]:
        items: list[Node] = node.value if isinstance(node, yaml.SequenceNode) else []
        self.spend(len(items))
        return items

    def entries(self, node: Node, depth: int = 0) -> dict[str, Node]:
        """Return a mapping's entries, with those that its merge keys bring in."""
        if isinstance(node, yaml.MappingNode) and node not in self._entries:
            self.visit(node, depth)
            own, merged = dict[str, Node](), dict[str, Node]()
            for key, value in node.value:
                if key.tag == _MERGE:
                    for source in self.items(value) or [value]:
                        merged = self.entries(source, depth + 1) | merged
                        self.spend(len(merged))
                elif (name := self.text(key)) in own:
                    line = key.start_mark.line + 1
                    raise InputError(f"line {line}: the YAML key {name[:40]!r} is given twice")
                else:
                    own[name] = value
            self._entries[node] = merged | own
        self.spend(len(entries := self._entries.get(node, {})))
        return entries


class _Model(_Document):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.barren: set[Node] = set()  # nodes with no preferences, however often they are aliased
        self.names: Counter[str] = Counter()
        self.skipped: list[str] = []
        self.weighted = False

    def squares(self, node: Node, name: str, depth: int) -> Iterator[Square]:
        if node in self.barren:
            return
        self.visit(node, depth)
        entries, seen = self.entries(node), self.names.total() + len(self.skipped)
        if depth <= 1 and "name" in entries:
            name = self.text(entries["name"]) or name
        self.weighted |= "decision-makers" in entries
        if "preferences" in entries:
            yield from self._preferences(entries, name)
        self.skipped += [name] * ("preferenceFunction" in entries)
        below = [*entries.items(), *((name, item) for item in self.items(node))]
        for key, child in below:
            if key != "preferences":
                yield from self.squares(child, key, depth + 1)
        if seen == self.names.total() + len(self.skipped):
            self.barren.add(node)

    def _preferences(self, entries: dict[str, Node], name: str) -> Iterator[Square]:
        self.names[name] += 1
        block = name if self.names[name] == 1 else f"{name} ({self.names[name]})"
        deciders = self.entries(entries["preferences"])
        if not deciders or deciders.keys() & {"pairwise", *_OTHER_KINDS}:
            deciders = {"": entries["preferences"]}
        lists = {}
        for decider, node in deciders.items():
            if rows := self.items(self.entries(node).get("pairwise", node)):
                lists[decider] = rows
            else:
                self.skipped.append(f"{name} ({decider})" if decider else name)
        triples = {decider: list(map(self._triple, rows)) for decider, rows in lists.items()}
        children = self.entries(entries["children"]) if "children" in entries else {}
        named = [x for given in triples.values() for triple in given if triple for x in triple[:2]]
        labels = item_labels([*named, *(read_cell(x).text for x in children)], f"the node {name!r}")
        for decider, rows in lists.items():
            self.spend(len(labels) ** 2 // 4)
            lines = [row.start_mark.line + 1 for row in rows]
            bad = [line for line, x in zip(lines, triples[decider], strict=True) if not x]
            where = name_lines(range(min(lines), max(lines) + 1))
            error = f"line {bad[0]} is not of the form [first, second, judgement]" if bad else None
            title = f"{decider}: {block}" if decider else block
            reading = Reading(where, labels, None, (), error, title, decider or None, block)
            yield listed_square(reading, [] if bad else list(filter(None, triples[decider])))

    def _triple(self, row: Node) -> Triple | None:
        texts = list(map(self.text, self.items(row)))
        if len(texts) != 3 or not (texts[0] and texts[1]):
            return None
        first, second, value = map(read_cell, texts)
        return Triple(first.text, second.text, value, f"3 of line {row.start_mark.line + 1}")
