"""Read a workbook from standard input, and print its sheets as JSON.

A damaged or hostile workbook can make calamine abort or take all memory, so it gets a process of
its own. Arguments: the most cells to return, and as JSON the one sheet that is wanted, or null.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook

MAX_MEMORY = 2**30
MAX_UNPACKED_BYTES = 100 * 2**20
MAX_AREA = 10_000_000

# Calamine gives an error value as an empty cell, so such cells are marked as text for it.
_AS_TEXT = (
    (rb"""(<(?:\w+:)?c\s[^<>]*?\bt=["'])e(?=["'])""", rb"\1str"),
    (
        rb'office:value-type="\w+" office:(?:string-)?value="0?"(?= calcext:value-type="error")',
        b'office:value-type="string"',
    ),
)
_UNCOMPUTED = rb"</f>(?:<v ?/>|<v></v>)?</c>"


def _with_errors_as_text(data: bytes) -> tuple[bytes, str]:
    """Return the workbook, and what can be said of a cell that it gives as empty."""
    unknown = "empty or an error value such as #DIV/0!"
    if not data.startswith(b"PK"):
        return data, unknown
    out, blank = io.BytesIO(), "empty"
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        if sum(entry.file_size for entry in old.infolist()) > MAX_UNPACKED_BYTES:
            raise OverflowError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MiB")
        for entry in old.infolist():
            with old.open(entry) as file:
                part = file.read(entry.file_size)
            for pattern, replacement in _AS_TEXT if entry.filename.endswith(".xml") else ():
                part = re.sub(pattern, replacement, part)
            if entry.filename.endswith("workbook.bin"):
                blank = unknown
            elif re.search(_UNCOMPUTED, part):
                blank = "empty or a formula that was saved without its value"
            new.writestr(entry.filename, part)
    return out.getvalue(), blank


def _read(most: int, wanted: str | None) -> dict[str, Any]:
    data, blank = _with_errors_as_text(sys.stdin.buffer.read())
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names, sheets, area, count = workbook.sheet_names, {}, 0, 0
    if wanted and wanted not in names:
        return {"error": f"there is no sheet {wanted!r}; the sheets are {names}"}
    for name in [wanted] if wanted else names:
        sheet = workbook.get_sheet_by_name(name)
        top, left = sheet.start or (0, 0)
        area += sheet.height * (left + sheet.width)
        if area > MAX_AREA:
            raise OverflowError(f"its sheets span more than {MAX_AREA:,} cells, by sheet {name!r}")
        rows = [(k, row) for k, row in enumerate(sheet.to_python(), top + 1) if set(row) != {""}]
        count += sum(len(row) - row.count("") for _, row in rows)
        if count > most:
            raise OverflowError(f"it has more than {most:,} filled cells, by sheet {name!r}")
        sheets[name] = [(k, [""] * left + row) for k, row in rows]
    return {"sheets": sheets, "blank": blank}


if __name__ == "__main__":
    with suppress(ImportError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    try:
        print(json.dumps(_read(int(sys.argv[1]), json.loads(sys.argv[2])), default=str))
    except OverflowError as limit:
        print(json.dumps({"limit": f"the workbook is past a limit: {limit}"}))
    except Exception as error:
        print(json.dumps({"error": f"the workbook cannot be read: {str(error) or repr(error)}"}))
