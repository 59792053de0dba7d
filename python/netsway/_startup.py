"""Ctrl-C while the command line is still loading NumPy, before `main` can catch it.

The package imports this module first. It does nothing unless this process is the command.
"""

import os
import signal
import sys

INTERRUPTED_STATUS = 130
INTERRUPTED_MESSAGE = "netsway: interrupted"


def _is_the_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # as Python sets it while it imports the package of `python -m package`
        return sys.orig_argv[-len(sys.argv)] == "netsway"
    return os.path.basename(program) in ("netsway", "netsway.exe")


def _leave_at_once(_number: int, _frame: object) -> None:
    """An exception would not do: inside an extension's import it turns into an ImportError."""
    print(INTERRUPTED_MESSAGE, file=sys.stderr, flush=True)
    os._exit(INTERRUPTED_STATUS)


def restore_ctrl_c() -> None:
    """From here on, Ctrl-C raises KeyboardInterrupt as usual."""
    if signal.getsignal(signal.SIGINT) is _leave_at_once:
        signal.signal(signal.SIGINT, signal.default_int_handler)


if _is_the_command() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _leave_at_once)
