# Shared by the run.sh scripts: installs what is missing, and builds.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
library_packages=(g++ make cmake pkg-config libboost-dev libeigen3-dev nlohmann-json3-dev libcli11-dev)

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
  if ! { "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" apt-get install -qq -y --no-install-recommends "${missing[@]}"; } </dev/null >&2; then
    echo "Could not install the missing packages. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
}

# configure FOLDER OPTION...
configure() {
  cmake -S "$root" -B "$root/$1" "${@:2}" --log-level=WARNING >/dev/null
}

# build FOLDER [TARGET...]
build() {
  local targets=()
  [ $# -lt 2 ] || targets=(--target "${@:2}")
  cmake --build "$root/$1" --parallel "$(getconf _NPROCESSORS_ONLN)" "${targets[@]}" </dev/null >&2
}
