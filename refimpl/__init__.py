"""An exact reference implementation of R. Fernandes, "Condensation of the digraph associated
with a reciprocal matrix and a vector".

>>> matrix = ReciprocalMatrix.from_upper(["1.2", 4, 9, 7, 5, 4])
>>> weights = perron_vector(matrix)
>>> is_efficient(matrix, weights)
False
>>> condensation(matrix, weights).components
((1, 2, 3), (0,))

The paper's Section 2 is in `matrices`, `graph` and `perron`, and its Sections 4, 5 and 6 are
`perturbation`, `extension` and `repairing`. The rest is in `beyond`.

Vertices count from 0. The public interface is the names in `__all__` and the module `plain`, a
reference on one page. The other modules are not public.
"""

from refimpl import plain as plain
from refimpl.beyond.efficient_set import Cone, efficient_cones, ratio_bounds
from refimpl.beyond.revising import Revision, revise
from refimpl.beyond.weightings import (
    aggregate,
    column_average,
    consistency_index,
    dominant_eigenvector,
    geometric_mean,
    left_vector,
    ranking,
    root,
)
from refimpl.beyond.witnesses import dominate, dominates, hamiltonian_cycle
from refimpl.errors import InputError, LimitError, RoundingWarning, UndecidedError
from refimpl.exact.real import Number, Real, to_decimal
from refimpl.extension import Extension, extend
from refimpl.graph import Condensation, Digraph, condensation, digraph, is_efficient
from refimpl.matrices import ReciprocalMatrix, Weights
from refimpl.perron import consistency_ratio, is_consistent, perron_root, perron_vector
from refimpl.perturbation import ClosestPerturbation, closest_perturbation, perturb
from refimpl.repairing import Repair, RepairStep, repair, repair_step

__all__ = [
    "ClosestPerturbation",
    "Condensation",
    "Cone",
    "Digraph",
    "Extension",
    "InputError",
    "LimitError",
    "Number",
    "Real",
    "ReciprocalMatrix",
    "Repair",
    "RepairStep",
    "Revision",
    "RoundingWarning",
    "UndecidedError",
    "Weights",
    "aggregate",
    "closest_perturbation",
    "column_average",
    "condensation",
    "consistency_index",
    "consistency_ratio",
    "digraph",
    "dominant_eigenvector",
    "dominate",
    "dominates",
    "efficient_cones",
    "extend",
    "geometric_mean",
    "hamiltonian_cycle",
    "is_consistent",
    "is_efficient",
    "left_vector",
    "perron_root",
    "perron_vector",
    "perturb",
    "ranking",
    "ratio_bounds",
    "repair",
    "repair_step",
    "revise",
    "root",
    "to_decimal",
]
