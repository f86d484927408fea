"""Build properties/formal/ in a folder of its own, and run Coq text against it."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SOURCES = Path(__file__).parents[3] / "properties" / "formal"
PROJECT = (SOURCES / "_CoqProject").read_text().split()
FILES = [word for word in PROJECT if word.endswith(".v")]
FLAGS = [word for word in PROJECT if word not in (*FILES, "-arg")]
STATEMENTS = (SOURCES / "Statements.v").read_text()
THEOREMS = re.findall(r"^(?:Theorem|Definition) (\w+)", STATEMENTS, re.MULTILINE)


class CoqError(Exception):
    """Coq rejected a file. The message is Coq's."""


class Coq:
    def __init__(self, folder):
        self.folder = folder

    def run(self, text, file="Test.v"):
        """Compile the text as this file, and return what Coq printed."""
        (self.folder / file).write_text(text)
        command = ["coqc", "-q", *FLAGS, file]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        if done.returncode:
            raise CoqError(done.stderr)
        return done.stdout

    def require(self):
        """Skip the test where Coq or MathComp is absent, or fail it if REQUIRE_COQ is set."""
        stop = pytest.fail if os.environ.get("REQUIRE_COQ") else pytest.skip
        advice = "apt-get install coq libcoq-mathcomp-ssreflect libcoq-mathcomp-algebra"
        if not shutil.which("coqc"):
            stop(f"needs Coq: {advice}")
        try:
            self.run("From mathcomp Require ssrnum.")
        except CoqError:
            stop(f"needs MathComp: {advice}")

    def build(self):
        for file in FILES:
            self.run((SOURCES / file).read_text(), file)
