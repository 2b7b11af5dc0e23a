import signal
import subprocess
import sys

import pytest
from driver import BUILD, SANITIZED

HOST = """
import ctypes, sys
module = ctypes.CDLL(sys.argv[1])
by_assertion = int(sys.argv[2])
print(module.call_clp(1, by_assertion), module.call_clp(1, by_assertion), flush=True)
module.call_clp(0, by_assertion)
"""


@pytest.mark.skipif(SANITIZED, reason="Python is not built with the sanitizers")
@pytest.mark.parametrize("by_assertion", [0, 1])
def test_a_failure_in_clp_fails_the_librarys_call_but_still_aborts_the_hosts_own(tmp_path, by_assertion):
    done = subprocess.run([sys.executable, "-c", HOST, BUILD / "tests/libguard_module.so", str(by_assertion)],
                          capture_output=True, text=True, cwd=tmp_path)
    if by_assertion and done.returncode == 0 and done.stdout == "1 1\n":
        pytest.skip("this Clp is built without assertions")
    assert done.stdout == "0 0\n"
    assert done.returncode == -signal.SIGABRT and done.stderr.count("Assertion") == by_assertion


ABORTS = """
import ctypes, sys
call = ctypes.CDLL(sys.argv[1]).abort_inside_cbc
whole = call(0)
# The first question and the last come from outside Cbc.
points = range(2, whole, whole // 100 + 1)
print(whole > 100, [call(point) for point in points] == [point + 1 for point in points])
"""


@pytest.mark.skipif(SANITIZED, reason="Python is not built with the sanitizers")
def test_an_abort_inside_cbc_leaves_no_crash():
    done = subprocess.run([sys.executable, "-c", ABORTS, BUILD / "tests/libguard_module.so"], capture_output=True,
                          text=True)
    assert (done.returncode, done.stdout) == (0, "True True\n"), done.stderr
