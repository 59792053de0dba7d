"""`netsway report`."""

import sys

from netsway.base.files import writing
from netsway.cli.command import Arguments, Command, Parser
from netsway.cli.commands.screen import add_screening_flags, screen_goods
from netsway.cli.measure_flags import measure_arguments
from netsway.cli.paths import STANDARD_STREAM, Input
from netsway.cli.reading_flags import reading_options
from netsway.cli.scoring import add_one_measure, add_scorer_flags, choose_measure
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.results.export import FORMATS
from netsway.screening.baci import Archive
from netsway.screening.goods import is_by_good

_REFUSED_ENDINGS = (*FORMATS, "pdf", "docx", "png")


def _add_flags(parser: Parser) -> None:
    add = parser.add_argument
    add_one_measure(parser)
    add("--title", metavar="TEXT", help="of the page")
    add("--unit", metavar="TEXT", help="of the weights, such as tonnes")
    add("--nodes-are", metavar="PLURAL", help="such as countries, banks or firms")
    add("--outlines", type=Input, metavar="FILE", help="GeoJSON, for the map")
    add_screening_flags(parser)
    add_scorer_flags(parser)


def report(session: Session) -> None:
    """Write a page that ranks, explains and pictures the network."""
    path = session.args.output
    ending = path.lower().rpartition(".")[2]
    if ending in _REFUSED_ENDINGS:
        raise InputError(f"A report is a web page; end the name {path} in .html instead.")
    render = _render_goods if _is_about_goods(session) else _render_network
    page = render(session)
    if path == STANDARD_STREAM:
        sys.stdout.buffer.write(page)
        return
    with writing(path) as stream:
        stream.write(page)
    session.note(f"Wrote {path}.")


REPORT = Command(
    report,
    _add_flags,
    examples=["trade.csv -o report.html", "trade.csv --by year --title Wheat --unit tonnes"],
    files="several",
    panel="optional",
    output="page",
    has_top=False,
)


def _is_about_goods(session: Session) -> bool:
    """Whether the page is to be a screening of goods, and not a ranking of nodes.

    That takes `--over` and data by good. A screening knows no setting but LRIC's quota.
    """
    flags = session.args.given(*measure_arguments()).keys()
    other_flags = flags - {"over", "quota"}
    if "over" not in flags or other_flags or session.args.measure != "lric":
        return False
    if Archive.find(session.args.file):
        return True
    return session.inputs.wants_panel and is_by_good(session.inputs.panel)


def _render_goods(session: Session) -> bytes:
    from netsway.reporting.goods import render_goods
    from netsway.reporting.words import Wording

    args = session.args
    screening, table = screen_goods(session, args.over)
    return render_goods(screening, table, Wording(args.title, args.unit), session.console.account)


def _render_network(session: Session) -> bytes:
    from netsway.reporting.page import render_page
    from netsway.reporting.words import Wording

    args = session.args
    for_goods = args.given("rule", "goods")
    if for_goods:
        raise InputError(f"--{min(for_goods)} is for a page of goods; add --by GOOD and --over.")
    data = session.inputs.graph_or_panel
    measure = choose_measure(session)
    wording = Wording(args.title or _title_from_where(args), args.unit, args.nodes_are)
    return render_page(data, measure, wording, session.console.account, args.outlines)


def _title_from_where(args: Arguments) -> str | None:
    """`--where good=wheat` gives "Who holds sway: wheat". Ranges and exclusions add nothing."""
    subjects = []
    for values in reading_options(args).get("where", {}).values():
        if isinstance(values, list):
            subjects += [value for value in values if isinstance(value, str)]
    subject = ", ".join(subjects)
    if not subject:
        return None
    return f"Who holds sway: {subject}"
