"""The state of a census, in one small file that is always whole."""

import hashlib
import json
import math
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from ahpcheck.census.job import Job
from ahpcheck.census.tally import Tally
from ahpcheck.files import read_document, write_text
from refimpl import InputError

FILE_NAME = "census.json"
_KIND = "census checkpoint"

Bundle = tuple[int, ...]
"""The shards of one task."""


@dataclass(frozen=True)
class State:
    """The shards that have been run (all below `floor`, and those in `beyond`), and their tally."""

    floor: int = 0
    beyond: frozenset[int] = frozenset()
    tally: Tally = field(default_factory=Tally)
    timed_out: dict[Bundle, Tally] = field(default_factory=dict)
    """Bundles in which the guess timed out stay out of `tally`, so that a retry replaces them."""

    def done(self, job: Job) -> int:
        return self.floor + len(self.beyond) - sum(map(len, self._retries(job)))

    def pending(self, job: Job, size: int) -> Iterator[Bundle]:
        yield from self._retries(job)
        shards = (shard for shard in range(self.floor, job.shards) if shard not in self.beyond)
        while bundle := tuple(islice(shards, size)):
            yield bundle

    def including(self, bundle: Bundle, tally: Tally) -> "State":
        floor, beyond = self.floor, {s for s in (*self.beyond, *bundle) if s >= self.floor}
        while floor in beyond:
            beyond.remove(floor)
            floor += 1
        others = {b: t for b, t in self.timed_out.items() if b != bundle}
        if tally.timeout < math.inf:
            return State(floor, frozenset(beyond), self.tally, others | {bundle: tally})
        return State(floor, frozenset(beyond), self.tally + tally, others)

    def _retries(self, job: Job) -> list[Bundle]:
        return [bundle for bundle, tally in self.timed_out.items() if tally.timeout < job.timeout]


@contextmanager
def opened(folder: Path, job: Job, tell: Callable[[str], None]) -> Iterator[State]:
    """Lock the folder and give its state. The system frees the lock however the process ends."""
    if folder.is_file():
        raise InputError(f"the checkpoint {folder} must be a folder")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "census.lock").open("a") as lock:
        try:
            _lock(lock.fileno())
        except (BlockingIOError, PermissionError):
            raise InputError(
                f"another census is using the checkpoint {folder}: stop it, or use another folder"
            ) from None
        except OSError as error:  # some network file systems have no locks
            tell(f"warning: cannot lock {folder} ({error.strerror}): run no other census in it")
        state = load(folder, job)
        if state.tally.timeout < job.timeout:
            copy = shutil.copy(folder / FILE_NAME, folder / "census-before-retry.json")
            tell(
                "An earlier release wrote this checkpoint, and did not record which shards timed "
                f"out, so all are run again. The old counts are kept in {copy}."
            )
            state = State()
        yield state


def save(folder: Path, job: Job, state: State) -> None:
    content = {
        "settings": _settings(job),
        "done_below": state.floor,
        "done_beyond": sorted(state.beyond),
        **state.tally.to_json(),
        "timed_out": [[bundle, tally.to_json()] for bundle, tally in state.timed_out.items()],
    }
    document = {"format": 1, "kind": _KIND, "sha256": _digest(content), "content": content}
    write_text(folder / FILE_NAME, json.dumps(document) + "\n")


def load(folder: Path, job: Job) -> State:
    """Return the saved state, or a fresh one if there is none."""
    if not (path := folder / FILE_NAME).exists():
        return State()
    document = read_document(path, _KIND)
    content: Any = document.get("content")
    if document.get("sha256") != _digest(content):
        raise InputError(f"{path} is damaged: its content does not match its checksum")
    for key, ours in _settings(job).items():
        if (theirs := content["settings"].get(key)) != ours:
            raise InputError(
                f"{path} comes from other settings: its {key} is {theirs}, not {ours}. "
                "Repeat those settings, or use another folder"
            )
    timed_out = {tuple(b): Tally.from_json(t) for b, t in content.get("timed_out", ())}
    beyond = frozenset(content["done_beyond"])
    return State(content["done_below"], beyond, Tally.from_json(content), timed_out)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _settings(job: Job) -> dict[str, Any]:
    trial = job.trial
    guess = {"guess": trial and trial.identity, "every_labelling": trial and trial.every_labelling}
    return guess | job.to_json() | {"shards": job.shards}


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
