"""Runs netsway beside its peers, checks that they agree, and prints times, ratios and peak memory.

Each case runs in a process of its own. The memory is that process's peak during netsway's call.
"""

import argparse
import json
import multiprocessing
import sys
import warnings
from pathlib import Path

# Importing a module of cases registers them.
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


def run_case(name, args):
    """Run one case in this process, and replace its records in the file of results."""
    warnings.simplefilter("ignore")
    SETTINGS.data_folder = args.data
    SETTINGS.with_peers = not args.no_peers
    SETTINGS.is_full = args.full
    CASES[name]()
    if not args.save:
        return
    records_by_case = {}
    if args.save.exists():
        records_by_case = json.loads(args.save.read_text("utf-8"))
    records_by_case[name] = RESULTS
    args.save.write_text(json.dumps(records_by_case, indent=1) + "\n")


def cases_matching(name_parts):
    if not name_parts:
        return list(CASES)
    return [name for name in CASES if any(part in name for part in name_parts)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"parts of the names of cases: {', '.join(CASES)}")
    parser.add_argument("--data", type=Path, help="a folder with the real networks, at any depth")
    parser.add_argument("--no-peers", action="store_true", help="time netsway alone")
    parser.add_argument("--full", action="store_true", help="run the longest case whole")
    parser.add_argument("--save", type=Path, help="a JSON file of results to update, for tables.py")
    args = parser.parse_args()
    chosen = cases_matching(args.names)
    if not chosen or (args.data and not args.data.is_dir()):
        parser.error("no case has such a name, or the folder does not exist")

    context = multiprocessing.get_context("spawn")  # a forked process would inherit our memory
    failed = []
    for name in chosen:
        process = context.Process(target=run_case, args=(name, args))
        process.start()
        process.join()
        if process.exitcode != 0:
            failed.append(name)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
