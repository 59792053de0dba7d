"""The arguments that say how work is run: threads, progress, a cluster and a checkpoint."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from typing import Any

from netsway.cli.command import Arguments
from netsway.cli.console import Console
from netsway.errors import InputError
from netsway.measures.registry import supported_arguments

_CLUSTER_SECONDS = 10  # to wait for a scheduler's answer


class Jobs:
    """Turns flags into the arguments `threads`, `progress`, `checkpoint` and `executor`.

    `cleanup` closes the connection to a cluster when the command ends.
    """

    def __init__(self, args: Arguments, console: Console, cleanup: ExitStack) -> None:
        self._args = args
        self._console = console
        self._cleanup = cleanup

    def local(self) -> dict[str, Any]:
        """The arguments for a function that takes no cluster and no checkpoint."""
        progress = False if self._args.quiet else None
        return {"threads": self._args.threads, "progress": progress}

    def long(self, part: str = "") -> dict[str, Any]:
        """All four arguments. Each `part` of a command gets a checkpoint of its own."""
        how = self.local()
        checkpoint = self._args.get("checkpoint")
        if checkpoint:
            how["checkpoint"] = f"{checkpoint}.{part}" if part else checkpoint
        if self._args.get("scheduler"):
            how["executor"] = self._client
        return how

    def for_function(self, function: Callable[..., Any], part: str = "") -> dict[str, Any]:
        """The arguments that the function takes, with a note if it must ignore a flag."""
        if supported_arguments(function, {"executor": None}):
            return self.long(part)
        if self._args.get("checkpoint") or self._args.get("scheduler"):
            self._console.note(
                f"{function.__name__} does not split into blocks, so it runs here and is not saved."
            )
        return supported_arguments(function, self.local())

    @cached_property
    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs the extra [cluster]; add it with: "
                'pip install "dask[distributed]"'
            ) from None
        address = self._args.scheduler
        try:
            client = Client(address, timeout=_CLUSTER_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
        self._cleanup.callback(client.close, timeout=_CLUSTER_SECONDS)
        if not client.nthreads():
            self._console.note("The scheduler has no workers yet; waiting for one.")
        return client
