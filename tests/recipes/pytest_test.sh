#!/usr/bin/env bash
# pytest.sh with Debian's pytest.
source "$(dirname "$0")/support.sh"
export PYTEST='/usr/bin/python3 -m pytest'

mkdir tests
cat >conftest.py <<'END'
def pytest_runtest_call(item):
    with open(item.config.rootpath / "ran", "a") as log:
        print(item.nodeid, file=log)
END
cat >tests/test_cart.py <<'END'
import warnings, pytest
warnings.warn("tests/test_gone.py::test_old is no test")

@pytest.mark.parametrize("item", ["a b", "x::y", "[", "é", "-k"])
def test_adds(item): pass

class TestFull:
    def test_refuses(self): pass
    class TestInner:
        def test_deep(self): pass
END
printf 'def test_rounds(): pass\ndef test_slow(): pass\n' >'tests/test_tax rate.py'
echo '{"tests/test_tax rate.py::test_slow": 9, "tests/test_cart.py::test_adds[a b]": 1, "gone.py::x": 50}' >timings

ran() { sort ran && : >ran; }

# splits RUNNERS FLAG... -- ARGUMENT...: the runners together run just what one plain run does.
splits() {
  local all=("$@") plain runner
  while [ "$1" != -- ]; do shift; done
  $PYTEST "${@:2}" >said || die "$(cat said)"
  plain=$(ran)
  for ((runner = 0; runner < all[0]; ++runner)); do
    succeeds '' pytest.sh --apply timings "${all[0]}" $runner "${all[@]:1}"
  done
  same "$plain" "$(ran)"
}

for verbosity in '' -q -qq -v; do
  printf '[pytest]\naddopts = %s\n' $verbosity >pytest.ini
  splits 2 --
done
splits 3 --by class --
splits 3 --by file --
splits 2 -- tests/test_cart.py -k 'not refuses'

succeeds 'nothing was changed' pytest.sh timings 2 0 --by=file
same 'tests/test_cart.py' "$(grep ^tests/ said)"
same '' "$(ran)"
: >timings
splits 2 --

# xdist's workers add "@group" to the names. What xdist keeps together gets one runner.
cat >tests/test_shared.py <<'END'
import pytest
pytestmark = pytest.mark.xdist_group("db")

@pytest.mark.parametrize("user", ["a@b", "c", "d"])
def test_writes(user): pass
END
echo '{"tests/test_shared.py::test_writes[c]@db": 99, "tests/test_tax rate.py::test_slow": 1}' >timings
splits 2 -- -n 2 --dist loadgroup
shares() { for runner in 0 1 2; do "$recipes/pytest.sh" timings 3 $runner -- -n 2 "$@" 2>said | grep -c test_shared || true; done; }
same '0 0 3' "$(shares --dist loadgroup | sort | xargs)"
grep -q 'counted as 50, the mean' said
same '0 0 1' "$(shares --dist loadfile | sort | xargs)"
rm tests/test_shared.py

fails 'INDEX a number' pytest.sh --apply timings 2 2
fails 'cannot open' pytest.sh --apply missing 2 0
echo 'def test_breaks(): assert 1 == 2' >tests/test_bad.py
fails 'assert 1 == 2' pytest.sh --apply timings 1 0
echo 'import no_such_module' >tests/test_bad.py
for runner in 0 1; do fails "No module named 'no_such_module'" pytest.sh --apply timings 2 $runner; done
printf 'import os, pytest\n@pytest.mark.parametrize("n", [os.getpid()])\ndef test_new(n): pass\n' >tests/test_bad.py
fails 'must be the same on every run' pytest.sh --apply timings 1 0
