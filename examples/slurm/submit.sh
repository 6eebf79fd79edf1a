#!/usr/bin/env bash
# Submits a survey as a Slurm job array of SHARDS tasks, and a job that merges them afterwards.
#
#   submit.sh FOLDER SHARDS SURVEY...        for example: submit.sh run 100 verify 1 2^50
#
# This machine and every node must see FOLDER and have `collatz` on the PATH. The result goes to
# FOLDER/result.txt, in the survey's --format. Each survey needs its own folder. Running the same
# command again resumes the shards that did not finish. sbatch reads further settings from the
# environment, such as SBATCH_PARTITION and SBATCH_TIMELIMIT.
set -euo pipefail
# With CDPATH, `cd` prints its folder, and may choose another one.
unset CDPATH

if (($# < 3)); then
    echo "usage: $0 FOLDER SHARDS SURVEY..." >&2
    exit 2
fi
scripts=$(cd "$(dirname "$0")" && pwd)
folder=$1 shards=$2
shift 2

# Shards print nothing, so the format is for the merge.
format=text survey=()
while (($# > 0)); do
    case $1 in
        --format) format=${2:?--format needs a value} && shift ;;
        --format=*) format=${1#*=} ;;
        *) survey+=("$1") ;;
    esac
    shift
done

# Check the arguments that the shards will get, so that a mistake fails here and not in every shard.
if [[ ! $shards =~ ^[0-9]+$ ]]; then
    echo "SHARDS must be a number in digits, such as 100, and not $shards" >&2
    exit 2
fi
if ! checked=$(collatz "${survey[@]}" --format "$format" --shard "1/$shards" \
    --checkpoint shard-1.json --threads 1 --dry-run) || [[ $checked != 'collatz '* ]]; then
    echo "nothing was submitted, because the shards could not run: collatz ${survey[*]}" >&2
    echo "SURVEY must begin with histogram, longest, highest, records, cycles or verify." >&2
    echo "This script adds --shard, --checkpoint and --threads itself." >&2
    exit 2
fi

mkdir -p "$folder"
cd "$folder"
asked="$shards shards of: ${survey[*]}"
if [[ -e survey.txt || -e result.txt ]] && ! grep -qsE '^[0-9]+ shards of: ' survey.txt; then
    echo "$folder has a survey.txt or result.txt that this script did not write; use another folder" >&2
    exit 2
fi
if [[ -e survey.txt && $(< survey.txt) != "$asked" ]] && compgen -G 'shard-*.json' > /dev/null; then
    echo "$folder holds $(< survey.txt); give another survey another folder" >&2
    exit 2
fi
echo "$asked" > survey.txt

array=$(sbatch --parsable --array="1-$shards" "$scripts/shard.sbatch" "$shards" "${survey[@]}")
# The merge runs even if a shard has failed, so that its log names the shards to run again.
sbatch --dependency="afterany:${array%%;*}" "$scripts/merge.sbatch" "$shards" "$format" "${survey[@]}"
