"""Fails if code that must run on any x86-64 CPU holds a wider instruction."""

import re
import subprocess
import sys

listing = subprocess.check_output(["objdump", "-dC", "--no-show-raw-insn", sys.argv[1]], text=True)
wide = set()
for function in listing.split("\n\n"):
    name = re.match(r"[0-9a-f]+ <(.*)>:", function)
    if name and re.search(r"\t(v[a-z]\w+|k(mov|or|and)\w+|popcnt|andn|bextr|bls[ri])\s", function):
        wide.add(name[1])
leaks = sorted(name for name in wide if not re.search(r"netsway::avx(2|512)::", name))
if leaks:
    sys.exit(f"Wide instructions outside their namespaces: {leaks}")
if not wide:
    sys.exit("No wide code found, so this check sees nothing")
print(f"Wide instructions stand only in their own {len(wide)} functions.")
