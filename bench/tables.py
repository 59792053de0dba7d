"""Rewrites the tables of figures from what `run.py --save bench/results.json` saved."""

import json
import re
from pathlib import Path

from harness import round_text

ROOT = Path(__file__).parents[1]
PAGES = ROOT / "docs" / "performance.md", ROOT / "README.md"
HEADLINES = (
    "lric, trade",
    "spreading_centrality, walks, 20 steps, Facebook",
    "betweenness, facebook",
    "outbreak_size, p = 0.1, facebook",
    "debtrank, 5,000 banks, leverage 0.6",
    "pagerank, million",
)
END_MARK = "<!-- end -->"


def table_line(*cells):
    return "| " + " | ".join(cells) + " |"


def peer_table(records):
    """The lines of a table that sets each record beside its fastest peer."""
    lines = [
        table_line("Work", "netsway, s", "Fastest peer", "Times faster", "Per core"),
        "|---|--:|---|--:|--:|",
    ]
    for record in records:
        if not record["peers"]:
            continue
        peer = min(record["peers"], key=lambda peer: peer["ratio"])
        footnote = " *" if peer["scaled"] else ""
        seconds = round_text(record["seconds"])
        ratio = round_text(peer["ratio"]) + footnote
        core_ratio = round_text(peer["per_core"]) + footnote
        lines.append(table_line(record["title"], seconds, peer["name"], ratio, core_ratio))
    return lines


def relative_table(records):
    """The lines of a table of those records that are measured against other work."""
    lines = [
        table_line("Work", "Seconds", "Relative to other work", "Peak MB"),
        "|---|--:|---|--:|",
    ]
    for record in records:
        if "relative" in record:
            seconds = round_text(record["seconds"])
            megabytes = round_text(record["megabytes"])
            lines.append(table_line(record["title"], seconds, record["relative"], megabytes))
    return lines


def rewritten(page):
    """The text of a page, with a fresh table between each `<!-- name -->` and the next end mark."""
    records_by_case = json.loads((ROOT / "bench" / "results.json").read_text("utf-8"))
    records = []
    for name in sorted(records_by_case):
        records += records_by_case[name]
    by_title = {record["title"]: record for record in records}
    tables = {
        "beside_peers": peer_table(records),
        "headlines": peer_table(by_title[title] for title in HEADLINES),
        "large": relative_table(records),
    }
    for name, lines in tables.items():
        start_mark = f"<!-- {name} -->\n"
        table = "\n".join(lines)
        old_section = f"{start_mark}.*?{END_MARK}"
        new_section = f"{start_mark}\n{table}\n\n{END_MARK}"
        page = re.sub(old_section, new_section, page, count=1, flags=re.DOTALL)
    return page


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(rewritten(path.read_text("utf-8")), "utf-8")
