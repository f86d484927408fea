"""Bytes to text."""

import codecs

from refimpl import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text with its line ends unified, and a note if the code page was guessed.

    What the bytes themselves show overrides `encoding`.
    """
    notes = []
    name = _marked(data) or encoding or "utf-8"
    try:
        text = data.decode(name)
    except (LookupError, TypeError):
        raise InputError(f"there is no text encoding called {name!r}") from None
    except ValueError as error:
        if name != "utf-8" or encoding:
            raise InputError(f"the file is not valid {name}: {error}") from None
        text = data.decode("cp1252", errors="replace")
        notes = ["The file was read as Windows-1252: if labels look wrong, give --encoding."]
    if "\0" in text:
        raise InputError("the file is neither text nor a workbook")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def _marked(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows in the zero bytes of its digits.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if 8 * (even + odd) > len(data):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
