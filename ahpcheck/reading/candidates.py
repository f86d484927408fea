"""What a recogniser proposes: a table, the cells that it claims, and its evidence."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property

from ahpcheck.reading.grid import Area
from ahpcheck.reading.judgements import Square


class Evidence(IntEnum):
    """What shows that a table holds judgements, weakest first. From RECIPROCAL up it is sure."""

    NONE = auto()  # never judged
    SHAPE = auto()  # read only if it stands alone in its file
    PARTIAL = auto()  # matching labels or typed numbers, not both: judged unless another is sure
    RECIPROCAL = auto()  # most pairs agree with their mirrors, or one named half is typed
    LABELS = auto()  # the same items name both sides, and the numbers are typed or reciprocal
    UNMISTAKABLE = auto()  # no other table has its form, as when headings close triangles


@dataclass(frozen=True, eq=False)
class Candidate:
    area: Area
    evidence: Evidence
    squares: Sequence[Square] = ()
    """Its matrices. A survey has many, and a form that we do not read has none."""
    doubt: str = "too little shows that it holds judgements"
    """What a note will say, if it is not judged."""
    position: int = 0
    """Its turn among the candidates of its grid, when they are listed."""

    @cached_property
    def explained(self) -> int:
        """Count the pairs that fit, less the flaws. Of a long survey, the start is enough."""
        return sum(max(s.fitting - s.misfitting - s.bad_cells, 0) for s in self.squares[:200])

    @property
    def name(self) -> str:
        title = self.squares[0].reading.title if len(self.squares) == 1 else ""
        return f"{title} at {self.area.where}" if title else self.area.where
