"""The vector file: valid, right by an independent route, true to its flags, and unchanging."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import jsonschema
import mpmath
import numpy as np
import pytest

from ahpcheck.oracle import assert_answer
from ahpcheck.oracle.data.vectors import all_vectors, document
from ahpcheck.oracle.operations import OPERATIONS
from tests.ahpcheck.oracle.bugs import BUGS, EXACT_BUGS, SOUND


@pytest.fixture(scope="module")
def file():
    return document()


def test_released_vectors_do_not_change(file):
    """released.json maps each released id to the start of the SHA-256 of its record.

    For `methods` and `groups` it has the count, and one digest of all their records.
    """
    released = json.loads(Path(__file__).with_name("released.json").read_text())
    records = {vector["id"]: json.dumps(vector, sort_keys=True) for vector in file["vectors"]}
    digests = {k: hashlib.sha256(text.encode()).hexdigest()[:16] for k, text in records.items()}
    for section in ("methods", "groups"):
        text = json.dumps(file[section], sort_keys=True)
        digests[section] = [len(file[section]), hashlib.sha256(text.encode()).hexdigest()[:16]]
    assert digests == released


def test_the_command_writes_a_file_that_meets_its_schema(ahpcheck, tmp_path, file):
    assert ahpcheck("vectors", "--out", tmp_path / "v.json").status == 0
    written = json.loads((tmp_path / "v.json").read_text())
    assert written == file
    schema = ahpcheck("vectors", "--schema").json
    jsonschema.validate(written, schema)
    written["vectors"][3]["perron"]["root"] = "3.0"
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(written, schema)
    assert "there is no folder" in ahpcheck("vectors", "--out", tmp_path / "no" / "v.json").err


def test_all_40_digits_agree_with_mpmath(file):
    with mpmath.workdps(150):
        for vector in file["vectors"]:
            a = mpmath.matrix(
                [
                    [mpmath.fdiv(*Fraction(x).as_integer_ratio()) for x in row]
                    for row in vector["matrix"]
                ]
            )
            power = a + mpmath.eye(len(a)) * mpmath.mpf(vector["perron"]["root"])
            for _ in range(12):
                power = power * power
            w = power[:, 0] / power[0, 0]
            written = [vector["perron"]["root"], *vector["perron"]["vector"]]
            for text, number in zip(written, [(a * w)[0], *w], strict=True):
                assert mpmath.mpf(text) == mpmath.mpf(mpmath.nstr(number, 40)), vector["id"]


def test_the_methods_and_groups_agree_with_mpmath(file):
    def read(rows):
        return np.array([[mpmath.fdiv(*Fraction(x).as_integer_ratio()) for x in r] for r in rows])

    def check(texts, numbers):
        for text, number in zip(np.ravel(texts), np.ravel(numbers), strict=True):
            assert abs(mpmath.mpf(str(text)) - number) <= abs(number) * 1e-39 + 1e-140

    assert [v["id"] for v in file["vectors"]] == [v["id"] for v in file["methods"]][:-4]
    saaty = file["random_indices"]["saaty-1980"]["values"]
    with mpmath.workdps(150):
        for vector in file["methods"]:
            a, n = read(vector["matrix"]), len(vector["matrix"])
            check(vector["geometric_mean"], (a.prod(1) / a[0].prod()) ** mpmath.fdiv(1, n))
            check(vector["column_average"], (w := (a / a.sum(0)).sum(1)) / w[0])
            index = mpmath.mpf(vector["consistency_index"])
            power = a + np.eye(n) * (n + index * (n - 1))
            for _ in range(10):
                power = power @ power
            root = (a @ power[:, 0])[0] / power[0, 0]
            check(vector["consistency_index"], (root - n) / max(n - 1, 1))
            if str(n) in saaty:
                check(vector["consistency_ratio"], (root - n) / (n - 1) / read([[saaty[str(n)]]]))
            else:
                assert vector["consistency_ratio"] == ("0" if n < 3 else None)
        for group in file["groups"]:
            stack = np.array(list(map(read, group["matrices"])))
            check(group["aggregate"], stack.prod(0) ** mpmath.fdiv(1, len(stack)))


def test_a_consumer_of_the_released_file_finds_what_it_knew(file):
    assert file["format"] == 1
    assert len({vector.id for vector in all_vectors()}) == len(all_vectors())
    assert all("matrix" in vector and len(vector["matrix"]) <= 15 for vector in file["vectors"])


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::numpy.exceptions.ComplexWarning")
@pytest.mark.parametrize("flag", BUGS | EXACT_BUGS)
def test_every_flagged_vector_catches_its_bug(flag, file):
    name, source, _ = (BUGS | EXACT_BUGS)[flag]
    exact, bug = flag in EXACT_BUGS, {}
    exec(f"{SOUND}\n{source}", bug)
    flagged = [vector.case for vector in all_vectors() if flag in vector.flags]
    assert flagged
    assert set(file["flags"]) == set(BUGS | EXACT_BUGS)
    for case in flagged:
        arguments = OPERATIONS[name].arguments(case)
        arrays = [np.array(list(x), dtype=object if exact else float) for x in arguments]
        with pytest.raises((AssertionError, IndexError, ZeroDivisionError)):
            assert_answer(name, bug[name](*arrays), *arguments, exact=exact)
