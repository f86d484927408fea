"""Wait for work that is usually over at once. Nothing is shown for the first two seconds."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from ahpcheck.cli import output

QUIET_SECONDS = 2.0


@contextmanager
def notice(words: str) -> Iterator[None]:
    """Say what is going on, if it takes long."""
    timer = threading.Timer(QUIET_SECONDS, output.tell, [f"{words} …"])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


@contextmanager
def progress() -> Iterator[Callable[[float, str], None]]:
    """Give a function of (share done, words), which shows them once the work has taken long."""
    due, show = time.monotonic() + QUIET_SECONDS, None
    with ExitStack() as stack:

        def update(done: float, words: str) -> None:
            nonlocal show
            if time.monotonic() >= due:
                show = show or stack.enter_context(output.progress())
                show(done, words)

        yield update
