#!/usr/bin/env bash
# A campaign as a Slurm job array, one shard a task. Submit it from the root of a checkout, after
# `cargo build --release`; its arguments go to `mergefuzz run`:
#
#   job=$(sbatch --parsable ci/campaign.sbatch --time 8h)
#   OUT=mergefuzz-out/job-$job sbatch --dependency="afterany:$job" --wrap 'ci/campaign merge'
#
# A task that is preempted or requeued resumes from its checkpoint. One that nears its time limit
# saves and requeues itself. The first array's indices must be 0 to N - 1. To run a lost task again,
# name its folder, which remembers the seed and N:
#
#   OUT=mergefuzz-out/job-$job sbatch --array=3 ci/campaign.sbatch --time 8h
#SBATCH --job-name=mergefuzz
#SBATCH --array=0-7
#SBATCH --cpus-per-task=4
#SBATCH --mem=1G
#SBATCH --time=02:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=B:USR1@120
set -uo pipefail

# The array's id outlasts requeueing, so the folder and the seed do too.
export OUT=${OUT:-mergefuzz-out/job-$SLURM_ARRAY_JOB_ID}
export MERGEFUZZ=${MERGEFUZZ:-target/release/mergefuzz}

if [ ! -f "$OUT/array" ]; then
  if [ "$SLURM_ARRAY_TASK_MAX" -ge "$SLURM_ARRAY_TASK_COUNT" ]; then
    echo "$OUT holds no earlier array: number a new one from 0, or set OUT to the folder of the old one" >&2
    exit 2
  fi
  # The tasks all write the same line, and the rename keeps any from reading half of it.
  mkdir -p "$OUT"
  echo "${SEED:-$SLURM_ARRAY_JOB_ID} $SLURM_ARRAY_TASK_COUNT" >"$OUT/.array-$SLURM_ARRAY_TASK_ID"
  mv "$OUT/.array-$SLURM_ARRAY_TASK_ID" "$OUT/array"
fi
read -r first_seed shards <"$OUT/array"
export SEED=${SEED:-$first_seed}

ci/campaign shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@" &
shard=$!
trap 'kill -TERM "$shard"; wait "$shard"; exit' TERM
trap 'kill -TERM "$shard"; wait "$shard"; scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"; exit' USR1
wait "$shard"
