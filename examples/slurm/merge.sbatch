#!/usr/bin/env bash
# Merges the shards into result.txt. Arguments: the number of shards, the format, then the survey's
# own.
#SBATCH --job-name=collatz-merge
#SBATCH --time=00:10:00
#SBATCH --output=merge.log
set -euo pipefail

shards=$1 format=$2
shift 2

mapfile -t checkpoints < <(seq -f 'shard-%.0f.json' "$shards")
collatz merge --format "$format" "${checkpoints[@]}" > result.txt.new
# The shards are all finished and of one survey. Running the first again costs nothing, and fails
# unless that is the survey that was asked for.
collatz "$@" --shard "1/$shards" --checkpoint shard-1.json
mv result.txt.new result.txt
