"""Prepare users' text for a terminal, a page or a drawing."""

import codecs
import re
import unicodedata
from collections.abc import Sequence

# Controls, line and paragraph separators, direction overrides, surrogates and XML's non-characters.
_ACTIVE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)

PLAIN_SIGNS = "ahpcheck-plain-signs"
"""An error handler for streams: it spells our signs in ASCII, and escapes any other character."""

_SPELLINGS = {
    **{"→": "->", "↔": "<->", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!=", "±": "+-"},
    **{"×": "x", "·": "*", "÷": "/", "…": "...", "′": "'", "─": "-", "√": "sqrt "},
}


def printable(text: str) -> str:
    r"""Spell out the characters that would move the cursor, recolour or reorder text.

    >>> print(printable("价格\x1b[2J"))
    价格\x1b[2J
    """
    return _ACTIVE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(number: int, noun: str, plural: str = "") -> str:
    """Write a number with its noun.

    >>> counted(1, "claim"), counted(1200, "claim"), counted(0, "matrix", "matrices")
    ('1 claim', '1,200 claims', '0 matrices')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def first_few(items: Sequence[str], most: int, separator: str = ", ") -> str:
    """Join a list that may be too long to print.

    >>> first_few("abcde", 2)
    'a, b, and 3 more'
    """
    rest = [f"and {len(items) - most} more"] if len(items) > most else []
    return separator.join([*items[:most], *rest])


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    tag = unicodedata.decomposition(character).partition(" ")[0]
    if tag in ("<sub>", "<super>"):
        character = "^" * (tag == "<super>") + unicodedata.normalize("NFKC", character)
    spelt = "".join(_SPELLINGS.get(c, c) for c in character)
    return spelt.encode("ascii", "backslashreplace").decode(), error.start + 1


codecs.register_error(PLAIN_SIGNS, _spell)
