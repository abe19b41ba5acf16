#!/usr/bin/env bash
# Builds and runs the benchmarks, and prints tables of them. Arguments go to Google
# Benchmark, as in --benchmark_filter=flow/. Without any, it also times the command and the compiler.
set -euo pipefail
source "$(dirname "$0")/../cmake/setup.sh"

need "${library_packages[@]}" libbenchmark-dev liblemon-dev coinor-libcbc-dev python3-scipy time
from_conda_forge ortools ortools-python
configure build-bench -DRESCHED_BUILD_BENCHMARKS=ON -DRESCHED_BUILD_TESTS=OFF -DRESCHED_BUILD_EXAMPLES=OFF
build build-bench resched_bench
"$root/build-bench/bin/resched_bench" "$@"
[ $# -eq 0 ] || exit 0
"$root/bench/whole_run.sh"
"$root/bench/explain_time.sh"
"$root/bench/compile_time.sh"
