"""The `netsway` command; see docs/command-line.md."""

import errno
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack

from netsway._startup import INTERRUPTED_MESSAGE, INTERRUPTED_STATUS, restore_ctrl_c
from netsway.base import messages
from netsway.base.doubts import warn
from netsway.base.files import IS_WINDOWS
from netsway.base.threads import thread_budget
from netsway.cli import pictures
from netsway.cli.command import Arguments
from netsway.cli.parser import build_parser
from netsway.cli.paths import check_paths
from netsway.cli.session import Session
from netsway.cli.spelling import as_flags
from netsway.errors import ClusterError, InputError, InputWarning, TooLargeError
from netsway.execution.limits import limits

_MISTAKE_STATUS = 2


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 0, 2 for a mistake, or 130 for Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        restore_ctrl_c()
        _configure_streams()
        _run(words)
    except (InputError, TooLargeError, ClusterError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Try a smaller graph, or fewer threads.")
    except OSError as error:
        _discard_unwritten_output()
        if not _is_closed_pipe(error):  # as with `| head`, which is no mistake
            return _fail(str(error))
    except KeyboardInterrupt:
        print(INTERRUPTED_MESSAGE, file=sys.stderr)
        return INTERRUPTED_STATUS
    return 0


def _run(words: list[str]) -> None:
    with ExitStack() as stack:
        stack.enter_context(messages.spelling(as_flags))
        args = build_parser(wanted=words).parse_args(words or ["--help"], Arguments())
        check_paths(args)
        session = Session(args, words, stack)

        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = session.console.show_warning  # type: ignore[assignment]
        for doubt in args.get("doubts", ()):  # raised by parsing, before warnings were shown
            warn(doubt)

        if args.get("no_limit"):
            stack.enter_context(limits(work=None, memory=None))
        stack.enter_context(thread_budget(args.get("threads")))
        pictures.check_flags(args)
        args.command.run(session)
        sys.stdout.flush()


def _configure_streams() -> None:
    """Write UTF-8 to files and pipes. The code page that Windows would use lacks many letters."""
    for stream in (sys.stdout, sys.stderr):
        if not hasattr(stream, "reconfigure"):
            continue
        keeps_encoding = stream.isatty() or "PYTHONIOENCODING" in os.environ
        encoding = stream.encoding if keeps_encoding else "utf-8"
        stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _is_closed_pipe(error: OSError) -> bool:
    if isinstance(error, BrokenPipeError):
        return True
    return IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None


def _discard_unwritten_output() -> None:
    """Drop what standard output will not take, or Python would try again at exit and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str) -> int:
    print(f"netsway: error: {message}", file=sys.stderr)
    return _MISTAKE_STATUS
