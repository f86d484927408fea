"""Write tables in the forms that people use."""

import csv
import io
import json

from tests.extras import need


def delimited(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def aligned(rows):
    return "\n".join("".join(f"{cell:>50}" for cell in row) for row in rows)


def markdown(rows):
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + ":--:|" * len(rows[0]), *lines[1:]])


def latex(rows):
    def cell(x):
        return (
            "$\\frac{" + x.replace("/", "}{") + "}$"
            if x[:1].isdigit() and "/" in x
            else x.replace("&", "\\&")
        )

    body = " \\\\ \\hline\n".join(" & ".join(map(cell, row)) for row in rows)
    return "\\begin{tabular}{l|" + "c" * len(rows) + "}\n" + body + "\n\\end{tabular}"


def python(rows):
    def cell(x):
        return x if x[:1].isdigit() else repr(x) if x else "None"

    body = ",\n".join("    [" + ", ".join(map(cell, row)) + "]" for row in rows)
    return f"import numpy as np\nA = np.array([  # [judgements]\n{body},\n], dtype=float)"


def matlab(rows):
    return "% judgements\nA = [" + ";\n     ".join(" ".join(row) for row in rows) + "];"


def json_rows(rows):
    return json.dumps({"survey": {"year": 2026, "matrix": rows}}, indent=1)


def _value(cell):
    """Store a number as a spreadsheet does, a fraction as the cached value of a formula."""
    try:
        top, _, bottom = cell.partition("/")
        return float(top) / float(bottom or 1)
    except (AttributeError, ValueError):
        return cell


def _saved(workbook):
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def xlsx(sheets):
    workbook = need("openpyxl").Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([_value(cell) if cell != "" else None for cell in row])
    return _saved(workbook)


def xls(sheets):
    workbook = need("xlwt").Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, cell)
                else:
                    sheet.write(r, c, _value(cell))
    return _saved(workbook)


def ods(sheets):
    opendocument, table, text = (need(f"odf.{name}") for name in ("opendocument", "table", "text"))
    workbook = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        workbook.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in map(_value, row or [""]):
                if isinstance(value, float):  # LibreOffice keeps 15 digits
                    cell = table.TableCell(valuetype="float", value=f"{value:.15g}")
                else:
                    cell = table.TableCell(valuetype="string") if value else table.TableCell()
                    cell.addElement(text.P(text=value))
                line.addElement(cell)
    return _saved(workbook)
