"""Tell a file's format from its content, and offer the ways to lay it out as grids."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ahpcheck.files import read_bytes
from ahpcheck.reading.cells import shortened
from ahpcheck.reading.formats import delimited, json_text, pasted_code, workbook
from ahpcheck.reading.formats.decoding import decode
from ahpcheck.reading.formats.name_lists import labelled
from ahpcheck.reading.grid import Grid
from refimpl import InputError, LimitError

MAX_BYTES = 4 * 2**20

Source = str | os.PathLike[str] | bytes | BinaryIO


def load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        return read_bytes(Path(source), MAX_BYTES)
    data = source if isinstance(source, bytes) else source.read(MAX_BYTES + 1)
    if not isinstance(data, bytes):
        raise InputError("open the file in binary mode, or give its path")
    if len(data) > MAX_BYTES:
        raise LimitError(f"the input is larger than the limit of {MAX_BYTES // 2**20} MiB")
    return data


class Content(NamedTuple):
    """A workbook's sheets, or else a text and the notes on its decoding."""

    text: str = ""
    notes: Sequence[str] = ()
    sheets: list[Grid] | None = None

    def layouts(self) -> Iterator[list[Grid]]:
        """Yield the candidate layouts, each a list of grids."""
        return _text_layouts(self.text) if self.sheets is None else iter([self.sheets])


def content(data: bytes, sheet: str | None, encoding: str | None) -> Content:
    if data.startswith(workbook.SIGNATURES):
        return Content(sheets=workbook.sheets(data, sheet))
    if sheet is not None:
        raise InputError("only a workbook has sheets")
    text, notes = decode(data, encoding)
    if re.search(r"(?m)\bgetTopNet\b|\breadAllCompares\b|^make(?:Cluster|Node) \$", text):
        raise InputError(
            "this is a SuperDecisions model, which is not supported. Its comparison matrices can "
            "be checked if you write them out as tables"
        )
    text = re.sub(r"(?m)^(```[\w+-]*|//.*) *$", "", text)  # fences of code, and JSON's comments
    if not text.strip():
        raise InputError("the input is empty")
    return Content(shortened(text), notes)


def _text_layouts(text: str) -> Iterator[list[Grid]]:
    if text.lstrip().startswith(("[", "{")):
        try:
            yield labelled(json_text.tables(json_text.parse(text)))
            return
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            if text.lstrip().startswith(('{"', "{\n", "{ ")) and "\n{" not in text:
                raise InputError(f"the file is not valid JSON: {error}") from None
    if "&" in text and any(mark in text for mark in ("\\\\", "\\cr", "\\begin{")):
        yield labelled(pasted_code.latex(text))
    if "[" in text or "(" in text:
        yield labelled(pasted_code.bracketed(text))
    yield from ([grid] for grid in delimited.splittings(text))
