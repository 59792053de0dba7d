"""Known flows, dressed at random as publishers dress them."""

import csv
import gzip
import io
import itertools
import random
import zipfile
from dataclasses import dataclass, field

import openpyxl

COUNTRIES = {
    "names": ["Peru", "Chile", "Türkiye", "Côte d'Ivoire", "Korea, Rep.", "France", "India"],
    "iso3": ["PER", "CHL", "TUR", "CIV", "KOR", "FRA", "IND"],
    "iso2": ["PE", "CL", "TR", "CI", "KR", "FR", "NA"],
    "numbers": ["604", "152", "792", "384", "410", "251", "699"],
}
ENDS = [("exporter", "importer"), ("Source", "Target"), ("origin", "destination"), ("from", "to")]
WEIGHTS = ["value", "Trade Value (US$)", "amount", "weight"]
DIMENSIONS = {
    "year": ["2019", "2020", "2021"],
    "good": ["wheat", "urea"],
    "Scenario": ["low", "high"],
    "zq": ["k1", "k2", "k3"],
}
SCALES = {"Thousands": 1e3, "Millions": 1e6}


@dataclass
class Table:
    header: list
    rows: list
    truth: dict  # by pair of labels
    options: dict = field(default_factory=dict)
    causes: list = field(default_factory=list)  # of which a warning must name each
    cells: int = 0  # that hold an amount

    @property
    def is_clean(self):
        return not self.causes


def make_table(seed, rename=str):
    """The same seed gives the same table, whatever `rename` makes of the labels."""
    rng = random.Random(seed)
    labels = [rename(x) for x in rng.choice(list(COUNTRIES.values()))]
    pairs = [pair for pair in itertools.permutations(labels, 2) if rng.random() < 0.8]
    names = rng.sample(sorted(DIMENSIONS), rng.randint(0, 2))
    keys = list(itertools.product(*(DIMENSIONS[name] for name in names)))
    flows = {(*pair, *key): rng.randint(4, 4000) / 4 for pair in pairs for key in keys}
    options, causes, wanted = _treat_dimensions(rng, names)
    truth = {}
    for (u, v, *key), weight in flows.items():
        if all(value in values for value, values in zip(key, wanted, strict=True)):
            truth[u, v] = truth.get((u, v), 0) + weight
    shape = rng.choice([_plain_list, _mirrored_list] + [_matrix] * (not names))
    table = shape(rng, labels, names, flows)
    table.truth = truth
    table.options = options
    table.causes += causes
    if shape is not _matrix:
        _add_remarks(rng, table)
    return table


def _treat_dimensions(rng, names):
    """The user chooses a value, confirms the sum, or overlooks the column."""
    options, causes, wanted = {"where": {}, "pool": []}, [], []
    for name in names:
        values = DIMENSIONS[name]
        treatment = rng.choice(["where", "where", "pool", "overlook"])
        if treatment == "where":
            values = [rng.choice(values)]
            options["where"][name] = values[0]
        elif treatment == "pool":
            options["pool"].append(name)
        else:
            causes.append(name)
        wanted.append(values)
    return options, causes, wanted


def _with_totals(flows, name):
    totals = {}
    for (_, v, *key), weight in flows.items():
        totals[name, v, *key] = totals.get((name, v, *key), 0) + weight
    return flows | totals


def _plain_list(rng, labels, names, flows):
    if rng.random() < 0.4:
        flows = _with_totals(flows, rng.choice(["World", "Total", "All countries"]))
    header = [*rng.choice(ENDS), *names, rng.choice(WEIGHTS)]
    rows = [[*key, weight] for key, weight in flows.items()]
    causes = []
    if rng.random() < 0.15:
        header[:2] = ["alpha", "beta"]
        causes.append("alpha")
        return Table(header, rows, {}, causes=causes, cells=len(rows))
    if rng.random() < 0.2:
        header.append("Scale")
        for row in rows:
            scale = rng.choice(sorted(SCALES))
            row[-1:] = [row[-1] / SCALES[scale], scale]
    order = rng.sample(range(len(header)), len(header))
    shuffled = [[row[k] for k in order] for row in rows]
    return Table([header[k] for k in order], shuffled, {}, cells=len(rows))


def _mirrored_list(rng, labels, names, flows):
    """Every flow is reported by its importer, and most by the exporter too, a little lower."""
    reported = _with_totals(flows, "World") if rng.random() < 0.5 else flows
    imports, exports = rng.choice([("Import", "Export"), ("M", "X"), ("Imports", "Exports")])
    rows = [[v, u, imports, *key, weight] for (u, v, *key), weight in reported.items()]
    rows += [[u, v, exports, *key, weight * 0.75] for (u, v, *key), weight in flows.items()]
    return Table(["Reporter", "Partner", "Flow", *names, "Value"], rows, {}, cells=len(rows))


def _matrix(rng, labels, names, flows):
    cells = [[flows.get((u, v), 0) for v in labels] for u in labels]
    sides = list(labels)
    if rng.random() < 0.5:
        cells = [[*row, sum(row)] for row in cells]
        cells.append([sum(column) for column in zip(*cells, strict=True)])
        sides.append("Total")
    rows = [[label, *row] for label, row in zip(sides, cells, strict=True)]
    return Table(["", *sides], rows, {}, cells=sum(x > 0 for row in cells for x in row))


def _add_remarks(rng, table):
    if rng.random() < 0.3:
        table.header.append("qty_kg")
        for row in table.rows:
            row.append(rng.randint(1, 10**6))
        table.options["weight"] = next(x for x in table.header if x in [*WEIGHTS, "Value"])


def as_file(table, seed):
    """In some order of rows, dialect and container."""
    rng = random.Random(seed)
    rows = [table.header, *rng.sample(table.rows, len(table.rows))]
    if rng.random() < 0.3:
        rows = [["Bilateral flows, as reported"], [], *rows, [], ["Source: made up for a test"]]
    container = rng.choice(["text", "text", "gzip", "zip", "xlsx"])
    if container == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(stream := io.BytesIO())
        return stream.getvalue()
    delimiter = rng.choice(",;\t|")
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n"]))
    writer.writerows([_spell(cell, delimiter) for cell in row] for row in rows)
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    if container == "zip":
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            archive.writestr("flows.csv", data)
        return stream.getvalue()
    return gzip.compress(data) if container == "gzip" else data


def _spell(cell, delimiter):
    if not isinstance(cell, float):
        return cell
    text = f"{cell:.10f}".rstrip("0").rstrip(".")
    return text.replace(".", ",") if delimiter == ";" else text
