#!/usr/bin/env bash
# Builds and runs an outside project against resched in each way it is shipped. Needs build/.
set -euo pipefail
source "$(dirname "$0")/../../cmake/setup.sh"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# outside NAME OPTION...
outside() {
  cmake -S "$root/tests/package" -B "$scratch/$1" "${@:2}" >/dev/null
  cmake --build "$scratch/$1" --parallel 2 >/dev/null
  "$scratch/$1/outside"
  echo "package: $1 works"
}

cmake --install "$root/build" --prefix "$scratch/prefix" >/dev/null
"$scratch/prefix/bin/resched" --version
outside find_package -DCMAKE_PREFIX_PATH="$scratch/prefix"

read -ra flags <<<"$(PKG_CONFIG_PATH=$scratch/prefix/share/pkgconfig pkg-config --cflags --libs resched)"
g++ -std=c++20 "$root/examples/add_machine.cpp" "${flags[@]}" -o "$scratch/by-pkg-config"
"$scratch/by-pkg-config" | grep -q 'flow time 34'
echo "package: pkg-config works"

# A repository of the working tree, so that changes not yet committed are tested too.
git init -q -b main "$scratch/repository"
cp -r "$root"/{CMakeLists.txt,cmake,include} "$scratch/repository"
git -C "$scratch/repository" add .
git -C "$scratch/repository" -c user.name=test -c user.email=test@example.invalid commit -qm Snapshot
outside FetchContent -DRESCHED_GIT_URL="file://$scratch/repository"

cpack --config "$root/build/CPackConfig.cmake" -B "$scratch/packed" >/dev/null
mkdir "$scratch/unpacked"
tar -xzf "$scratch"/packed/*.tar.gz -C "$scratch/unpacked" --strip-components=1
outside CPack -DCMAKE_PREFIX_PATH="$scratch/unpacked" -DCMAKE_CXX_COMPILER=clang++-16
