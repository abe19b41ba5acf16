# Shared by the command's tests. Each takes the path of resched, and works in a scratch folder.
# shellcheck shell=bash disable=SC2034 # The tests read its variables.
set -euo pipefail
resched=$1
data=$(cd "$(dirname "$0")/../../examples/data" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect STATUS TEXT ARGUMENTS...
expect() {
  local wanted=$1 text=$2 status=0
  shift 2
  "$resched" "$@" >said 2>&1 || status=$?
  if [ "$status" != "$wanted" ] || { [ -n "$text" ] && ! grep -qF -- "$text" said; }; then
    echo "resched $*: wanted status $wanted and '$text', got status $status and:" >&2
    cat said >&2
    exit 1
  fi
}
