"""The settings of a census, and how its work is cut into shards."""

import hashlib
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ahpcheck.batch import MAX_ENTRY, Floats
from refimpl import InputError, LimitError, ReciprocalMatrix
from refimpl.internal import pairs, to_text, trusted_matrix

MAX_SIZE, MAX_SAMPLED_SIZE = 7, 30
MAX_MATRICES = 2**62
_SAMPLES_PER_SHARD = 2**15
_CLASSES_PER_SHARD = 2**17
_TRIALS_PER_SHARD = 2**9


@dataclass(frozen=True)
class Trial:
    """A guess to run on each matrix. Its source goes along, as a worker may not have the file."""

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
    scale: tuple[Fraction, ...]
    """In increasing order, and closed under reciprocals."""
    max_cr: Fraction | None = None
    random_index: Fraction | None = None
    sample: int | None = None
    seed: int | None = None
    trial: Trial | None = None

    def __post_init__(self) -> None:
        if self.scale[-1] > MAX_ENTRY:
            raise LimitError("the scale has a value beyond 1e±30")
        if self.size > MAX_SAMPLED_SIZE:
            raise LimitError(f"the size is {self.size}, but the limit is {MAX_SAMPLED_SIZE}")
        if self.matrices > MAX_MATRICES or (self.size > MAX_SIZE and not self.sample):
            raise LimitError(
                f"that is about 1e{math.log10(self.matrices):.0f} matrices of size {self.size}, "
                f"but a census stops at 2^62 matrices and size {MAX_SIZE}: use --sample N"
            )
        if self.max_cr is not None and self.max_cr < 0:
            raise InputError(f"the bound on the consistency ratio is negative: {self.max_cr}")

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
    def max_root(self) -> Fraction | None:
        if self.max_cr is None:
            return None
        return self.size + (self.size - 1) * self.max_cr * (self.random_index or 0)

    @cached_property
    def root_limit(self) -> float:
        """`max_root`, rounded. Whoever compares with it leaves room for that."""
        if self.max_root is None or self.max_root > self.size * self.scale[-1]:
            return math.inf
        return float(self.max_root)

    def matrix(self, digits: tuple[int, ...]) -> ReciprocalMatrix:
        """Turn a column of digits into its matrix."""
        by_rows = (digits[math.comb(j, 2) + i] for i, j in pairs(self.size))
        return trusted_matrix(self.size, (self.scale[len(self.scale) // 2 + d] for d in by_rows))

    def to_json(self) -> dict[str, Any]:
        return {
            "size": self.size,
            "scale": list(map(to_text, self.scale)),
            "max_cr": None if self.max_cr is None else to_text(self.max_cr),
            "random_index": None if self.random_index is None else to_text(self.random_index),
            "sample": self.sample,
            "seed": self.seed,
        }
