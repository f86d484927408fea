"""Files that are read rightly stay so. Each line of `corpus.jsonl` is a text and its matrices."""

import json
from pathlib import Path

import pytest

from ahpcheck import read_matrices

LINES = Path(__file__).with_name("corpus.jsonl").read_text("utf-8").splitlines()
CORPUS = list(map(json.loads, LINES))


def described(case):
    return [
        [r.where, list(r.labels), r.error or " ".join(map(str, r.matrix.upper))]
        for r in read_matrices(case["text"].encode(), signs=case["signs"])
    ]


@pytest.mark.slow
def test_each_text_keeps_its_matrices():
    for case in CORPUS:
        assert described(case) == case["readings"], case["text"]
