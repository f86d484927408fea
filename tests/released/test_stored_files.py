"""Files that earlier releases wrote: finds, and censuses stopped halfway.

Commit b80c393 wrote the two that use `guess.py`, and 1bc734d the others.
"""

import json
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent
CENSUSES = json.loads((HERE / "censuses.json").read_text())


@pytest.mark.parametrize(
    ("file", "arguments"),
    [
        ("counterexample.json", ["matrix", "weights"]),
        ("counterexample-arguments.json", ["matrix", "pair", "factor", "other"]),
    ],
)
@pytest.mark.slow
def test_the_counterexample_replays(file, arguments, ahpcheck):
    saved = json.loads((HERE / file).read_text())
    replayed = ahpcheck("replay", HERE / file, "--json")
    assert (replayed.status, replayed.json["status"]) == (1, "refuted")
    assert replayed.json["case"] == {key: saved[key] for key in arguments}


@pytest.mark.slow
@pytest.mark.parametrize("name", CENSUSES)
def test_the_checkpoint_resumes_to_the_released_counts(name, ahpcheck, tmp_path, monkeypatch):
    monkeypatch.chdir(HERE)
    options, counts = CENSUSES[name]
    shutil.copy(HERE / f"checkpoint-{name}.json", tmp_path / "census.json")
    resumed = ahpcheck(
        "census", *options.split(), "--workers=1", "--checkpoint", tmp_path, "--json"
    )
    assert "from the checkpoint" in resumed.err
    assert {key: resumed.json[key] for key in counts} == counts
