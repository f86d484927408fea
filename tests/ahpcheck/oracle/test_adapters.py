"""The forms of an adapter, and what is said of the names in it."""

import statistics
import sys
import threading
from functools import partial
from pathlib import Path
from unittest import SkipTest

import numpy as np
import pytest

import refimpl
from ahpcheck.oracle import OPERATIONS, assert_answer, assert_conforms
from examples.adapters import numpy_adapter
from tests.ahpcheck.oracle.test_misbehaviour import HELLO, program
from tests.waiting import wait_until

FEW = {"examples": 0, "sizes": "3"}
FEW_OPTIONS = ("--examples", 0, "--sizes", 3)


class Library:
    def perron_root(self, matrix):
        return numpy_adapter.perron_root(matrix)


@pytest.mark.parametrize(
    "adapter", [numpy_adapter, Library(), {"perron_root": lambda a: Library().perron_root(a)}]
)
def test_a_module_an_object_or_a_dict(adapter):
    assert_conforms(adapter, "perron_root", **FEW)


@pytest.mark.slow
def test_a_function_in_this_process_may_fail_exit_or_hang(monkeypatch):
    def spin(matrix):
        while True:
            pass

    monkeypatch.setattr("ahpcheck.oracle.diagnosis.faults.SHRINK_SECONDS", 0)
    threads = threading.active_count()
    for function, message in (
        (len, "not the Perron"),
        (sys.exit, "SystemExit"),
        (spin, "no reply"),
    ):
        timeout = 0.1 if function is spin else 60
        with pytest.raises(AssertionError, match=message):
            assert_conforms({"perron_root": function}, "perron_root", timeout=timeout, **FEW)
    assert wait_until(lambda: threading.active_count() <= threads)


@pytest.mark.parametrize(
    ("folders", "found"),
    [
        (["tests"], "tests"),
        (["tests", "between"], "tests"),
        (["between"], "between"),
        (["tests", "helpers"], "helpers"),
        (["tests", "helpers", "."], "."),
    ],
)
def test_a_path_is_found_beside_the_test_or_its_helper(tmp_path, monkeypatch, folders, found):
    def capture(path):
        raise LookupError(Path(path).resolve())

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ahpcheck.oracle.transport.adapters.adapter_command", capture)
    call = partial(assert_conforms, "adapter.py", "perron_root")
    for folder in ("helpers", "between", "tests"):
        (tmp_path / folder).mkdir()
        source = compile("lambda: inner()", tmp_path / folder / "module.py", "eval")
        call = eval(source, {"inner": call})
    for folder in folders:
        (tmp_path / folder / "adapter.py").touch()
    with pytest.raises(LookupError) as stop:
        call()
    assert stop.value.args == ((tmp_path / found / "adapter.py").resolve(),)


def test_no_file_of_the_test_runner_is_taken_for_the_adapter():
    with pytest.raises(refimpl.InputError, match=r"runner\.py: no such file"):
        assert_conforms("runner.py", "perron_root")


def test_the_released_operations_keep_their_places():
    assert (OPERATIONS[0], OPERATIONS[8], len(OPERATIONS)) == ("perron_vector", "repair", 14)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_refimpl_passes_and_no_warning_leaks():
    for operation in ("is_efficient", "consistency_ratio"):
        assert_conforms(refimpl, operation, examples=0, sizes="3-16")
    w = np.array([np.pi, np.e, 1])
    assert_answer("is_efficient", True, w[:, None] / w, w)
    assert_answer("perron_vector", w, w[:, None] / w)
    assert_answer("consistency_index", 1e-16, w[:, None] / w)


@pytest.mark.slow
def test_nothing_is_ignored_in_silence(ahpcheck, adapter):
    path = adapter(
        "from statistics import geometric_mean\nfrom refimpl import perron_root\n"
        "def consistency_index(root, n): ...\naggregate = True\n"
        "def perronVector(a): ...\ndef get_consistency_ratio(a): ...\ndef colum_average(a): ...\n"
        "def load(path): ...\ndef _repair(a): ...",
        base="",
    )
    run = ahpcheck("oracle", path, *FEW_OPTIONS, "--json")
    assert run.status == 0
    assert [(note.split()[0], note.split()[-1]) for note in run.json["notes"]] == [
        ("consistency_index", "argument"),
        ("geometric_mean", "library's"),
        ("aggregate", "function"),
        ("colum_average", "column_average?"),
        ("get_consistency_ratio", "consistency_ratio?"),
        ("perronVector", "perron_vector?"),
    ]


@pytest.mark.slow
def test_a_near_name_explains_a_skip_and_a_refusal(ahpcheck, adapter):
    functions = {"perron_root": len, "perron_vec": len, "geometric_mean": statistics.geometric_mean}
    with pytest.raises(SkipTest, match=r"perron_vec was not judged.*is it perron_vector\?"):
        assert_conforms(functions, "perron_vector")
    run = ahpcheck("oracle", adapter("def compute_perron_vector(a): ...", base=""))
    assert (run.status, "is it perron_vector?" in run.err) == (2, True)
    source = f"{HELLO}    send(id=request['id'], unsupported='no')"
    assert "of_the_future was not judged" in ahpcheck("oracle", *program(source), *FEW_OPTIONS).out


def test_integer_weights_are_tried_and_only_noted(judge):
    def in_place(matrix, weights):
        weights = weights.copy()
        weights[:] = numpy_adapter.repair(matrix, weights)
        return weights

    report = judge("repair", in_place, sizes=range(2, 5))
    assert report.status == "passed"
    assert "not with the weights as an integer array" in report.notes[-1]
    assert "integer" not in str(judge("repair", numpy_adapter.repair, sizes=range(2, 5)).notes)
