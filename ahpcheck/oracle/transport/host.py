"""Serve a Python adapter over the oracle's protocol, in a process of its own.

Run as `python host.py ADAPTER OPERATIONS PATH...`, where OPERATIONS is a list of names with commas
between. It imports nothing of ours, so that it restarts quickly after a crash.
"""

import importlib
import inspect
import io
import json
import os
import queue
import re
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import IO, Any

import numpy as np

_HELPER_NAMES = (
    "consistency_index",
    "consistency_ratio",
    "geometric_mean",
    "column_average",
    "aggregate",
)
"""Operations whose names an adapter may also use for helpers, which must not be judged."""


def encode(operation: str, answer: Any) -> Any:
    """Turn an answer into JSON values. Results shaped like refimpl's own are unwrapped."""
    part = {"closest_perturbation": "matrix", "repair": "weights", "components": "components"}
    answer = getattr(answer, part.get(operation, ""), answer)
    if operation == "extend" and not isinstance(answer, Mapping | str):
        answer = (
            dict(zip(("matrix", "weights"), answer, strict=False)) if np.iterable(answer) else 0
        )
    return _plain(answer)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic) and value.dtype != np.longdouble:
        value = value.tolist()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, Fraction | Decimal):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if np.iterable(value):
        return [_plain(item) for item in value]
    try:
        number = complex(value)
    except (TypeError, ValueError):
        return repr(value)
    # An eigenvalue routine returns complex numbers even where they are real.
    return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else str(number)


def _load(name: str) -> ModuleType:
    if not name.endswith(".py"):
        return importlib.import_module(name)
    sys.path.insert(0, str(Path(name).resolve().parent))
    module = sys.modules["ahpcheck_adapter"] = ModuleType("ahpcheck_adapter")
    module.__file__ = name
    exec(compile(Path(name).read_bytes(), Path(name).resolve(), "exec"), vars(module))
    return module


def introduce(adapter: object, operations: Iterable[str]) -> dict[str, Any]:
    """Reply to the handshake: what the adapter offers, and what else it holds."""
    found = {name: getattr(adapter, name) for name in operations if hasattr(adapter, name)}
    unfit = {name: why for name in found if (why := _unfit(name, found[name]))}
    # Without running properties, or the lazy imports of a package.
    others = {k: inspect.getattr_static(adapter, k, None) for k in dir(adapter) if k[:1] != "_"}
    hello = {
        "protocol": 1,
        "operations": [name for name in found if name not in unfit],
        "unfit": unfit,
        "functions": [k for k, v in others.items() if _is_function(v) and k not in found],
    }
    for name in ("RANDOM_INDEX", "random_index"):
        if "consistency_ratio" in found and hasattr(adapter, name):
            hello.setdefault("random_index", _plain(getattr(adapter, name)))
    return hello


def _is_function(value: object) -> bool:
    return isinstance(value, classmethod) or (callable(value) and not isinstance(value, type))


def _unfit(name: str, function: Any) -> str | None:
    """Say why something with an operation's name cannot be meant as that operation."""
    if not callable(function):
        return "it is not a function"
    if name not in _HELPER_NAMES:
        return None
    if getattr(function, "__module__", None) == "statistics":
        return "it is the standard library's"
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        return "it cannot be called with one argument"
    except ValueError:  # compiled code may have no signature
        pass
    return None


def answer(adapter: object, request: Mapping[str, Any], exact: bool) -> dict[str, Any]:
    """Reply to one request. Numbers that come as integers stay integers."""
    read = np.vectorize(Fraction, [object]) if exact else np.asarray
    arguments = [read(request[k]) for k in ("matrix", "matrices", "weights") if k in request]
    try:
        operation = request["operation"]
        return {"result": encode(operation, getattr(adapter, operation)(*arguments))}
    except NotImplementedError as error:
        return {"unsupported": str(error)}
    except Exception as error:
        return {"error": describe(error), "on_purpose": _is_refusal(error)}


def describe(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    inside = frame.filename != __file__ and not frame.filename.startswith("<")
    where = f" ({Path(frame.filename).name}, line {frame.lineno})" if inside else ""
    return f"{type(error).__name__}: {error}{where}"


def _is_refusal(error: BaseException) -> bool:
    """Tell whether the library chose to raise a ValueError, and did not just run into one.

    The traceback's last line shows which. Where there is no source to show, it is believed.
    """
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    if package in ("numpy", "scipy", "pandas", *sys.stdlib_module_names):
        return False
    line = traceback.extract_tb(error.__traceback__)[-1].line
    return isinstance(error, ValueError) and bool(not line or re.search(r"(^|[:;] *)raise\b", line))


class _Chatter(io.TextIOWrapper):
    """Standard output for the adapter. It keeps the start of what was printed."""

    start = ""

    def write(self, text: str) -> int:
        self.start = (self.start + text)[:200]
        return len(text)


def kill_group(pid: int) -> None:
    """End a process that leads a group, and all that it started."""
    if hasattr(os, "killpg"):
        os.killpg(pid, signal.SIGKILL)
    else:
        command = ["taskkill", "/F", "/T", "/PID", str(pid)]
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)


def _listen(pipe: IO[bytes], requests: "queue.SimpleQueue[Any]") -> None:
    """Pass the requests on. Their end means that the oracle is gone, so we go too, busy or not."""
    try:
        for line in pipe:
            requests.put(json.loads(line))
        kill_group(os.getpid())
    finally:
        os._exit(1)


def _serve(name: str, operations: Iterable[str]) -> None:
    # Keep the two pipes to ourselves, so that the adapter can neither read nor garble them.
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    pipe = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    chatter = sys.stdout = _Chatter(sys.stdout.detach())  # type: ignore[union-attr]
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()

    def reply(message: Mapping[str, Any]) -> None:
        if printed := chatter.start.strip():
            print("print:", printed.splitlines()[0], file=replies)
        chatter.start = ""
        print(json.dumps(message), file=replies, flush=True)

    exact = requests.get()["exact"]
    try:
        adapter = _load(name)
        reply(introduce(adapter, operations))
    except Exception as error:
        reply({"protocol": 1, "error": describe(error)})
        return
    for request in iter(requests.get, None):
        reply({"id": request["id"], **answer(adapter, request, exact)})


if __name__ == "__main__":
    sys.path[:0] = sys.argv[3:]
    _serve(sys.argv[1], sys.argv[2].split(","))
