"""LGL, as igraph writes it: `# a` starts the edges of a, and each line after it is `b 2.5`."""

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.parse.networks.declared import parse_value
from netsway.reading.parse.objects import tuple_records
from netsway.reading.records import Part

_NODE_LINE = rb"# [^\s,;]+\r?\n"
# A lone word, or a name and a weight. `1 2` does not count: it may be an edge below a comment.
_NEIGHBOUR_LINE = rb"(?:[^\s#,;|]+|[^\s#,;|0-9][^\s,;|]*[ \t]+[-+.0-9e]+)\r?\n"

BEGINNING = rb"(?:" + _NODE_LINE + rb"(?:" + _NEIGHBOUR_LINE + rb")++){2}"
"""Two nodes, each with some neighbours."""


def read(text: str, options: Options, log: Log) -> list[Part]:
    sources = []
    edges = []
    for number, line in enumerate(text.split("\n"), 1):
        words = line.split()
        if len(words) == 2 and words[0] == "#":
            sources.append(words[1])
        elif sources and len(words) in (1, 2):
            weight = parse_value(words[1]) if len(words) == 2 else None
            edges.append((sources[-1], words[0], weight))
        elif words:
            raise InputError(f"Line {number} does not fit LGL: '# node', then 'neighbour weight'.")
    records = tuple_records(edges, Options())
    records.from_file = True
    network = records.network
    assert network is not None
    # A source with no neighbours is a node too.
    network.labels = list(dict.fromkeys([*network.labels, *sources]))
    network.implied = False
    log.note("Read as LGL, which does not say whether its edges have a direction.")
    return [Part(records, log)]
