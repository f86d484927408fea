"""What `properties` and `ahpcheck` may use of refimpl besides its public names.

They import no other module of refimpl, which import-linter enforces. These names are not public,
and may change in any release.
"""

from refimpl.beyond.revising import revisions
from refimpl.beyond.scales import parse_scale
from refimpl.beyond.witnesses import dominate_step
from refimpl.exact.convert.float_warnings import watching_floats
from refimpl.exact.convert.rationals import MAX_DIGITS, height, simplest_between, to_fraction
from refimpl.exact.real import enclosures
from refimpl.graph import strong_components
from refimpl.matrices import (
    MAX_SIZE,
    MatrixLike,
    Pair,
    WeightsLike,
    as_matrix,
    checked,
    pairs,
    positive,
    replaced,
    to_text,
    trusted_matrix,
    trusted_weights,
    vertex_pair,
)
from refimpl.perron import RANDOM_INDEX

__all__ = [
    "MAX_DIGITS",
    "MAX_SIZE",
    "RANDOM_INDEX",
    "MatrixLike",
    "Pair",
    "WeightsLike",
    "as_matrix",
    "checked",
    "dominate_step",
    "enclosures",
    "height",
    "pairs",
    "parse_scale",
    "positive",
    "replaced",
    "revisions",
    "simplest_between",
    "strong_components",
    "to_fraction",
    "to_text",
    "trusted_matrix",
    "trusted_weights",
    "vertex_pair",
    "watching_floats",
]
