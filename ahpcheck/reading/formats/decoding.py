"""Bytes to text."""

from refimpl import InputError

# UTF-32 comes before UTF-16, whose byte order mark is the start of its own.
_MARKED = "utf-8-sig", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"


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
        text = data.decode(errors="replace")  # it may be UTF-8 but for a stray byte
        if sum(not character.isascii() for character in text) <= 2 * text.count("\ufffd"):
            name, text = "Windows-1252", data.decode("cp1252", errors="replace")
        notes = [f"The file was read as {name}: if labels look wrong, give --encoding."]
    if "\0" in text:
        raise InputError("the file is neither text nor a workbook")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), notes


def _marked(data: bytes) -> str | None:
    for name in _MARKED:
        if data.startswith("\ufeff".encode(name.removesuffix("-sig"))):
            return name
    # Without a mark, UTF-16 shows in the zero bytes of its digits.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if 8 * (even + odd) > len(data):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
