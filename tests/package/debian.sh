#!/usr/bin/env bash
# Installs the Debian package, uses it as the README says, away from the checkout, and removes it.
# Usage: debian.sh PACKAGE.deb
set -euo pipefail
source "$(dirname "$0")/../../cmake/setup.sh"
need man-db jq
if dpkg-query -s resched >/dev/null 2>&1; then
  echo "resched is installed, and this test would remove it. Remove it first." >&2
  exit 1
fi
as_root=(env PATH=/usr/sbin:/usr/bin:/sbin:/bin)
[ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"; "${as_root[@]}" dpkg --purge resched >/dev/null 2>&1' EXIT
# Small images tell dpkg to leave out the man pages.
"${as_root[@]}" dpkg --path-include='/usr/share/*' --install "$1" >/dev/null
cd "$scratch"
PATH=/usr/bin:/bin
cp /usr/share/resched/examples/* .

without_time() { sed 's/^\(status .*\), [0-9.e-]* s)$/\1)/'; }
bash -c "$(grep '^resched solve ' "$root/README.md")" 2>notes | without_time >printed
"$root/tests/docs/blocks.sh" text "$root/README.md" | without_time | diff - printed
sed -n '/<svg/,/<\/svg>/p' plan.html | diff - "$root/docs/shards.svg"

mapfile -t commands < <(grep '^|' "$root/README.md" | cut -s -d'`' -f2 | grep '^resched [a-z]')
((${#commands[@]} > 0))
for command in "${commands[@]}"; do
  if ! bash -c "$command" >printed 2>&1 || ! grep -qE '^status +(optimal|guaranteed)|every efficient one' printed; then
    echo "$command gave no proven answer:" >&2
    cat printed >&2
    exit 1
  fi
done

MANWIDTH=200 man --warnings resched >page 2>warnings
diff /dev/null warnings
for command in solve frontier preemptive verify export explain problem; do
  for flag in $(resched $command --help | grep -oE '^  --[a-z-]+'); do grep -qE -- "^ +$flag" page; done
done

# completes WANTED WORD...: the last word is being typed.
completes() {
  local COMP_WORDS=(resched "${@:2}") COMP_CWORD=$(($# - 1)) COMPREPLY
  _resched
  diff <(echo "$1") <(echo "${COMPREPLY[*]}")
}
# shellcheck source=/dev/null
source /usr/share/bash-completion/completions/resched
completes frontier fr
completes '--add-machines --add-machine' solve hosts.json --add
completes 'makespan machines' solve hosts.json --objective ma
completes 'moves' export hosts.json --format m
completes '' solve ho

[[ $(/usr/share/resched/recipes/kafka.sh --help) == "Usage: kafka.sh"* ]]
[[ $(/usr/share/resched/recipes/kubernetes.py --help) == "usage: kubernetes.py"* ]]
cmake -S "$root/tests/package" -B outside -G Ninja >/dev/null
cmake --build outside >/dev/null
outside/light

"${as_root[@]}" dpkg --remove resched >/dev/null
if ls -d /usr/{bin,include,share}/resched 2>/dev/null; then exit 1; fi
echo "package: the .deb works for ${#commands[@]} rows of the README"
