"""Choosing and adding up the rows of a large download."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import netsway as ns
from harness import Row, assert_close, case

COUNTRIES = np.array([f"Country no {number}" for number in range(220)])
PRODUCTS = np.array([str(code) for code in range(1000, 2200)])
CHOSEN_YEARS = range(2015, 2021)
ROWS_AT_A_TIME = 100_000
PLAIN_HEADER = "year,exporter,importer,product,value"


def write_trade(path, row_count, line, header):
    """Write random rows. `line` formats a year, two countries, a product, and euros and cents."""
    rng = np.random.default_rng(0)
    count = ROWS_AT_A_TIME
    with path.open("w") as stream:
        stream.write(header)
        for _ in range(row_count // count):
            exporters = rng.integers(len(COUNTRIES), size=count)
            offsets = rng.integers(1, len(COUNTRIES), count)  # never 0, so that there is no loop
            importers = (exporters + offsets) % len(COUNTRIES)
            years = rng.integers(2005, 2025, count)
            products = rng.choice(PRODUCTS, count)
            euros = rng.integers(1, 10_000, count)
            cents = rng.integers(10, 100, count)
            columns = (years, COUNTRIES[exporters], COUNTRIES[importers], products, euros, cents)
            stream.writelines(map(line.format, *(column.tolist() for column in columns)))


def prepare_polars(path, dialect):
    import polars as pl

    is_chosen = pl.col("year").is_between(CHOSEN_YEARS[0], CHOSEN_YEARS[-1])
    rows = pl.scan_csv(path, **dialect).filter(is_chosen)
    sums = rows.group_by("exporter", "importer").agg(pl.col("value").sum())
    return partial(sums.collect, engine="streaming")


def assert_same_sums(graph, sums):
    edges = graph.to_networkx().edges
    assert len(edges) == len(sums)
    our_sums = [edges[exporter, importer]["weight"] for exporter, importer, _ in sums.rows()]
    assert_close(our_sums, sums["value"])


def time_reading(title, row_count, line, header, **polars_dialect):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trade.csv")
        write_trade(path, row_count, line, header)
        megabytes = path.stat().st_size / 1e6
        read = partial(ns.read, path, where={"year": CHOSEN_YEARS}, pool=["year", "product"])
        row = Row(f"choose and add, {title}, {megabytes:.0f} MB", read, budget=5)
        prepare = partial(prepare_polars, path, polars_dialect)
        row.time_peer("Polars' streaming scan_csv", prepare, assert_same_sums, target=1)


@case
def records_plain():
    time_reading("10,000,000 rows", 10_000_000, "{},{},{},{},{}.{}\n", PLAIN_HEADER + "\n")


@case
def records_quoted():
    header = "Trade\nin euros\nyear;exporter;importer;product;value\n"
    dialect = {"separator": ";", "decimal_comma": True, "skip_rows": 2}
    line = '{};"{}";"{}";"{}";{},{}\n'
    time_reading("quotes, decimal commas, preamble", 10_000_000, line, header, **dialect)


@case
def records_wide():
    unused_headings = "".join(f",x{number}" for number in range(45))
    unused_cells = ",A,{5},0.{4}" * 15
    header = PLAIN_HEADER + unused_headings + "\n"
    line = "{0},{1},{2},{3},{4}.{5}" + unused_cells + "\n"
    time_reading("2,000,000 rows of 50 columns", 2_000_000, line, header)
