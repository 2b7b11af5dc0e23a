"""The scripts of jobs/ on a real Slurm cluster. It needs root, and Debian's slurm-wlm and iproute2."""
import os
import shlex
import subprocess
from pathlib import Path

import pytest
from driver import INSTANCES, PROGRAM, PROJECT, exported, run, save, timeless
from models import knapsack

# Submits a job, sends it Slurm's warning once it has a checkpoint, and waits for it to finish after its requeue.
SCENARIO = """
job=$(sbatch --parsable --output=job.log {words})
until compgen -G '{checkpoint}'; do [[ -n $(squeue -h -j "$job") ]] || exit 1; sleep 0.1; done
scancel --batch --signal=USR1 "$job"
while [[ -n $(squeue -h -j "$job") ]]; do sleep 1; done
scontrol show job "$job"
"""


@pytest.mark.extra
@pytest.mark.parametrize("name", ["sweep", "solve"])
def test_a_job_checkpoints_requeues_itself_and_finishes(tmp_path, name):
    arguments = ([INSTANCES / "three_regions.json", "--vary", "Harbour/PriceLimit=180:280:0.005"] if name == "sweep"
                 else [save(tmp_path / "game.json", knapsack(19))])
    words = shlex.join(map(str, [PROJECT / f"jobs/{name}.slurm", "run.h5", *arguments, "--checkpoint-interval", 0.5]))
    script = SCENARIO.format(words=words, checkpoint="run.h5.parts/*.h5" if name == "sweep" else "run.h5")
    environment = os.environ | {"NASP_MPI": str(PROGRAM), "OMPI_ALLOW_RUN_AS_ROOT": "1",
                                "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_hwloc_base_binding_policy": "none"}
    done = subprocess.run(["bash", Path(__file__).with_name("slurm_cluster.sh"), tmp_path, "timeout", "400", "bash",
                           "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "JobState=COMPLETED" in done.stdout and "Restarts=1" in done.stdout, done.stdout + done.stderr
    assert "resuming" in (tmp_path / "job.log").read_text()
    run(name, *arguments, "--output", tmp_path / "unbroken.h5")
    assert timeless(exported(tmp_path / "run.h5")) == timeless(exported(tmp_path / "unbroken.h5"))
