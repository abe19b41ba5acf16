#!/usr/bin/env bash
# Builds the resched command and runs it: with these arguments, or on a bundled example.
set -euo pipefail
source "$(dirname "$0")/../cmake/setup.sh"

need "${library_packages[@]}"
configure build
build build resched_command
[ $# -gt 0 ] || set -- solve "$root/examples/data/six-jobs.json" --objective flow-time
exec "$root/build/bin/resched" "$@"
