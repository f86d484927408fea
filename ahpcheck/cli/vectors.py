"""ahpcheck vectors"""

import json
from pathlib import Path
from typing import Annotated

import typer

from ahpcheck.files import write_text
from ahpcheck.oracle.data import vectors as fixed


def vectors(
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="[default: stdout]")] = None,
    schema: Annotated[bool, typer.Option("--schema", help="Only the JSON Schema.")] = False,
    _as_json: Annotated[bool, typer.Option("--json", help="The output is JSON anyway.")] = False,
) -> None:
    """Write the fixed test vectors as JSON, for tests in any language."""
    text = json.dumps(fixed.schema() if schema else fixed.document(), indent=1)
    if out is None:
        print(text)
    else:
        write_text(out, text + "\n")
