#!/usr/bin/env bash
#SBATCH --job-name=nasp-sweep
#SBATCH --ntasks=64
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#
# A sweep, or with NASP_COMMAND=solve one long solve, that checkpoints before the time limit and requeues itself.
# Usage: sbatch jobs/sweep.slurm RUN.h5 FILE|FOLDER... [options]
#
# Slurm runs a copy of this script, so it stands alone. NASP_MPI names the program if it is not on the PATH.
set -uo pipefail
program=${NASP_MPI:-nasp-mpi}
run=${1:?the first argument is the output file}
shift

# Slurm warns this shell before the limit, and mpirun passes the signal on to the ranks.
mpirun "$program" "${NASP_COMMAND:-sweep}" "$@" --output "$run" --resume &
job=$!
trap 'warned=1; kill -USR1 "$job"' USR1
warned=0
wait "$job"
code=$?
if ((warned)); then
  # The signal ended the first wait, not the job.
  until wait "$job"; code=$?; ! kill -0 "$job" 2>/dev/null; do :; done
  "$program" status "$run" >/dev/null
  (($? != 3)) || exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$code"
