# Sourced by .ci/portability: a Python for Windows that runs under Debian's Wine 8.

# Usage: start_wine PYTHON_FOLDER PLACE. From then on `wine cmd` has that `python` on its path.
start_wine() {
  local python=$2/python
  export WINEPREFIX=$2/prefix WINEDEBUG=-all WINEPATH="Z:$python;Z:$python/Library/bin"
  # NumPy aborts with Wine's own C runtime, so Microsoft's is used. No dialog may wait for a click.
  export WINEDLLOVERRIDES="ucrtbase=n,b;winedbg.exe=d;mscoree,mshtml="
  # NumPy's own AVX2 kernels crash under Wine, as in numpy.linalg.eig of 200 rows. Ours stay on.
  export OPENBLAS_CORETYPE=Nehalem
  [ -e "$2/ready" ] && return
  rm -rf "$python" "$WINEPREFIX"
  mkdir -p "$2"
  cp -r "$1" "$python"
  wine winecfg -v win10 >/dev/null 2>&1

  # Three things that Wine 8 lacks: WMI, CopyFile2, and the random numbers that Rust asks for.
  rm -f "$python/DLLs/_wmi.pyd"
  # In the library itself, since pip replaces sitecustomize.py while it builds a package.
  find "$python/Lib" \( -path '*/Lib/shutil.py' -o -path '*/Lib/pathlib/_os.py' \) \
    -exec sed -i 's/hasattr(_winapi, .CopyFile2.)/False/' {} +
  printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$2/bcryptprimitives.def"
  x86_64-w64-mingw32-gcc-posix -shared -nostdlib -Wl,-e,0 "$2/bcryptprimitives.def" \
    -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"

  # Before Python 3.13, time.time() on Windows ticks 64 times a second. Dask calibrates its own clock
  # by waiting for five equal readings, which Wine's finer clock never gives.
  cat >"$python/Lib/sitecustomize.py" <<'PYTHON'
import sys, time
if sys.version_info < (3, 13):
    class CoarseClock:  # not a function, which would become a method where a class holds it
        def __call__(self, fine_clock=time.time):
            return int(fine_clock() * 64) / 64
    time.time = CoarseClock()
PYTHON
  touch "$2/ready"
}
