"""Countries' outlines on an equal-area map, for `plot.world` and the report."""

import json
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

import numpy as np

from netsway.base.arrays import Floats
from netsway.errors import InputError
from netsway.graph import Node
from netsway.reading.select.countries import country_codes
from netsway.reading.select.country_names import country_of

BORDERS = "Borders and names imply no position on any territory."

_EQUAL_EARTH = (1.340264, -0.081106, 0.000893, 0.003796)  # Savric, Patterson and Jenny (2018)
_EARTH_RADIUS = 6371  # km, the unit of the map
_SMALL = 25_000 / _EARTH_RADIUS**2  # a smaller country is a speck on a world map, and gets a dot
_DISC_CORNERS = 24
_MARGIN = 0.12  # around the places of the nodes
# Natural Earth gives France and Norway the ISO code -99, which is no country; the next key is.
_NAMING_KEYS = ("iso_a3", "iso_a3_eh", "adm0_a3", "iso3", "iso_a2", "id", "name", "admin")
_NOT_DRAWN = {"ATA", "SCG", "ANT"}  # Antarctica, and states that others have replaced


@dataclass(frozen=True)
class Country:
    rings: list[Floats]
    centre: Floats

    @property
    def is_small(self) -> bool:
        return sum(map(_area, self.rings)) < _SMALL


@dataclass(frozen=True)
class WorldMap:
    countries: Mapping[str, Country]
    code_of: dict[Node, str]  # of the nodes that have a place
    unplaced: list[Node]

    @classmethod
    def of(cls, nodes: Sequence[Node], outlines: Any = None) -> "WorldMap":
        """Of two nodes for one country, the first is drawn."""
        countries = _packaged() if outlines is None else _from_geojson(outlines)
        first: dict[str, Node] = {}
        for node, code in zip(nodes, country_codes(nodes), strict=True):
            if code in countries:
                first.setdefault(str(code), node)
        code_of = {node: code for code, node in first.items()}
        return cls(countries, code_of, [node for node in nodes if node not in code_of])

    @property
    def frame(self) -> tuple[Floats, Floats]:
        """The lower left and upper right of the part of the world that the nodes are in."""
        centres = np.array([self.countries[code].centre for code in self.code_of.values()])
        return centres.min(axis=0) - _MARGIN, centres.max(axis=0) + _MARGIN


def projected(degrees: Any) -> Floats:
    """From rows of longitude and latitude, by the Equal Earth projection."""
    longitude, latitude = np.radians(np.array(degrees, float)[..., :2]).T
    a1, a2, a3, a4 = _EQUAL_EARTH
    theta = np.arcsin(math.sqrt(3) / 2 * np.sin(latitude))
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 * math.sqrt(3) * longitude * np.cos(theta) / (3 * slope)
    y = a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9
    return np.stack([x, y], axis=-1)


def _area(ring: Floats) -> float:
    x, y = ring.T
    return float(abs((x * np.roll(y, 1) - y * np.roll(x, 1)).sum()) / 2)


def _rings(item: Mapping[str, Any] | None) -> Iterator[Floats]:
    """The outer ones. A country within another is drawn over it, so holes are not needed."""
    match item:
        case {"features": parts} | {"geometries": parts}:
            for part in parts:
                yield from _rings(part)
        case {"geometry": geometry}:
            yield from _rings(geometry)
        case {"type": "Polygon", "coordinates": [outer, *_]}:
            yield projected(outer)
        case {"type": "MultiPolygon", "coordinates": polygons}:
            yield from (projected(polygon[0]) for polygon in polygons)


def _centre(rings: list[Floats]) -> Floats:
    return np.asarray(max(rings, key=_area).mean(axis=0))


def _largest_first(countries: dict[str, Country]) -> dict[str, Country]:
    return dict(sorted(countries.items(), key=lambda item: -sum(map(_area, item[1].rings))))


@cache
def _packaged() -> dict[str, Country]:
    """From the package countryinfo. Where it has no outline, a disc has the country's area."""
    countries = {}
    for file in sorted(resources.files("countryinfo").joinpath("data").iterdir(), key=str):
        facts = json.loads(file.read_text("utf-8")) if file.name.endswith(".json") else {}
        code = (facts.get("ISO") or {}).get("alpha3")
        if not code or code in _NOT_DRAWN or not facts.get("latlng"):
            continue
        centre = projected(facts["latlng"][::-1])
        rings = list(_rings(facts.get("geoJSON")))
        if not rings:
            radius = math.sqrt(max(facts.get("area") or 0, 0) / math.pi) / _EARTH_RADIUS
            angles = np.linspace(0, 2 * math.pi, _DISC_CORNERS)
            rings = [centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])]
        countries[code] = Country(rings, centre)
    return _largest_first(countries)


def _from_geojson(outlines: Any) -> dict[str, Country]:
    try:
        if isinstance(outlines, str | os.PathLike):
            with open(outlines, encoding="utf-8-sig") as stream:
                outlines = json.load(stream)
        features = getattr(outlines, "__geo_interface__", outlines)["features"]
        rings_by_code: dict[str, list[Floats]] = {}
        for k, feature in enumerate(features):
            rings_by_code.setdefault(_code_in(feature) or str(k), []).extend(_rings(feature))
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"outlines must be a GeoJSON FeatureCollection in degrees, or its file ({error!r})."
        ) from None
    return _largest_first(
        {x: Country(own, _centre(own)) for x, own in rings_by_code.items() if own}
    )


def _code_in(feature: Mapping[str, Any]) -> str | None:
    properties = {"id": feature.get("id"), **(feature.get("properties") or {})}
    by_key = {str(key).casefold(): value for key, value in properties.items()}
    names = (by_key.get(key) for key in _NAMING_KEYS)
    return next(filter(None, (country_of(name) for name in names if isinstance(name, str))), None)
