#!/usr/bin/env bash
# Runs one shard. The arguments are the number of shards, and then the arguments of the survey.
#SBATCH --job-name=collatz
#SBATCH --cpus-per-task=1
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --output=shard-%a.log
#SBATCH --open-mode=append
set -euo pipefail

shards=$1 index=$SLURM_ARRAY_TASK_ID
shift

# Slurm sends TERM when it preempts a job. It sends USR1 a minute before the time limit, and then
# the job must requeue itself. In both cases the script waits until collatz has saved, because Slurm
# kills any process that outlives the script.
stop() {
    # A further signal would end the wait early.
    trap '' TERM USR1
    kill -TERM $! 2> /dev/null || true
    wait $!
}
# After it has saved, collatz dies by TERM, which bash reports as the status 143.
requeue_if_unfinished() {
    stop && return
    local status=$?
    ((status == 143)) || return $status
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$index"
}
trap 'stop; exit' TERM
trap 'requeue_if_unfinished; exit' USR1

collatz "$@" --shard "$index/$shards" --checkpoint "shard-$index.json" \
    --threads "${SLURM_CPUS_PER_TASK:-1}" &
wait $!
