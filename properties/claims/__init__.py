"""Every claim, once, in the order of the report."""

import difflib
from importlib import import_module

from properties.claims.model import Claim, Kind
from refimpl import InputError

_PAPER = "preliminaries", "structure", "perturbation", "extension", "repairing", "examples"
_BEYOND = "beyond", "literature", "revising", "reference"
_MODULES = [import_module(f"{__name__}.{name}") for name in (*_PAPER, *_BEYOND)]
_FOUND = [x for module in _MODULES for x in vars(module).values() if isinstance(x, Claim)]

CLAIMS = {claim.id: claim for kind in Kind for claim in _FOUND if claim.kind is kind}


def find_claim(name: str) -> Claim:
    """Look a claim up by its id."""
    if name not in CLAIMS:
        near = "".join(f" Did you mean {n}?" for n in difflib.get_close_matches(name, CLAIMS, 1))
        raise InputError(f"no claim is called {name!r}.{near} `ahpcheck verify --list` names all")
    return CLAIMS[name]
