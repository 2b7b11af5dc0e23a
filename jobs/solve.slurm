#!/usr/bin/env bash
#SBATCH --job-name=nasp-solve
#SBATCH --ntasks=16
#SBATCH --mem-per-cpu=5G
#SBATCH --time=24:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#
# One long solve that checkpoints before the time limit and requeues itself.
# Usage: sbatch jobs/solve.slurm RUN.h5 FILE [options]
#
# It shares the body of sweep.slurm, which it finds beside the submitted script.
submitted=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=\(.*\)\/solve\.slurm.*/\1/p')
NASP_COMMAND=solve exec bash "${submitted:?solve.slurm must keep its name}/sweep.slurm" "$@"
