#!/usr/bin/env bash
#SBATCH --job-name=nasp-sweep
#SBATCH --ntasks=64
#SBATCH --mem-per-cpu=5G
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

# A solve may take four fifths of a rank's memory, so 5G suits the default limit of 4096 MB.
if [[ -n ${SLURM_MEM_PER_CPU:-} && " $*" != *" --memory-limit"* ]]; then
  set -- "$@" --memory-limit $((SLURM_MEM_PER_CPU * ${SLURM_CPUS_PER_TASK:-1} * 4 / 5))
fi

# A launcher passes SIGUSR1 on to the ranks. Intel's mpirun is a shell script around one, and would die of it.
signal_launcher() {
  local child
  case $(readlink "/proc/$1/exe") in
    */bash | */dash | */sh | */ksh* | */zsh | */tcsh) for child in $(pgrep -P "$1"); do signal_launcher "$child"; done ;;
    *) kill -USR1 "$1" 2>/dev/null ;;
  esac
}

# Slurm warns this shell before the limit. A launcher that is still starting may miss the signal, so it is repeated.
# One that dies of it leaves a job without progress.
warned=0
trap 'warned=1' USR1
before=$("$program" status "$run" 2>/dev/null)
mpirun "$program" "${NASP_COMMAND:-sweep}" "$@" --output "$run" --resume &
job=$!
((warned)) || wait "$job"
code=$?
if ((warned)); then
  for ((tick = 0; ; tick++)); do
    kill -0 "$job" 2>/dev/null || break
    ((tick % 50)) || signal_launcher "$job"
    sleep 0.1
  done
  wait "$job"
  code=$?
fi
((warned || code == 3)) || exit "$code"

# Code 3 also ends a complete run in which an instance ran out of time.
after=$("$program" status "$run")
(($? == 3)) || [[ $warned == 1 && ! -e $run ]] || exit "$code"
if [[ $after != "$before" ]]; then
  rm -f "$run.stalled"
elif [[ -e $run.stalled ]]; then
  rm "$run.stalled"
  echo "$run: two jobs in a row made no progress, so this one is not requeued. Give the job more time." >&2
  exit 1
else
  touch "$run.stalled" || exit 1
fi
exec scontrol requeue "$SLURM_JOB_ID"
