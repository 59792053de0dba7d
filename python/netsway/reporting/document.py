"""Putting a page's data, style and scripts into one file."""

import json
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2

from netsway._version import __version__
from netsway.results.export import Account

_SHARED_SCRIPTS = ("elements.js", "numbers.js", "saving.js", "tables.js")
_LEAST_WHOLE_NUMBER = 1e4  # from here on, four digits would drop some of the whole part


def round_for_page(value: float) -> float:
    """Round to four significant digits, or a large value to a whole one, to keep the file small."""
    if abs(value) < _LEAST_WHOLE_NUMBER:
        return float(f"{value:.4g}")
    return round(value)


def assemble(
    template: str,
    scripts: Sequence[str],
    document: Mapping[str, Any],
    account: Account,
    **fields: Any,
) -> bytes:
    """Fill a template, and return the finished page.

    Args:
        template: The name of an HTML file in `assets/`.
        scripts: The names of the page's own scripts there. They are joined in this order,
            after the shared ones, and so share one scope.
        document: The data that the scripts draw. They know it as `DATA`.
        account: How the input was read, for the section "How this page was made".
        fields: Further values that only the template needs.
    """
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_read_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    reading = None
    if account.provenance is not None:
        reading = account.provenance.as_data()
    page = environment.get_template(template).render(
        **fields,
        document=document,
        account=account,
        reading=reading,
        version=__version__,
        data=_embeddable_json(document),
        style=_read_asset("page.css"),
        script="\n".join(map(_read_asset, (*_SHARED_SCRIPTS, *scripts))),
    )
    return page.encode(errors="replace")


def _read_asset(name: str) -> str:
    return resources.files("netsway.reporting").joinpath("assets", name).read_text("utf-8")


def _embeddable_json(document: Mapping[str, Any]) -> str:
    """JSON with every "<" escaped, so that no label can end the script element that holds it."""
    text = json.dumps(document, separators=(",", ":"), allow_nan=False)
    return text.replace("<", "\\u003c")
