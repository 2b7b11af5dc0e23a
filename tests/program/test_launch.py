"""The job scripts against stand-ins for the batch systems, and what the program makes of srun."""
import json
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from driver import CHILE, PATIENCE, PROGRAM, PROJECT, exported, refusal, run, save, sweep, timeless, wait_until
from models import knapsack

# Keeps a copy of the script, as PBS does, and of the environment if that is asked for.
QSUB = f"""#!{sys.executable}
import json, os, sys
job = {{"script": open(sys.argv[-1]).read(), "environment": dict(os.environ) if "-V" in sys.argv else {{}}}}
open(os.environ["QUEUE"], "w").write(json.dumps(job))
"""
TOOLS = {"qsub": QSUB, "scontrol": '#!/bin/sh\necho "$@" >"$QUEUE"\n', "mpirun": '#!/bin/sh\nexec "$@"\n'}


@pytest.fixture
def site(tmp_path):
    """The environment of a job, whose tools are found only through its own PATH."""
    for name, text in TOOLS.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    return os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "QUEUE": str(tmp_path / "queue"),
                         "NASP_MPI": str(PROGRAM), "PBS_O_WORKDIR": str(tmp_path), "SLURM_JOB_ID": "7"}


def job(script, *arguments, **options):
    return subprocess.run(["bash", script, *map(str, arguments)], capture_output=True, text=True, timeout=PATIENCE,
                          **options)


def pbs_jobs(folder, environment):
    """Runs an edited copy of the script, and then each job that it submits. Returns them."""
    queued = {"script": (PROJECT / "jobs/sweep.pbs").read_text().replace("options=(", "options=(--seed 5 "),
              "environment": environment | {"RUN": "run.h5"}}
    jobs = []
    while queued and len(jobs) < 500:
        spool = folder / f"spool{len(jobs)}"
        spool.mkdir()
        (spool / "job.SC").write_text(queued["script"])
        jobs.append(job("job.SC", cwd=spool, env=queued["environment"]))
        shutil.rmtree(spool)
        queued = (folder / "queue").exists() and json.loads((folder / "queue").read_text())
        (folder / "queue").unlink(missing_ok=True)
    return jobs


def test_pbs_jobs_resubmit_their_own_script_until_a_long_scenario_is_done(tmp_path, site):
    file = save(tmp_path / "long.json", knapsack(18))
    whole = sweep(file, "--seed", 5)
    jobs = pbs_jobs(tmp_path, site | {"INPUT": str(file), "WALL_TIME": str(whole[0]["seconds"] / 4)})
    assert jobs[-1].returncode == 0 and len(jobs) > 1, jobs[-1].stderr
    assert "seed=5" in run("status", tmp_path / "run.h5").stdout
    assert timeless(exported(tmp_path / "run.h5")) == timeless(whole)


def test_pbs_jobs_stop_without_progress(tmp_path, site):
    jobs = pbs_jobs(tmp_path, site | {"INPUT": str(CHILE), "WALL_TIME": "0.00001"})
    assert [one.returncode for one in jobs] == [0, 0, 1] and "no progress" in jobs[-1].stderr


def test_slurm_jobs_stop_without_progress(tmp_path, site):
    def requeues(*options):
        (tmp_path / "queue").unlink(missing_ok=True)
        done = job(PROJECT / "jobs/sweep.slurm", "run.h5", CHILE, *options, cwd=tmp_path, env=site)
        return (tmp_path / "queue").exists(), done.returncode, "no progress" in done.stderr

    assert [requeues("--wall-time", 0.00001) for _ in range(3)] == [(True, 0, False)] * 2 + [(False, 1, True)]
    assert requeues() == (False, 0, False) and not (tmp_path / "run.h5.stalled").exists()


def test_the_scripts_ask_for_the_memory_that_they_allow(tmp_path, site):
    (tmp_path / "mpirun").write_text('#!/bin/sh\necho "$@"\n')
    for script in ["sweep.slurm", "solve.slurm"]:
        assert "--mem-per-cpu=5G" in (PROJECT / "jobs" / script).read_text()
    for options, limit in [([], "4096"), (["--memory-limit", 99], "99")]:
        words = job(PROJECT / "jobs/sweep.slurm", "run.h5", CHILE, *options, cwd=tmp_path,
                    env=site | {"SLURM_MEM_PER_CPU": "5120"}).stdout
        assert re.findall(r"--memory-limit (\d+)", words) == [limit]
    ranks, gigabytes, limit = map(int, re.search(r"mpiprocs=(\d+):mem=(\d+)gb.*--memory-limit (\d+)",
                                                 (PROJECT / "jobs/sweep.pbs").read_text(), re.S).groups())
    assert limit == gigabytes * 1024 / ranks * 4 / 5


def test_separate_tasks_of_srun_are_told_how_to_launch():
    batch = os.environ | {"SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
    step = batch | {"SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "4"}
    assert "srun --mpi=pmix" in refusal("sweep", CHILE, env=step)
    for environment in [batch, step | {"SLURM_STEP_NUM_TASKS": "1"}, step | {"NASP_SEPARATE_TASKS": "1"},
                        batch | {"SLURM_STEP_ID": "4294967290"}]:
        assert "srun" not in run("solve", CHILE, env=environment).stderr


@pytest.mark.parametrize("variable", ["PMI_SIZE", "OMPI_COMM_WORLD_SIZE"])
def test_ranks_that_another_mpi_started_as_separate_worlds_are_refused(tmp_path, variable):
    foreign = os.environ | {variable: "4", "ASAN_OPTIONS": "detect_leaks=0"}
    assert "another MPI" in refusal("sweep", CHILE, "--output", tmp_path / "run.h5", env=foreign)
    assert not list(tmp_path.iterdir())
    run("solve", CHILE, env=foreign | {"NASP_SEPARATE_TASKS": "1"})
    run("solve", CHILE, env=foreign | {variable: "1"})


@pytest.mark.parametrize("mpirun", ['exec "$@"', '"$@" <&0\nexit $?'], ids=["a program", "a script like Intel's"])
def test_the_warning_of_slurm_reaches_the_ranks(tmp_path, site, mpirun):
    (tmp_path / "mpirun").write_text(f"#!/bin/sh\n{mpirun}\n")
    with subprocess.Popen(["bash", PROJECT / "jobs/sweep.slurm", "run.h5", save(tmp_path / "long.json", knapsack(60)),
                           "--wall-time", "300"], cwd=tmp_path, env=site, stderr=subprocess.PIPE, text=True) as batch:
        wait_until((tmp_path / "run.h5.parts/crashes/log").exists)
        batch.send_signal(signal.SIGUSR1)
        assert "stopped with 0 of 1" in batch.communicate(timeout=100)[1]
    assert (tmp_path / "queue").read_text() == "requeue 7\n"
    assert "1 scenario under way" in run("status", tmp_path / "run.h5", code=3).stdout


def test_a_refused_resume_shows_the_difference(tmp_path):
    stored = [CHILE, "--output", tmp_path / "run.h5", "--resume", "--wall-time", 0.00001]
    run("sweep", *stored, "--vary", "Beta=1:2:0.001", code=3)
    for vary, words in [("Beta=1:3:0.001", "it had 1001 values up to '2' and now has 2001 up to '3'"),
                        ("Beta=1:3:0.002", "value 2 was '1.001' and is now '1.002'"),
                        ("Alpha=300", "and is now 'Alpha=300'")]:
        assert words in refusal("sweep", *stored, "--vary", vary)
