"""The one check for each kind of option that several commands take."""

import re

from refimpl import InputError

_MAX_SECONDS = 10**9


def check_seconds(option: str, seconds: float | None) -> None:
    """Refuse a time that is not positive and finite. None stands for an option not given."""
    if seconds is not None and not 0 < seconds < _MAX_SECONDS:
        raise InputError(f"{option} is {seconds:g}, but must be above 0 and below 1e9 seconds")


def parse_sizes(text: str, largest: int) -> range:
    """Read one size or a range of them.

    >>> parse_sizes("4-8", 30), parse_sizes("5", 30)
    (range(4, 9), range(5, 6))
    """
    match = re.fullmatch(r"\s*([0-9]{1,6})\s*(?:-\s*([0-9]{1,6})\s*)?", text)
    if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]) <= largest:
        raise InputError(f"sizes must be like 5 or 4-8, from 1 to {largest}, not {text!r}")
    return range(int(match[1]), int(match[2] or match[1]) + 1)
