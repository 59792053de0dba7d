"""Fail unless a Windows wheel has the wide kernels, and needs no DLL but Python's and Windows'."""

import re
import subprocess
import sys
import tempfile
import zipfile

ALWAYS_PRESENT = re.compile(r"kernel32\.dll|msvcrt\.dll|python3\d+\.dll", re.IGNORECASE)
WIDE_REGISTERS = {"AVX2": "%ymm", "AVX-512": "%zmm"}


def dump(option: str, module: str) -> str:
    return subprocess.check_output(["x86_64-w64-mingw32-objdump", option, module], text=True)


with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(sys.argv[1]) as wheel:
    module = wheel.extract("netsway/_core.pyd", folder)
    libraries = re.findall(r"DLL Name: (\S+)", dump("--private-headers", module))
    code = dump("--disassemble", module)

for library in libraries:
    if not ALWAYS_PRESENT.fullmatch(library):
        sys.exit(f"The module needs {library}, which a user may lack.")
for instruction_set, register in WIDE_REGISTERS.items():
    if register not in code:
        sys.exit(f"The module has no {instruction_set} kernels.")
# GCC does not align the stack for these registers on Windows, so an aligned move would crash.
if re.search(r"vmov(ap[sd]|dqa\d*)\s.*(%[yz]mm\d+,.*\(|\).*%[yz]mm)", code):
    sys.exit("The module has an aligned move of a wide register.")
print(f"The module has AVX2 and AVX-512 kernels, and needs only {', '.join(libraries)}.")
