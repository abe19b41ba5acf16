# Shared by the run.sh scripts: installs what is missing, and builds.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
library_packages=(g++ ninja-build make cmake pkg-config libboost-dev libeigen3-dev nlohmann-json3-dev libcli11-dev
  libexpat1-dev)

lock_seconds=600 # A fresh machine is often still running its own apt.

# update_lists PREFIX...: apt-get update has a lock of its own, for which it does not wait.
update_lists() {
  local said deadline=$((SECONDS + lock_seconds))
  until said=$("$@" LC_ALL=C apt-get update -qq 2>&1); do
    echo "$said"
    [[ $said == *"Could not get lock"* ]] && ((SECONDS < deadline)) || return 1
    sleep 5
  done
}

# need PACKAGE...: installs those that are missing, or names them and fails.
need() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not a Debian system, so nothing is installed. The build needs: $*" >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
  echo "Installing ${missing[*]}" >&2
  if ! { update_lists "${as_root[@]}" && "${as_root[@]}" apt-get install -qq -y --no-install-recommends \
    -o DPkg::Lock::Timeout=$lock_seconds "${missing[@]}"; } </dev/null >&2; then
    echo "Could not install the missing packages. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
}

# from_conda_forge FOLDER PACKAGE...: installs a program that Debian lacks below build/, unless it is there.
from_conda_forge() {
  local prefix=$root/build/$1
  [ ! -e "$prefix/complete" ] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "$2 comes from conda-forge. Put micromamba on the PATH." >&2
    exit 1
  fi
  rm -rf "$prefix"
  micromamba create --yes --quiet --prefix "$prefix" --channel conda-forge "${@:2}" </dev/null
  touch "$prefix/complete"
}

# configure FOLDER OPTION...
configure() {
  # Unlike make, Ninja compiles a program's files while the library that it links is being built.
  local generator=()
  if [ ! -f "$root/$1/CMakeCache.txt" ] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$root/$1" ${generator[@]+"${generator[@]}"} "${@:2}" --log-level=WARNING >/dev/null
}

# build FOLDER [TARGET...]
build() {
  local targets=()
  [ $# -lt 2 ] || targets=(--target "${@:2}")
  cmake --build "$root/$1" --parallel "$(getconf _NPROCESSORS_ONLN)" "${targets[@]}" </dev/null >&2
}
