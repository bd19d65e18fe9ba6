#!/bin/bash
# Starts a Slurm of one node, runs the vignette's cluster lines on it, and stops it. It needs root.
# Run by `make check-slurm`.
set -euo pipefail

# In namespaces of its own, Slurm has only loopback to listen on, and ends with this script.
if [ "${1:-}" != inside ]; then
  exec unshare --net --pid --fork --mount-proc --kill-child "$0" inside
fi
ip link set lo up
# With no address but 127.0.0.1, glibc tells Slurm that there is no IPv4.
ip address add 127.0.0.2/8 dev lo

checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
cd "$scratch"
mkdir state spool

# batchtools finds its jobs by this name.
export USER=root
node=$(hostname -s)
export SLURM_CONF=$scratch/slurm.conf
cat > "$SLURM_CONF" << CONF
ClusterName=selinf
SlurmctldHost=$node(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$scratch/munge.socket
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
SlurmdParameters=config_overrides
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
NodeName=$node NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF

mungekey --create --keyfile=munge.key
munged --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
  --pid-file="$scratch/munge.pid" --log-file="$scratch/munge.log" --seed-file="$scratch/munge.seed"
slurmctld -D > slurmctld.log 2>&1 &
slurmd -D > slurmd.log 2>&1 &

is_ready() { [ "$(timeout 1 sinfo --noheader --format=%t 2> /dev/null)" = idle ]; }
for _ in $(seq 15); do
  is_ready && break
  sleep 1
done
is_ready || { tail slurmctld.log slurmd.log; echo "selinf: Slurm did not start." >&2; exit 1; }

Rscript "$checkout/tools/dev/slurm.R" "$checkout/vignettes/pipelines.Rmd"
