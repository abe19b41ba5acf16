#!/usr/bin/env bash
# Usage: maven.sh [--apply] REPORTS RUNNERS INDEX [RESCHED FLAG...] [-- MAVEN OPTION...]
# Compiles the tests, lists one runner's share of their classes, and with --apply runs it.
# REPORTS is a folder with Surefire's reports from all runners of an earlier run. INDEX counts from 0.
# MVN is the command, by default mvn.
source "$(dirname "$0")/common.sh"
read_arguments 3 "$@"
check_runner
read -ra mvn <<<"${MVN:-mvn}"
mvn+=(--batch-mode "${tool_arguments[@]}")

# Every runner must order the names alike.
sort() { LC_ALL=C command sort "$@"; }
comm() { LC_ALL=C command comm "$@"; }

# -Dtest would override the POM's includes and excludes. So Surefire goes on choosing the tests, and
# each runner only excludes the classes of the others. The debug log says how Surefire is set up.
if ! "${mvn[@]}" -X -DskipTests test >"$work/log" </dev/null; then
  grep '^\[ERROR\]' "$work/log" >&2 || tail -n 20 "$work/log" >&2
  fail "Maven could not compile the tests"
fi
awk '/Configuring mojo/ { inside = /maven-surefire-plugin/; excludes = "default" }
  inside && /\([sf]\) excludes = \[[^]]/ { excludes = "own" }
  inside && /\([sf]\) (excludesFile|test) = / { excludes = "fixed" }
  inside && /\([sf]\) (suiteXmlFiles|dependenciesToScan) = \[[^]]/ { sub(/.*\([sf]\) /, ""); print "unsplit", $1 }
  inside && /\([sf]\) testClassesDirectory = / { folder = substr($0, index($0, "= ") + 2) }
  inside && /-- end configuration --/ { print excludes, folder; inside = 0 }' "$work/log" >"$work/modules"
[ -s "$work/modules" ] || fail "Maven's log shows no run of Surefire"
if grep -q ^fixed "$work/modules"; then fail "Surefire's excludesFile and test must not be set"; fi
unsplit=$(awk '$1 == "unsplit" { print $2; exit }' "$work/modules")
if [ -n "$unsplit" ] && ((operands[1] > 1)); then
  fail "every runner would run all the tests of Surefire's $unsplit; select them with includes instead"
fi

# classes_under EXCLUDES: the outermost classes of the modules with such excludes.
classes_under() {
  sed -nE "s/^($1) //p" "$work/modules" | while read -r folder; do
    [ ! -d "$folder" ] || find "$folder" -name '*.class' -printf '%P\n'
  done | sed -E 's/(\$[^/]*)?\.class$//; s|/|.|g' | sort -u
}
classes_under 'default|own' >"$work/classes"

# A class is planned for if it has a report, or a name that Surefire takes by default. The others
# are mostly helpers, but the POM may include them, so they are dealt out in turn.
find "${operands[0]}" -name '*.xml' -exec awk -v RS='<' -F 'classname="' \
  '/^testcase/ { sub(/["$].*/, "", $2); print $2 }' {} + >"$work/reported"
awk -v runners="${operands[1]}" -v own="${operands[2]}" -v planned="$work/planned" '
  FILENAME == ARGV[1] { reported[$0]; next }
  $0 in reported || /(^|\.)Test[^.]*$/ || /(Test|Tests|TestCase)$/ { print >planned; next }
  dealt++ % runners == own' "$work/reported" "$work/classes" >"$work/share"
[ ! -s "$work/planned" ] || share_of "${operands[0]}" --jobs "$work/planned" --by class >>"$work/share"
sort -o "$work/share" "$work/share"
if ! $apply; then cat "$work/share"; fi
stop_unless_applying

# Any exclude switches off the default one for nested classes, so it is put back where it held.
{
  comm -23 "$work/classes" "$work/share" | sed 's|\.|/|g; s/.*/%regex[&([$].*)?[.]class]/'
  classes_under default | comm -12 - "$work/share" | sed 's|\.|/|g; s/.*/%regex[&[$].*]/'
} >"$work/excludes"
"${mvn[@]}" -Dsurefire.excludesFile="$work/excludes" -DfailIfNoTests=false test
