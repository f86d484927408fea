"""A YAML document as PyYAML's safe loader composes it.

Nothing is constructed, so a scalar stays as it was typed, and an alias stays one shared node.
"""

import yaml
from yaml import Node

from refimpl import InputError, LimitError

__all__ = ["Document", "Node"]

MAX_DEPTH = 100
MAX_STEPS = 500_000
"""Most nodes that a document may have, and most that may be visited by way of its aliases."""

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MERGE = "tag:yaml.org,2002:merge"


class Document:
    def __init__(self, text: str) -> None:
        self._steps = 0
        self._entries: dict[Node, dict[str, Node]] = {}
        try:
            self._check_size(text)
            self.root = yaml.compose(text, _LOADER) or yaml.MappingNode("", [])
        except yaml.MarkedYAMLError as error:
            line = f" at line {error.problem_mark.line + 1}" if error.problem_mark else ""
            raise InputError(f"the file is not valid YAML{line}: {error.problem}") from None
        except (yaml.YAMLError, UnicodeError) as error:
            raise InputError(f"the file is not valid YAML: {str(error).splitlines()[0]}") from None

    def _check_size(self, text: str) -> None:
        """Composing recurses, and parsing does not."""
        depth = 0
        for event in yaml.parse(text, _LOADER):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            self.visit(event, depth)
        self._steps = 0

    def visit(self, node: Node | yaml.Event, depth: int) -> None:
        self.spend(1)
        if depth > MAX_DEPTH:
            line = f"line {node.start_mark.line + 1}: " if node.start_mark else ""
            raise LimitError(
                f"{line}the YAML nests deeper than the limit of {MAX_DEPTH} levels, or an alias "
                "refers to itself"
            )

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise LimitError(
                f"the YAML, with its aliases followed, is past the limit of {MAX_STEPS:,} values"
            )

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
        entries = self._entries.get(node, {})
        self.spend(len(entries))
        return entries
