#!/usr/bin/env bash
# Fuzzes one reader. Usage: run.sh problem|table|timings|junit|machines|job_fields|orders|cluster|plan|cell [SECONDS]
# A finding is saved among the tests' files, which replay it from then on.
set -euo pipefail
source "$(dirname "$0")/../../cmake/setup.sh"
target=${1:?name a target: problem, table, timings, junit, machines, job_fields, orders, cluster, plan or cell}

need clang-16 libclang-rt-16-dev nlohmann-json3-dev libexpat1-dev
work=$root/build-fuzz
files=$root/tests/io/files
mkdir -p "$work/$target"
clang++-16 -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
  -D_GLIBCXX_ASSERTIONS -DRESCHED_FUZZ_TARGET="$target" -I"$root/include" \
  "$root/tests/fuzz/fuzzer.cpp" -lexpat -o "$work/fuzz-$target"
"$work/fuzz-$target" -max_total_time="${2:-600}" -max_len=1024 -timeout=10 \
  -artifact_prefix="$files/fuzz/" "$work/$target" "$files/fuzz" "$files/version-1"
