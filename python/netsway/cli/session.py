"""What a command is given to work with."""

from contextlib import ExitStack

from netsway.cli import shell
from netsway.cli.command import Arguments
from netsway.cli.console import Console
from netsway.cli.inputs import Inputs
from netsway.cli.jobs import Jobs
from netsway.cli.naming import Names
from netsway.cli.output import Results
from netsway.graph import Graph


class Session:
    """One run of one command. `words` are all that followed `netsway`."""

    def __init__(self, args: Arguments, words: list[str], cleanup: ExitStack) -> None:
        self.args = args
        self.words = words
        self.console = Console(shell.join(["netsway", *words]), quiet=args.quiet)
        self.inputs = Inputs(args, self.console)
        self.names = Names(self.inputs, self.console)
        self.jobs = Jobs(args, self.console, cleanup)
        self.results = Results(args, self.console)

    @property
    def graph(self) -> Graph:
        return self.inputs.graph

    def note(self, text: str) -> None:
        self.console.note(text)
