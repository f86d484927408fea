"""The settings of a census, and how its work is cut into shards."""

import hashlib
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ahpcheck.batch import Floats
from ahpcheck.guess.family import Family
from refimpl import LimitError, ReciprocalMatrix
from refimpl.internal import pairs, trusted_matrix

MAX_SIZE, MAX_SAMPLED_SIZE = 7, 30
MAX_MATRICES = 2**62
_SAMPLES_PER_SHARD = 2**15
_CLASSES_PER_SHARD = 2**17
_TRIALS_PER_SHARD = 2**9


@dataclass(frozen=True)
class Trial:
    """A guess to try on each matrix. Its source goes along, as a worker may not have the file."""

    name: str
    source: bytes | None
    every_labelling: bool = False
    timeout: float = 10

    @property
    def identity(self) -> str:
        """What a checkpoint knows the guess by. The file may move, but not change."""
        if self.source is None:
            return self.name
        digest = hashlib.sha256(self.source).hexdigest()[:16]
        return f"{self.name.rpartition(':')[2]} in a file with SHA-256 {digest}…"


@dataclass(frozen=True)
class Job:
    """What to count. The shards depend on this alone, and checkpoints rely on how they are cut."""

    size: int
    family: Family
    sample: int | None = None
    seed: int | None = None
    trial: Trial | None = None

    def __post_init__(self) -> None:
        if self.size > MAX_SAMPLED_SIZE:
            raise LimitError(f"the size is {self.size}, but the limit is {MAX_SAMPLED_SIZE}")
        if self.matrices > MAX_MATRICES or (self.size > MAX_SIZE and not self.sample):
            raise LimitError(
                f"that is about 1e{math.log10(self.matrices):.0f} matrices of size {self.size}, "
                f"but a census stops at 2^62 matrices and size {MAX_SIZE}: use --sample N"
            )

    @property
    def scale(self) -> tuple[Fraction, ...]:
        return self.family.scale

    @property
    def timeout(self) -> float:
        return self.trial.timeout if self.trial else math.inf

    @property
    def matrices(self) -> int:
        """How many matrices the census covers, before any bound on consistency."""
        return self.sample or int(len(self.scale) ** math.comb(self.size, 2))

    @property
    def examined(self) -> int:
        """Roughly how many of them are looked at."""
        return self.matrices // math.factorial(self.size) + 1 if self.by_class else self.matrices

    @property
    def by_class(self) -> bool:
        """Whether one matrix stands for its class under permutation."""
        return not (self.sample or (self.trial and self.trial.every_labelling))

    @property
    def per_shard(self) -> int:
        """About how many matrices a shard examines."""
        if self.trial:
            return _TRIALS_PER_SHARD
        return _CLASSES_PER_SHARD if self.by_class else _SAMPLES_PER_SHARD

    @cached_property
    def shards(self) -> int:
        if not self.by_class:
            return -(-self.matrices // self.per_shard)
        base = len(self.scale)
        count = min(self.examined // self.per_shard + 8, base ** math.comb(self.size - 1, 2))
        while math.gcd(count, base) > 1:  # a stride prime to the base deals prefixes evenly
            count -= 1
        return int(count)

    @cached_property
    def floats(self) -> Floats:
        """The scale, rounded."""
        return np.array(self.scale, dtype=float)

    @cached_property
    def root_limit(self) -> float:
        """The greatest Perron root that is counted, rounded. Infinite if all roots are."""
        limit = self.family.max_root(self.size)
        return math.inf if limit is None or limit > self.size * self.scale[-1] else float(limit)

    def matrix(self, digits: tuple[int, ...]) -> ReciprocalMatrix:
        """Turn a column of digits into its matrix."""
        by_rows = (digits[math.comb(j, 2) + i] for i, j in pairs(self.size))
        return trusted_matrix(self.size, (self.scale[len(self.scale) // 2 + d] for d in by_rows))

    def to_json(self) -> dict[str, Any]:
        family = self.family.at_size(self.size).to_json()
        return {"size": self.size, **family, "sample": self.sample, "seed": self.seed}
