#!/bin/bash
# sbatch study.slurm STUDY.json RESULT.h5
# Submit it again, or let Slurm requeue it, and it goes on where it stopped.
#SBATCH --job-name=forewatch
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --time=04:00:00
#SBATCH --requeue

# A rank on each node, with a thread on each core. For GPUs, ask for a task per GPU.
srun --mpi=pmix --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    forewatch study "$1" -o "$2" --resume
