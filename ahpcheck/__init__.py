"""Exact efficiency verdicts for AHP weight vectors: all of `refimpl`, and the tools' own names.

The names in `__all__` are the public interface. Of the modules, only `ahpcheck.oracle` is public.
Each name is imported on first use, so that the command can handle Ctrl-C before NumPy loads.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.3.0"

if TYPE_CHECKING:
    from ahpcheck.census.stack import perron_profiles as perron_profiles
    from ahpcheck.reading.judgements import Reading as Reading
    from ahpcheck.reading.matrices import read_matrices as read_matrices
    from refimpl import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        homes = {
            "Reading": "ahpcheck.reading.judgements",
            "perron_profiles": "ahpcheck.census.stack",
            "read_matrices": "ahpcheck.reading.matrices",
        } | dict.fromkeys(import_module("refimpl").__all__, "refimpl")
        if name == "__all__":
            return list(homes)
        if name not in homes:
            raise AttributeError(f"module 'ahpcheck' has no attribute {name!r}")
        globals()[name] = getattr(import_module(homes[name]), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
