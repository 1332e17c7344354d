#!/bin/bash
# One shard of sigtab check or mutate for each task of a job array. Submit it from a shared folder:
#
#   sbatch --wait --array=1-8 slurm-array.sh 8 mutate --min-kill 90 tables
#   sigtab merge parts/*.json
#
# If merge says that shard 5 is missing or cut off, submit the same line with --array=5.
#SBATCH --job-name=sigtab
#SBATCH --cpus-per-task=1
#SBATCH --output=sigtab-%A-%a.log
set -eu

shards=$1
shift
part=parts/$SLURM_ARRAY_TASK_ID.json
mkdir -p parts
rm -f "$part"
exec "${SIGTAB:-sigtab}" "$@" --workers "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --out "$part"
