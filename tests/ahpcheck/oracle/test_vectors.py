"""The vector file: valid, right by an independent route, true to its flags, and unchanging."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from ahpcheck.oracle import assert_answer
from ahpcheck.oracle.data.vectors import all_vectors, document
from ahpcheck.oracle.operations import OPERATIONS
from tests.ahpcheck.oracle.bugs import BUGS, EXACT_BUGS, functions
from tests.extras import need


@pytest.fixture(scope="module")
def file():
    return document()


def digest(record):
    return hashlib.sha256(json.dumps(record, sort_keys=True).encode()).hexdigest()[:16]


def test_released_vectors_do_not_change_or_move(file):
    """released.json maps each id, in order, to the start of the SHA-256 of its record.

    The first records of `methods` and of `groups` have their count and one digest for all.
    """
    released = json.loads(Path(__file__).with_name("released.json").read_text())
    digests = {vector["id"]: digest(vector) for vector in file["vectors"]}
    later = {}
    for section in ("methods", "groups"):
        count = released[section][0]
        digests[section] = [count, digest(file[section][:count])]
        later |= {record["id"]: digest(record) for record in file[section][count:]}
    assert list((digests | later).items()) == list(released.items())


def test_the_command_writes_the_file(ahpcheck, tmp_path, file, monkeypatch):
    monkeypatch.setattr("ahpcheck.oracle.data.vectors.document", lambda: file)
    assert ahpcheck("vectors", "--out", tmp_path / "v.json").status == 0
    assert json.loads((tmp_path / "v.json").read_text()) == file
    assert "there is no folder" in ahpcheck("vectors", "--out", tmp_path / "no" / "v.json").err


@pytest.mark.slow
def test_the_file_meets_its_schema(ahpcheck, file):
    jsonschema = need("jsonschema")
    schema = ahpcheck("vectors", "--schema").json
    jsonschema.validate(file, schema)
    short = file["vectors"][3] | {"perron": file["vectors"][3]["perron"] | {"root": "3.0"}}
    with pytest.raises(jsonschema.ValidationError, match=r"'3\.0' does not match"):
        jsonschema.validate({"format": 1, "flags": {}, "vectors": [short]}, schema)


def test_every_size_up_to_16_has_a_vector(file):
    assert {len(record["matrix"]) for record in file["methods"]} == set(range(1, 17))
    ratios = {len(r["matrix"]): r["consistency_ratio"] for r in file["methods"]}
    assert all(float(ratios[n]) > 0.01 for n in (13, 14))  # so that a mistyped index shows


@pytest.mark.slow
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


@pytest.mark.slow
def test_the_methods_and_groups_agree_with_mpmath(file):
    def read(rows):
        return np.array([[mpmath.fdiv(*Fraction(x).as_integer_ratio()) for x in r] for r in rows])

    def check(texts, numbers):
        for text, number in zip(np.ravel(texts), np.ravel(numbers), strict=True):
            assert abs(mpmath.mpf(str(text)) - number) <= abs(number) * 1e-39 + 1e-140

    assert [v["id"] for v in file["vectors"]] == [v["id"] for v in file["methods"]][:-6]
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
    exact, bug = flag in EXACT_BUGS, functions(source)
    flagged = [vector.case for vector in all_vectors() if flag in vector.flags]
    assert flagged
    assert set(file["flags"]) == set(BUGS | EXACT_BUGS)
    for case in flagged:
        arguments = OPERATIONS[name].arguments(case)
        arrays = [np.array(list(x), dtype=object if exact else float) for x in arguments]
        table = "saaty-1980" if flag == "table-typo" else None
        with pytest.raises((AssertionError, IndexError, ZeroDivisionError)):
            assert_answer(name, bug[name](*arrays), *arguments, exact=exact, random_index=table)
