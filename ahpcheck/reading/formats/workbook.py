"""XLSX, XLS and ODS workbooks."""

import json
import math
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from ahpcheck.reading.cells import Cell, Kind, read_cell, shortened
from ahpcheck.reading.grid import MAX_CELLS, Grid
from refimpl import InputError, LimitError
from refimpl.internal import height

MAX_SECONDS = 30
SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def sheets(data: bytes, wanted: str | None) -> list[Grid]:
    """Return every sheet, or the one wanted. A formula counts as its cached value."""
    script = str(Path(__file__).with_name("workbook_process.py"))
    command = [sys.executable, "-P", script, str(MAX_CELLS), json.dumps(wanted)]
    try:
        process = subprocess.run(command, input=data, capture_output=True, timeout=MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise LimitError(f"the workbook was not read within {MAX_SECONDS} s") from None
    if process.returncode:
        raise InputError("the workbook is damaged, or its cells lie too far apart to fit in memory")
    result = json.loads(process.stdout)
    if "sheets" not in result:
        raise LimitError(result["limit"]) if "limit" in result else InputError(result["error"])
    stored = result["sheets"].items()
    grids = (Grid.of(((k, [*map(_cell, row)]) for k, row in rows), name) for name, rows in stored)
    return [replace(grid, blank=result["blank"]) for grid in grids]


@lru_cache(maxsize=4096, typed=True)
def _cell(value: object) -> Cell:
    """Read a stored value. That of =1/3 is a third again, though some programs keep 15 digits."""
    if isinstance(value, float) and abs(value) < 1e15:
        fraction = Fraction(value).limit_denominator(10**4)
        if value.is_integer():
            return read_cell(str(fraction))
        if len(repr(value)) > 13 and math.isclose(fraction, value, rel_tol=5e-15):
            text = str(fraction) if height(fraction) < 20 else f"{value:.7g}"
            return Cell(text, Kind.NUMBER, fraction, computed=True)
    return read_cell(shortened(str(value)))
