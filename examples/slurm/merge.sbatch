#!/usr/bin/env bash
# Merges the shards into result.txt. The arguments are the number of shards, the format, and then
# the arguments of the survey.
#SBATCH --job-name=collatz-merge
#SBATCH --time=00:10:00
#SBATCH --output=merge.log
set -euo pipefail

shards=$1 format=$2
shift 2

mapfile -t checkpoints < <(seq -f 'shard-%.0f.json' "$shards")
collatz merge --format "$format" "${checkpoints[@]}" > result.txt.new
# The merge has shown that all shards are finished and belong to one survey, but that could be an
# earlier survey. Running the first shard again returns at once, and fails if the survey differs.
collatz "$@" --shard "1/$shards" --checkpoint shard-1.json
mv result.txt.new result.txt
