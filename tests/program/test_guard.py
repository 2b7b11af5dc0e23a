import signal
import subprocess
import sys

import pytest
from driver import BUILD, SANITIZED

HOST = """
import ctypes, sys
module = ctypes.CDLL(sys.argv[1])
print(module.call_clp(1), module.call_clp(1), flush=True)
module.call_clp(0)
"""


@pytest.mark.skipif(SANITIZED, reason="Python is not built with the sanitizers")
def test_a_clp_assertion_fails_the_librarys_call_but_still_aborts_the_hosts_own(tmp_path):
    done = subprocess.run([sys.executable, "-c", HOST, BUILD / "tests/libguard_module.so"], capture_output=True,
                          text=True, cwd=tmp_path)
    assert done.stdout == "0 0\n"
    assert done.returncode == -signal.SIGABRT and done.stderr.count("Assertion") == 1
