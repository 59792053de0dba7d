"""Runs netsway beside its peers, checks that they agree, and prints times, ratios and peak memory.

Each case runs in a process of its own. The memory is that process's peak during netsway's call.
"""

import argparse
import json
import multiprocessing
import sys
import warnings
from pathlib import Path

import cases_epidemic  # noqa: F401
import cases_goods  # noqa: F401
import cases_large  # noqa: F401
import cases_lric  # noqa: F401
import cases_measures  # noqa: F401
import cases_protecting  # noqa: F401
import cases_records  # noqa: F401
import cases_scale  # noqa: F401
import cases_shocks  # noqa: F401
import cases_spreading  # noqa: F401
import cases_supply  # noqa: F401
from harness import CASES, RESULTS, SETTINGS


def run_case(name, settings, saved):
    warnings.simplefilter("ignore")
    SETTINGS.update(settings)
    CASES[name]()
    if saved:
        earlier = json.loads(saved.read_text("utf-8")) if saved.exists() else {}
        saved.write_text(json.dumps(earlier | {name: RESULTS}, indent=1) + "\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"parts of the names of cases: {', '.join(CASES)}")
    parser.add_argument("--data", type=Path, help="a folder with the real networks, at any depth")
    parser.add_argument("--no-peers", action="store_true", help="time netsway alone")
    parser.add_argument("--full", action="store_true", help="run the longest case whole")
    parser.add_argument("--save", type=Path, help="a JSON file of results to update, for tables.py")
    args = parser.parse_args()
    chosen = [name for name in CASES if any(part in name for part in args.names or [""])]
    if not chosen or (args.data and not args.data.is_dir()):
        parser.error("no case has such a name, or the folder does not exist")
    settings = {"data": args.data, "peers": not args.no_peers, "full": args.full}
    context, failed = multiprocessing.get_context("spawn"), []
    for name in chosen:
        process = context.Process(target=run_case, args=(name, settings, args.save))
        process.start()
        process.join()
        failed += [name] * bool(process.exitcode)
    return f"Failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
