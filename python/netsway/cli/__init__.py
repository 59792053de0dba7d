"""The `netsway` command; see docs/command-line.md."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack

from netsway.cli import flags, pictures
from netsway.cli.parser import build_parser
from netsway.cli.paths import check_paths
from netsway.cli.session import Session
from netsway.errors import ClusterError, InputError, InputWarning, TooLargeError, spelling, warn
from netsway.execution.limits import limits
from netsway.threads import thread_budget


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status: 0, 2 for a mistake, or 130 for Ctrl-C."""
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with ExitStack() as stack:
            stack.enter_context(spelling(flags.spelled))
            args = build_parser().parse_args(words or ["--help"])
            check_paths(args)
            session = Session(args, words, stack)
            stack.enter_context(warnings.catch_warnings())
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = session.show_warning  # type: ignore[assignment]
            for doubt in getattr(args, "doubts", ()):
                warn(doubt)
            if getattr(args, "no_limit", False):
                stack.enter_context(limits(work=None, memory=None))
            stack.enter_context(thread_budget(getattr(args, "threads", None)))
            pictures.check(session)
            args.run(session)
            sys.stdout.flush()
    except (InputError, TooLargeError, ClusterError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("Out of memory. Try a smaller graph, or fewer threads.")
    except BrokenPipeError:  # the reader has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        print("netsway: interrupted", file=sys.stderr)
        return 130
    return 0


def _fail(message: str) -> int:
    print(f"netsway: error: {message}", file=sys.stderr)
    return 2
