"""A stand-in for CEPII's BACI: each good's flows are drawn from a gravity model.

BACI's columns are the year (t), exporter (i), importer (j), good (k), value (v) and quantity (q).
"""

import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
import pycountry

GOODS = 5200
COUNTRIES = 226
EU_MEMBERS = 27
# The number of flows of one good is log-normal:
MEDIAN_FLOWS = 1500
SPREAD_OF_FLOWS = 0.88
LEAST_FLOWS = 5
MOST_FLOWS = 20_000
LEAST_VALUE = 0.001
PRICE = 7  # the value of a unit of quantity
# From ISO's numbers to BACI's own, for France, Norway, India, Switzerland, the USA and Taiwan.
OWN_CODES = {250: 251, 578: 579, 356: 699, 756: 757, 840: 842, 158: 490}


class Countries(NamedTuple):
    codes: np.ndarray
    names: list[str]
    masses: np.ndarray  # their economic sizes


def make_countries():
    """Real countries with random masses. The EU's members come first, and are among the large."""
    from netsway.graph.blocs import BLOCS

    eu_first = sorted(pycountry.countries, key=lambda country: country.alpha_3 not in BLOCS["EU27"])
    chosen = eu_first[:COUNTRIES]
    iso_numbers = [int(country.numeric) for country in chosen]
    codes = np.array([OWN_CODES.get(number, number) for number in iso_numbers])
    rng = np.random.default_rng(0)
    masses = rng.lognormal(0, 2, COUNTRIES)
    masses[:EU_MEMBERS] = rng.lognormal(2, 1.2, EU_MEMBERS)
    return Countries(codes, [country.name for country in chosen], masses)


def good_codes(count):
    """Codes of six digits, spread over the range of the Harmonized System."""
    return [f"{10121 + 180 * number:06d}" for number in range(count)]


def draw_good(rng, countries, year, good):
    """Draw one good's rows. It is traded between the pairs of countries with the strongest pull."""
    export_strengths = countries.masses * rng.lognormal(0, 1.5, COUNTRIES)
    pull = np.outer(export_strengths, countries.masses)
    np.fill_diagonal(pull, 0)
    pull = pull.ravel() * rng.lognormal(0, 1.5, pull.size)
    drawn_count = rng.lognormal(np.log(MEDIAN_FLOWS), SPREAD_OF_FLOWS)
    count = int(np.clip(drawn_count, LEAST_FLOWS, MOST_FLOWS))
    pairs = np.sort(np.argpartition(-pull, count)[:count])

    exporters, importers = np.divmod(pairs, COUNTRIES)
    values = pull[pairs] / pull[pairs].min() * rng.lognormal(-1, 2, count)
    values = np.maximum(values.round(3), LEAST_VALUE)
    columns = {
        "t": year,
        "i": countries.codes[exporters],
        "j": countries.codes[importers],
        "k": good,
        "v": values,
        "q": (values / PRICE).round(3),
    }
    return pl.DataFrame(columns)


def draw_year(year, goods=GOODS):
    countries = make_countries()
    rng = np.random.default_rng(year)
    frames = [draw_good(rng, countries, year, good) for good in good_codes(goods)]
    return pl.concat(frames).sort("i", "j", "k")


def file_name(year):
    return f"BACI_HS22_Y{year}_V202601.csv"


def write_year(folder, year, goods=GOODS):
    """Write one year's file, unless it is there already, and return its path."""
    path = Path(folder) / file_name(year)
    if not path.exists():
        draw_year(year, goods).write_csv(path, float_precision=3)
    return path


def write_zip(folder, years, goods=GOODS):
    """Write an archive like CEPII's, unless it is there already, and return its path.

    Every year has the first one's flows, which takes less time to make and as much to read.
    """
    path = Path(folder) / f"BACI_{len(years)}_years.zip"
    if path.exists():
        return path
    countries = make_countries()
    first_year_rows = write_year(folder, years[0], goods).read_bytes()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for year in years:
            rows = first_year_rows.replace(b"\n%d," % years[0], b"\n%d," % year)
            archive.writestr(file_name(year), rows)
        table = pl.DataFrame({"country_code": countries.codes, "country_name": countries.names})
        archive.writestr("country_codes_V202601.csv", table.write_csv())
        lines = [f"{code},Good {code}" for code in good_codes(goods)]
        archive.writestr("product_codes_HS22_V202601.csv", "\n".join(["code,description", *lines]))
    return path
