"""Putting a page's data, style and script into one file."""

import json
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2

from netsway._version import __version__
from netsway.results.export import Account

_SHARED_SCRIPTS = ("elements.js", "saving.js")


def _source(name: str) -> str:
    return resources.files("netsway.reporting").joinpath("assets", name).read_text("utf-8")


def assemble(
    template: str,
    scripts: Sequence[str],
    document: Mapping[str, Any],
    account: Account,
    **fields: Any,
) -> bytes:
    """The script draws `document`. The template also gets the `fields`."""
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_source),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template(template).render(
        **fields,
        document=document,
        account=account,
        reading=account.provenance and account.provenance.as_data(),
        version=__version__,
        # No "<" is left in the data, so that no label can end the element that holds it.
        data=json.dumps(document, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        style=_source("page.css"),
        script="\n".join(map(_source, (*_SHARED_SCRIPTS, *scripts))),
    )
    return page.encode(errors="replace")
