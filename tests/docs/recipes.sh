#!/usr/bin/env bash
# Runs each block of docs/recipes.md and docs/tests.md. Shell functions stand in for the tools: they
# print made-up listings, and record the commands that they are given.
# Usage: recipes.sh PATH/TO/resched
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
PATH=$(dirname "$1"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp "$here"/clusters/* "$scratch"
cd "$scratch"
awk '/^```sh/ { file = "recipe-" ++count; next } /^```/ { file = "" } file { print >file }' "$here"/../../docs/{recipes,tests}.md
[ ! -e recipe-8 ]

ES=cluster KAFKA=cluster
curl() {
  case $2 in
    *_cat/shards*) cat es-shards.txt ;;
    *reroute) cat wave.json >>applied ;;
  esac
}
kafka-log-dirs.sh() { cat kafka-log-dirs.txt; }
kafka-reassign-partitions.sh() {
  case $* in
    *--generate*) cat kafka-generated.txt ;;
    *--execute) cat wave.json >>applied ;;
  esac
}
psql() { if [ "$1" = --csv ]; then cat citus-shards.csv; else cat >>applied; fi; }
pvesh() { if [ "$1" = get ]; then cat proxmox-resources.json; else echo "$*" >>applied; fi; }

# applies NUMBER PATTERN TEXT...: the recipe's lines that hold the pattern hold these texts, in order.
applies() {
  local number=$1 pattern=$2 lines line=0 text
  shift 2
  : >applied
  source "./recipe-$number"
  mapfile -t lines < <(grep -F -- "$pattern" applied)
  for text in "$@"; do
    if [[ ${#lines[@]} != "$#" || ${lines[line++]} != *"$text"* ]]; then
      echo "recipe $number: wanted '$text' in line $line of $#, and got:" >&2
      cat applied >&2
      exit 1
    fi
  done
}

applies 1 '"index"' \
  '"move": {"index": "logs", "shard": 1, "from_node": "es-3", "to_node": "es-4"}' \
  '"allocate_replica": {"index": "users", "shard": 0, "node": "es-4"}'
applies 2 '"topic"' '"partition": 0, "replicas": [2, 4]' '"partition": 1, "replicas": [4, 3]'
applies 3 SELECT ", 'w1', 5432, 'w3', 5432);"
applies 4 migrate 'create /nodes/pve1/qemu/102/migrate --target pve2'

mkdir -p bin reports src/test/java/a
cat >bin/pytest <<'END'
#!/usr/bin/env bash
if [ "$1" = --collect-only ]; then
  printf '%s\n' 't.py::old[a b]' t.py::slow t.py::new '' '3 tests collected in 0.01s'
else
  (IFS='|' && echo "pytest $*" >>applied)
fi
END
printf '#!/bin/sh\necho "mvn $*" >>applied\n' >bin/mvn
chmod +x bin/*
PATH=$PWD/bin:$PATH RUNNERS=2 INDEX=1
echo '{"t.py::old[a b]": 1, "t.py::slow": 9, "t.py::gone": 20}' >.test_durations
applies 5 pytest 'pytest t.py::new|t.py::old[a b]'
touch src/test/java/a/{Slow,Old,New}Test.java
echo '<testsuite><testcase classname="a.SlowTest" time="9"/><testcase classname="a.OldTest" time="1"/></testsuite>' >reports/1.xml
applies 6 mvn '-Dtest=a.OldTest,a.NewTest'
source ./recipe-7
[ "$(cat mine.txt)" = $'t.py::old[a b]\nt.py::new' ]
