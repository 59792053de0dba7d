"""A stand-in for CEPII's BACI: each good's flows are drawn from a gravity model."""

import zipfile
from pathlib import Path

import numpy as np
import polars as pl
import pycountry

GOODS = 5200
COUNTRIES = 226
MEDIAN_FLOWS = 1500  # of a good
# BACI's own numbers for France, Norway, India, Switzerland, the USA and Taiwan.
OWN_CODES = {250: 251, 578: 579, 356: 699, 756: 757, 840: 842, 158: 490}


def countries():
    """Codes, names and economic masses. The EU's members are among the large ones."""
    from netsway.graph.blocs import BLOCS

    rng = np.random.default_rng(0)
    ordered = sorted(pycountry.countries, key=lambda x: x.alpha_3 not in BLOCS["EU27"])[:COUNTRIES]
    codes = np.array([OWN_CODES.get(int(x.numeric), int(x.numeric)) for x in ordered])
    masses = rng.lognormal(0, 2, COUNTRIES)
    masses[:27] = rng.lognormal(2, 1.2, 27)
    return codes, [x.name for x in ordered], masses


def good_codes(count):
    return [f"{10121 + 180 * k:06d}" for k in range(count)]


def one_year(year, goods=GOODS):
    codes, _, masses = countries()
    rng = np.random.default_rng(year)
    frames = []
    for good in good_codes(goods):
        pull = np.outer(masses * rng.lognormal(0, 1.5, COUNTRIES), masses)
        np.fill_diagonal(pull, 0)
        pull = pull.ravel() * rng.lognormal(0, 1.5, pull.size)
        count = int(np.clip(rng.lognormal(np.log(MEDIAN_FLOWS), 0.88), 5, 20_000))
        pairs = np.sort(np.argpartition(-pull, count)[:count])
        values = pull[pairs] / pull[pairs].min() * rng.lognormal(-1, 2, count)
        values = np.maximum(values.round(3), 0.001)
        columns = {"t": year, "i": codes[pairs // COUNTRIES], "j": codes[pairs % COUNTRIES]}
        frames.append(pl.DataFrame(columns | {"k": good, "v": values, "q": (values / 7).round(3)}))
    return pl.concat(frames).sort("i", "j", "k")


def write_year(folder, year, goods=GOODS):
    path = Path(folder) / f"BACI_HS22_Y{year}_V202601.csv"
    if not path.exists():
        one_year(year, goods).write_csv(path, float_precision=3)
    return path


def write_zip(folder, years, goods=GOODS):
    """Every year has the first one's flows, which takes less time to make and as much to read."""
    path = Path(folder) / f"BACI_{len(years)}_years.zip"
    if path.exists():
        return path
    codes, names, _ = countries()
    first = write_year(folder, years[0], goods).read_bytes()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for year in years:
            rows = first.replace(b"\n%d," % years[0], b"\n%d," % year)
            archive.writestr(f"BACI_HS22_Y{year}_V202601.csv", rows)
        table = pl.DataFrame({"country_code": codes, "country_name": names})
        archive.writestr("country_codes_V202601.csv", table.write_csv())
        rows = [f"{code},Good {code}" for code in good_codes(goods)]
        archive.writestr("product_codes_HS22_V202601.csv", "\n".join(["code,description", *rows]))
    return path
