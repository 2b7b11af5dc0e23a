"""Runs over TCP on several hosts, and builds with parallel HDF5. Both need root, and more of Debian's packages."""
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from driver import INSTANCES, PATIENCE, PROGRAM, PROJECT, exported, generated, run, save, timeless

LOSSES = {"ends": "kill -KILL $(ip netns pids host4)",
          # The ranks end by themselves, but mpirun goes on waiting for the host.
          "is cut off": "ip link set port4 down; kill -KILL $(ip netns pids host4); "
                        "until grep -q MPI_ABORT first.log; do sleep 1; done; sleep 3; kill -KILL $job"}
# Loses the fourth host once there is a checkpoint, and resumes on the other three.
SCENARIO = """
mpirun --host 10.77.0.1,10.77.0.2,10.77.0.3,10.77.0.4 {words} 2>first.log &
job=$!
until compgen -G '{checkpoint}'; do kill -0 $job; sleep 0.05; done
for n in 2 3 4; do
  for pid in $(ip netns pids host$n); do echo "$n $(cat /proc/$pid/comm) $(readlink /proc/$pid/cwd)"; done
done >ranks.log
{loss}
if wait $job; then exit 1; fi
mpirun --host 10.77.0.1,10.77.0.2,10.77.0.3 {words} 2>second.log
"""


@pytest.mark.extra
@pytest.mark.parametrize("name, loss", [("sweep", "ends"), ("solve", "ends"), ("sweep", "is cut off")])
def test_a_run_on_four_hosts_loses_one_and_resumes_on_the_rest(tmp_path, name, loss):
    market = save(tmp_path / "market.json", generated("energy", "--countries", 100, "--producers", 30, "--links", 8))
    arguments = ([INSTANCES / "three_regions.json", "--vary", "Harbour/PriceLimit=180:280:0.01"] if name == "sweep"
                 else [market])
    words = shlex.join(map(str, [PROGRAM, name, *arguments, "-o", "run.h5", "--resume", "--checkpoint-interval", 0.3]))
    script = SCENARIO.format(words=words, loss=LOSSES[loss],
                             checkpoint="run.h5.parts/*.h5" if name == "sweep" else "run.h5")
    hosts = ["bash", Path(__file__).with_name("four_hosts.sh"), tmp_path]
    done = subprocess.run([*hosts, "timeout", str(PATIENCE), "bash", "-ec", script], capture_output=True, text=True)
    work = tmp_path / "host1/work"
    assert done.returncode == 0, done.stderr + "".join(log.read_text() for log in work.glob("*.log"))
    workers = [line for line in (work / "ranks.log").read_text().splitlines() if " nasp-mpi " in line]
    assert workers == [f"{n} nasp-mpi {tmp_path}/host{n}" for n in (2, 3, 4)]
    assert ("not been heard from" in (work / "first.log").read_text()) == (loss == "is cut off")
    assert "resuming" in (work / "second.log").read_text()
    run(name, *arguments, "--output", tmp_path / "unbroken.h5")
    assert timeless(exported(work / "run.h5")) == timeless(exported(tmp_path / "unbroken.h5"))


@pytest.mark.extra
def test_a_build_with_parallel_hdf5_stores_runs_and_survives_a_full_disk(tmp_path):
    subprocess.run(["cmake", "-S", PROJECT, "-B", tmp_path, "-G", "Ninja", "-DNASP_TESTS=ON", "-DNASP_WERROR=ON",
                    "-DHDF5_PREFER_PARALLEL=ON"], check=True)
    subprocess.run(["cmake", "--build", tmp_path, "--target", "nasp-mpi", "faulty_disk"], check=True)
    assert "libhdf5_openmpi" in subprocess.run(["ldd", tmp_path / "nasp-mpi"], capture_output=True, text=True).stdout
    subprocess.run([sys.executable, "-m", "pytest", "-q", PROJECT / "tests/program", "-k",
                    "full_disk or fills_up or cannot_be_stored or each_format or large_messages"],
                   env=os.environ | {"NASP_BUILD": str(tmp_path)}, check=True)
