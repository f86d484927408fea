"""Find the pairs that a survey's headings name, and sort them into blocks of questions.

A name may hold the separator, and a heading may wrap its pair in a question, so one heading can be
split in many ways. The right splits are those that close triangles: A–B, A–C and B–C.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice
from operator import attrgetter

_VERSUS = r"vs|versus|v/s|compared[ _.](?:to|with)"
_JOINING = "against|over|than|to|with|or|and|v|x|oder|gegen|contr[ae]|ou|o|y|e|atau|dan|veya|или|и"
_MARKS = r"(?!(?<=\d)[./:]\d)[-–—_./:×↔]{1,3}"
_SEPARATORS = (
    re.compile(rf"[ _.-]{{1,3}}(?:({_VERSUS})|{_JOINING})[ _.-]{{1,3}}", re.IGNORECASE),
    re.compile(rf" ?(?:<?[-=]?>|{_MARKS}|相对于|[对與与と対]|(?<=[^ -~])vs) ?"),
)
DIGITS = re.compile(r"\d+")
_STARTS = re.compile(r"(?<![^\W_])[^\s_]")
_ENDS = re.compile(r"[^\s_](?![^\W_])")
_NOT_IN_A_NAME = re.compile(r"[:?\[\]]|^\W|^Q?\d+[a-z]?[.)_ ]|[-.,]$|\bwrt\b", re.IGNORECASE)
_MOST_SEPARATORS, _MOST_WORDS, _MOST_CHARACTERS = 12, 12, 500


@dataclass(frozen=True)
class Question:
    column: int
    first: str
    second: str
    context: str = ""
    """The rest of the heading."""
    separator: str = ""
    versus: bool = False
    """Whether its separator can only mean a comparison."""
    in_triangle: bool = False

    @cached_property
    def pair(self) -> tuple[str, str]:
        return self.first.casefold(), self.second.casefold()

    @property
    def wording(self) -> str:
        """The context, without the question's number."""
        return DIGITS.sub("", self.context)


_Key = Callable[[Question], Hashable]


def triangle_questions(headings: Mapping[int, str]) -> list[Question]:
    """Split each heading whose pair closes a triangle with two others.

    >>> headings = ["age_group", "top_speed_cost", "top_speed_fuel_use", "cost_fuel_use"]
    >>> [question.pair for question in triangle_questions(dict(enumerate(headings)))]
    [('top_speed', 'cost'), ('top_speed', 'fuel_use'), ('cost', 'fuel_use')]
    """
    if len(headings) < 3:
        return []
    counts = Counter[str]()  # of the headings in which a name may stand
    for text in set(headings.values()):
        counts.update({x.casefold() for _, before, after in _sides(text) for x in before + after})
    splits = [
        question
        for column, text in headings.items()
        for question in _splits(column, text, lambda name: counts[name.casefold()] > 1)
    ]
    # Best is a triangle whose three headings are worded and parted alike.
    alike = _triangles(splits, lambda q: (q.wording, q.separator))
    at_all = _triangles(splits, lambda q: None)
    ranked = sorted(at_all, key=lambda q: (alike.get(q, (0, 0)), at_all[q], -len(q.context)))
    best = {question.column: question for question in ranked}
    if len({frozenset(q.pair) for q in best.values() if q.pair[0] != q.pair[1]}) < 3:
        return []
    return [replace(best[column], in_triangle=True) for column in sorted(best)]


def lone_question(column: int, text: str, others: Sequence[Question]) -> Question | None:
    """Split a heading that closes no triangle, as like the others as may be."""
    wordings, names = {q.wording for q in others}, {name for q in others for name in q.pair}

    def merit(q: Question) -> tuple[int, ...]:
        alike = q.wording in wordings, len(names & set(q.pair))
        return q.versus, *alike, ("(" in q.first) == ("(" in q.second), -len(q.context)

    splits = _splits(column, text, lambda name: not _NOT_IN_A_NAME.search(name))
    return max((q for q in splits if q.pair[0] != q.pair[1]), key=merit, default=None)


def may_be_question(text: str) -> bool:
    worded = len(text) < 6 or re.search(r"[^\W\d_]", text)
    parted = len(text) <= _MOST_CHARACTERS and any(s.search(text, 1) for s in _SEPARATORS)
    return bool(worded and parted)


def _sides(text: str) -> Iterator[tuple[re.Match[str], list[str], list[str]]]:
    """Yield each separator, with the names that could end before it and start after it."""
    starts = [match.start() for match in _STARTS.finditer(text)]
    ends = [match.end() for match in _ENDS.finditer(text)]
    words, marks = (list(islice(s.finditer(text, 1), _MOST_SEPARATORS)) for s in _SEPARATORS)
    versus = {k for match in words if match.lastindex for k in range(*match.span())}
    for match in words + [mark for mark in marks if mark.start() not in versus]:
        before = [text[k : match.start()] for k in starts if k < match.start()]
        after = [text[match.end() : k] for k in ends if k > match.end()]
        yield match, before[-_MOST_WORDS:], after[:_MOST_WORDS]


def _splits(column: int, text: str, is_name: Callable[[str], bool]) -> Iterator[Question]:
    for match, before, after in _sides(text):
        seconds = list(filter(is_name, after))
        for first in filter(is_name, before):
            for second in seconds:
                rest = f"{text[: match.start() - len(first)]} {text[match.end() + len(second) :]}"
                yield Question(column, first, second, rest, match[0].strip(), bool(match.lastindex))


def _triangles(splits: list[Question], key: _Key) -> dict[Question, tuple[int, int]]:
    """Rank each split that lies in a triangle of its key: by their count, then by few edges."""
    ranks = {}
    for group in _grouped(splits, key):
        near = _neighbours(group)
        for question in group:
            a, b = (near[name] for name in question.pair)
            if common := len(a & b):
                ranks[question] = (0, 1) if a is b else (common, -len(a) - len(b))
    return ranks


def _neighbours(questions: Iterable[Question]) -> dict[str, set[str]]:
    near = defaultdict(set)
    for a, b in (question.pair for question in questions):
        if a != b:
            near[a].add(b)
            near[b].add(a)
    return near


def _grouped(questions: Iterable[Question], key: _Key) -> list[list[Question]]:
    groups = defaultdict(list)
    for question in questions:
        groups[key(question)].append(question)
    return list(groups.values())


def blocks(questions: Sequence[Question]) -> list[list[Question]]:
    """Group the questions that share items. Part a group only if each part makes a block."""
    near, root = _neighbours(questions), dict[str, str]()
    for name in near:
        waiting = [name]
        while waiting:
            if (item := waiting.pop()) not in root:
                root[item] = name
                waiting += near[item]
    found = []
    for group in _grouped(questions, lambda q: root.get(q.pair[0])):
        ways = [*(_grouped(group, attrgetter(key)) for key in ("context", "wording")), _runs(group)]
        fitting = (way for way in ways if way[1:] and all(_is_block(part, group) for part in way))
        found += next(fitting, [group]) if flaw(group) else [group]
    return sorted(found, key=lambda block: block[0].column)


def _is_block(part: list[Question], group: list[Question]) -> bool:
    size = len(labels(part))
    if size == len(labels(group)):
        return len({question.pair for question in part}) == len(part)
    return size > 2 and not flaw(part)


def _runs(questions: list[Question]) -> list[list[Question]]:
    """Cut the questions, in their order, wherever all pairs of three or more items are done."""
    runs: list[list[Question]] = [[]]
    asked, items = set[tuple[str, str]](), set[str]()
    for question in questions:
        done = len(items) > 2 and 2 * len(asked) == len(items) * (len(items) - 1)
        if done or question.pair in asked:
            runs.append([])
            asked, items = set(), set()
        runs[-1].append(question)
        asked.add(question.pair)
        items.update(question.pair)
    return runs


def labels(questions: Iterable[Question]) -> dict[str, str]:
    """Map each item's name in lower case to its first spelling, in order of appearance."""
    found: dict[str, str] = {}
    for name in (name for question in questions for name in (question.first, question.second)):
        found.setdefault(name.casefold(), name)
    return found


def flaw(block: Sequence[Question]) -> str | None:
    """Say why the questions make no matrix."""
    names, asked = labels(block), Counter(question.pair for question in block)
    for (a, b), count in asked.items():
        if count > 1:
            return f"{names[a]} vs {names[b]} is asked {count} times"
    for a, b in combinations(names, 2):
        if (a, b) not in asked and (b, a) not in asked:
            return f"no heading compares {names[a]} with {names[b]}, and every pair is needed"
    return None
