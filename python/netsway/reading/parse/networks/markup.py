"""What GraphML and GEXF share.

NetworkX reads both, but it expands XML entities, and refuses graphs that mix directed and
undirected edges.
"""

import re
from typing import Any, TypeAlias

from netsway.errors import InputError
from netsway.reading.parse.networks.declared import parse_value

Element: TypeAlias = Any
"""An element of `xml.etree`, as defusedxml returns it."""

_TRUTH_VALUES = {"true": True, "1": True, "false": False, "0": False}
_TEXT_TYPES = ("string", "list", "char", "anyURI")  # how their names begin, as in `liststring`
_XML_DECLARATION = re.compile(r"^\s*<\?xml[^>]*>")


def beginning_of(root_tag: bytes) -> bytes:
    """Return a pattern for XML with this root, such as `<gexf`, `<g:gexf` or `<!DOCTYPE gexf`."""
    return rb"(?s)\s*(?=<).*?<(\w+:|!DOCTYPE )?" + root_tag + rb"\b"


def parse_xml(text: str) -> Element:
    """Return the root, with the namespaces taken off all tags."""
    from defusedxml import DefusedXmlException, ElementTree

    # The text is decoded already, so the encoding that it declares no longer holds.
    text = _XML_DECLARATION.sub("", text)
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise InputError(
            "The file declares XML entities, which can hide an attack; remove its DOCTYPE."
        ) from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"The file is not well-formed XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # of `{namespace}tag`
    return root


def find_graphs(root: Element) -> list[Element]:
    graphs: list[Element] = root.findall("graph")
    if not graphs:
        raise InputError("The file must hold a <graph>; this has none.")
    return graphs


def typed_value(text: str, declared_type: str | None) -> Any:
    """Convert an attribute. What is declared as text stays text, so `007` does not become 7."""
    if declared_type == "boolean":
        return _TRUTH_VALUES.get(text.lower(), text)
    if declared_type is not None and declared_type.startswith(_TEXT_TYPES):
        return text
    return parse_value(text)
