#!/usr/bin/env bash
# Builds and runs the C++ microbenchmarks; arguments go to Google Benchmark.
# Needs CMake and Debian's libbenchmark-dev.
set -euo pipefail
cd "$(dirname "$0")/.."
cmake -S . -B build/kernels -DNETSWAY_PYTHON=OFF -DNETSWAY_BENCHMARKS=ON >/dev/null
cmake --build build/kernels --parallel "$(nproc)" >/dev/null
exec build/kernels/core_benchmarks "$@"
