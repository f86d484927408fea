"""The entry point. It imports next to nothing until it is ready for Ctrl-C."""

import os
import signal
import sys
from collections.abc import Sequence

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command and exit."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    on_ctrl_c, on_sigterm = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    try:
        # An import can swallow a KeyboardInterrupt, or turn it into an ImportError.
        if on_ctrl_c is signal.default_int_handler:
            signal.signal(signal.SIGINT, lambda *_: os._exit(_INTERRUPTED))
        from ahpcheck.cli import app

        application = app.build(arguments)
        signal.signal(signal.SIGINT, on_ctrl_c)
        # Unwind on SIGTERM as on Ctrl-C, so that child processes are ended.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        app.run(application, arguments)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        signal.signal(signal.SIGINT, on_ctrl_c)
        signal.signal(signal.SIGTERM, on_sigterm)
