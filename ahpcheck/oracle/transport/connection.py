"""Talk to an implementation in another process, and survive whatever it does."""

import json
import queue
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import IO, Any, Self, TypeVar, cast

from ahpcheck.oracle.judges.outcomes import FaultError, Outcome
from ahpcheck.oracle.transport import host, shell
from ahpcheck.parallel import WAIT_SECONDS
from refimpl import InputError

PROTOCOL = 1
MAX_LINE_BYTES = 2**22
START_SECONDS = 20

T = TypeVar("T")


class _Process:
    """One process of the implementation. Threads read and write its pipes, so we never block."""

    def __init__(self, command: shell.Command) -> None:
        self.child = shell.start(command)
        self.chatter = self.last_words = ""
        self._awaited: tuple[str, object] | None = ("protocol", None)
        self._replies: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._readers = [_start(self._read_replies), _start(self._read_errors)]
        _start(self._await_exit)

    def exchange(self, message: Mapping[str, Any], seconds: float) -> dict[str, Any]:
        """Send one line and return the reply, or raise FaultError."""
        if "id" in message:
            self.chatter, self._awaited = "", ("id", message["id"])
        _start(lambda: self._write(json.dumps(message).encode() + b"\n"))
        try:
            reply = wait_for(self._replies, seconds)
        except queue.Empty:
            if self.chatter:
                text = f"sent garbage and no reply within {seconds:g} s: {self.chatter!r}"
                raise FaultError("garbage", text, Outcome.CRASHED) from None
            raise timed_out(seconds) from None
        if reply is None:
            status = self.child.returncode
            end = f"by signal {-status}" if status < 0 else f"with exit status {status}"
            words = self.last_words or self.chatter
            text = f"the process ended {end}" + (f", after writing {words!r}" if words else "")
            raise FaultError("died", text, Outcome.CRASHED)
        return reply

    def close(self) -> None:
        """End the process and all that it started."""
        self._kill()
        self.child.wait()
        with suppress(OSError):
            cast("IO[bytes]", self.child.stdin).close()

    def _kill(self) -> None:
        with suppress(OSError):
            host.kill_group(self.child.pid)
        with suppress(OSError):
            self.child.kill()

    def _await_exit(self) -> None:
        self.child.wait()
        self._kill()  # a grandchild would hold the pipes open
        for reader in self._readers:
            reader.join(1)
        self._replies.put(None)

    def _write(self, line: bytes) -> None:
        stdin = cast("IO[bytes]", self.child.stdin)
        with suppress(OSError, ValueError):
            stdin.write(line)
            stdin.flush()

    def _read_replies(self) -> None:
        with cast("IO[bytes]", self.child.stdout) as stdout:
            while line := stdout.readline(MAX_LINE_BYTES):
                try:
                    reply = json.loads(line)
                except (ValueError, RecursionError):
                    reply = None
                key, value = self._awaited or (None, None)
                if isinstance(reply, dict) and key in reply and value in (None, reply[key]):
                    self._awaited = None  # a second reply to the same request is chatter
                    self._replies.put(reply)
                else:
                    self.chatter = self.chatter or _excerpt(line)

    def _read_errors(self) -> None:
        with cast("IO[bytes]", self.child.stderr) as stderr:
            while line := stderr.readline(MAX_LINE_BYTES):
                self.last_words = _excerpt(line) or self.last_words


class Connection:
    """An implementation that is restarted whenever it dies or hangs."""

    def __init__(self, command: shell.Command, *, exact: bool, timeout: float) -> None:
        self._command, self._exact, self._timeout = command, exact, timeout
        self._process: _Process | None = None
        self._requests = 0
        self.hello: dict[str, Any] = {}
        """The reply to the handshake."""
        self.chatter = ""
        """The first line on standard output that was no reply, although a reply followed."""

    def __enter__(self) -> Self:
        try:
            self._process = self._greet()
        except FaultError as error:
            raise InputError(f"the implementation did not start: {error}") from None
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.close()
        self._process = None

    def ask(self, operation: str, arguments: Mapping[str, Any], seconds: float) -> Any:
        """Return the implementation's result, or raise FaultError."""
        self._requests += 1
        request = {"id": self._requests, "operation": operation, **arguments}
        try:
            self._process = self._process or self._greet()
            reply = self._process.exchange(request, seconds)
        except FaultError:
            self.__exit__()
            raise
        self.chatter = self.chatter or self._process.chatter
        return result_of(reply)

    def _greet(self) -> _Process:
        process = _Process(self._command)
        try:
            greeting = {"protocol": PROTOCOL, "exact": self._exact}
            hello = process.exchange(greeting, max(START_SECONDS, self._timeout))
            if problem := _handshake_problem(hello):
                raise FaultError("handshake", problem, Outcome.CRASHED)
        except BaseException:
            process.close()
            raise
        self.hello, self.chatter = hello, self.chatter or process.chatter
        return process


def result_of(reply: Mapping[str, Any]) -> Any:
    """Return the result, or raise FaultError. A null under `error` or `unsupported` is none."""
    if reply.get("unsupported") is not None:
        raise FaultError("unsupported", str(reply["unsupported"])[:300], Outcome.UNSUPPORTED)
    if reply.get("error") is not None:
        kind = "refused" if reply.get("on_purpose") is True else "raised"
        raise FaultError(kind, str(reply["error"])[:300], Outcome.CRASHED)
    if "result" not in reply:
        raise FaultError("garbage", "the reply has no result", Outcome.CRASHED)
    return reply["result"]


def wait_for(replies: "queue.SimpleQueue[T]", seconds: float) -> T:
    """Wait in a way that Ctrl-C can interrupt. Raise `queue.Empty` if late."""
    deadline = time.monotonic() + seconds
    while deadline - time.monotonic() > WAIT_SECONDS:
        with suppress(queue.Empty):
            return replies.get(timeout=WAIT_SECONDS)
    return replies.get(timeout=max(deadline - time.monotonic(), 0))


def timed_out(seconds: float) -> FaultError:
    return FaultError("timeout", f"no reply within {seconds:g} s", Outcome.TIMED_OUT)


def _handshake_problem(hello: Mapping[str, Any]) -> str | None:
    if hello["protocol"] != PROTOCOL:
        return f"it speaks protocol {hello['protocol']!r}, and this oracle speaks {PROTOCOL}"
    if hello.get("error") is not None:
        return str(hello["error"])
    return None if isinstance(hello.get("operations"), list) else "it lists no operations"


def _start(target: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=target, daemon=True)
    thread.start()
    return thread


def _excerpt(line: bytes) -> str:
    return line[:120].decode(errors="replace").strip()
