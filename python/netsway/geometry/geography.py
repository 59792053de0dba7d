"""The outlines of countries on an equal-area map, for `plot.world` and the report.

Lengths on the map are in radii of the Earth. A ring is a closed outline, with a row (x, y) for each
of its corners.
"""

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

# The coefficients of the Equal Earth projection, from Savric, Patterson and Jenny (2018).
_EQUAL_EARTH = (1.340264, -0.081106, 0.000893, 0.003796)
_EARTH_RADIUS_KM = 6371
_SMALL_AREA = 25_000 / _EARTH_RADIUS_KM**2  # 25,000 square kilometres
_DISC_CORNERS = 24
_FRAME_MARGIN = 0.12
# The properties that may name a GeoJSON feature's country, in the order in which they are tried.
# Natural Earth gives France and Norway an iso_a3 of -99, so for them a later one is used.
_NAMING_KEYS = ("iso_a3", "iso_a3_eh", "adm0_a3", "iso3", "iso_a2", "id", "name", "admin")
_NOT_DRAWN = {"ATA", "SCG", "ANT"}  # Antarctica, and two states that others have replaced


@dataclass(frozen=True)
class Country:
    """A country's shape on the map, with a ring for its mainland and for each island."""

    rings: list[Floats]
    centre: Floats

    @property
    def area(self) -> float:
        return sum(map(_ring_area, self.rings))

    @property
    def is_small(self) -> bool:
        """Whether it is a mere speck on a world map, and so needs a dot."""
        return self.area < _SMALL_AREA


@dataclass(frozen=True)
class WorldMap:
    """The countries to draw, and which of them the nodes are.

    Attributes:
        countries: By ISO code, largest first, so that a country within another is drawn over it.
        code_of: The code of each node that has a place on the map.
        unplaced: The other nodes.
    """

    countries: Mapping[str, Country]
    code_of: dict[Node, str]
    unplaced: list[Node]

    @classmethod
    def of(cls, nodes: Sequence[Node], outlines: Any = None) -> "WorldMap":
        """Match the nodes to countries. If two nodes name one country, the first gets it."""
        countries = _built_in_countries() if outlines is None else _read_geojson(outlines)
        node_of: dict[str, Node] = {}
        for node, code in zip(nodes, country_codes(nodes), strict=True):
            if code in countries:
                node_of.setdefault(str(code), node)
        code_of = {node: code for code, node in node_of.items()}
        unplaced = [node for node in nodes if node not in code_of]
        return cls(countries, code_of, unplaced)

    @property
    def frame(self) -> tuple[Floats, Floats]:
        """The lower left and upper right corners of the part of the world that holds the nodes."""
        centres = np.array([self.countries[code].centre for code in self.code_of.values()])
        return centres.min(axis=0) - _FRAME_MARGIN, centres.max(axis=0) + _FRAME_MARGIN


def _project(coordinates: Any) -> Floats:
    """Turn (longitude, latitude) in degrees, or rows of those, into (x, y) on the map."""
    degrees = np.array(coordinates, float)[..., :2]  # GeoJSON may add an altitude
    longitude, latitude = np.radians(degrees).T
    a1, a2, a3, a4 = _EQUAL_EARTH
    theta = np.arcsin(math.sqrt(3) / 2 * np.sin(latitude))
    y = a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9
    slope_of_y = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 * math.sqrt(3) * longitude * np.cos(theta) / (3 * slope_of_y)
    return np.stack([x, y], axis=-1)


def _ring_area(ring: Floats) -> float:
    """The area inside a ring, by the shoelace formula."""
    x, y = ring.T
    cross_products = x * np.roll(y, 1) - y * np.roll(x, 1)
    return float(abs(cross_products.sum()) / 2)


def _outer_rings(geojson: Mapping[str, Any] | None) -> Iterator[Floats]:
    """The outer ring of each polygon. Holes are not needed, since enclaves are drawn on top."""
    match geojson:
        case {"features": parts} | {"geometries": parts}:
            for part in parts:
                yield from _outer_rings(part)
        case {"geometry": geometry}:
            yield from _outer_rings(geometry)
        case {"type": "Polygon", "coordinates": [outer_ring, *_]}:
            yield _project(outer_ring)
        case {"type": "MultiPolygon", "coordinates": polygons}:
            for polygon in polygons:
                yield _project(polygon[0])


def _largest_first(countries: dict[str, Country]) -> dict[str, Country]:
    codes = sorted(countries, key=lambda code: -countries[code].area)
    return {code: countries[code] for code in codes}


@cache
def _built_in_countries() -> dict[str, Country]:
    """The countries of the package countryinfo. One that has no outline there becomes a disc."""
    folder = resources.files("countryinfo").joinpath("data")
    countries = {}
    for file in sorted(folder.iterdir(), key=str):
        if not file.name.endswith(".json"):
            continue
        facts = json.loads(file.read_text("utf-8"))
        iso_codes = facts.get("ISO") or {}
        code = iso_codes.get("alpha3")
        if not code or code in _NOT_DRAWN or not facts.get("latlng"):
            continue
        latitude, longitude = facts["latlng"]
        centre = _project([longitude, latitude])
        rings = list(_outer_rings(facts.get("geoJSON")))
        if not rings:
            rings = [_disc(centre, facts.get("area") or 0)]
        countries[code] = Country(rings, centre)
    return _largest_first(countries)


def _disc(centre: Floats, square_km: float) -> Floats:
    """A round ring with this area."""
    radius = math.sqrt(max(square_km, 0) / math.pi) / _EARTH_RADIUS_KM
    angles = np.linspace(0, 2 * math.pi, _DISC_CORNERS)
    ring: Floats = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return ring


def _read_geojson(outlines: Any) -> dict[str, Country]:
    """The countries of a FeatureCollection, of its file, or of a GeoPandas frame."""
    try:
        rings_by_code = _rings_by_code(outlines)
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"outlines must be a GeoJSON FeatureCollection in degrees, or its file ({error!r})."
        ) from None
    countries = {}
    for code, rings in rings_by_code.items():
        if rings:
            mainland = max(rings, key=_ring_area)
            countries[code] = Country(rings, centre=mainland.mean(axis=0))
    return _largest_first(countries)


def _rings_by_code(outlines: Any) -> dict[str, list[Floats]]:
    if isinstance(outlines, str | os.PathLike):
        with open(outlines, encoding="utf-8-sig") as stream:
            outlines = json.load(stream)
    collection = getattr(outlines, "__geo_interface__", outlines)
    rings_by_code: dict[str, list[Floats]] = {}
    for number, feature in enumerate(collection["features"]):
        # Land that is no known country is still drawn, so it needs a key of its own.
        code = _country_code(feature) or str(number)
        rings_by_code.setdefault(code, []).extend(_outer_rings(feature))
    return rings_by_code


def _country_code(feature: Mapping[str, Any]) -> str | None:
    """The ISO code of the country that a feature's properties name, if they name one."""
    properties = {"id": feature.get("id"), **(feature.get("properties") or {})}
    by_key = {str(key).casefold(): value for key, value in properties.items()}
    for key in _NAMING_KEYS:
        name = by_key.get(key)
        if not isinstance(name, str):
            continue
        code = country_of(name)
        if code:
            return code
    return None
