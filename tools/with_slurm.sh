#!/bin/sh
# Runs a command beside a SLURM of one node, which lives in a temporary folder.
# It needs root, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -eu

# In namespaces of its own, it has only a loopback network, and no process outlives the command.
if [ $$ != 1 ]; then
    exec unshare --net --uts --pid --fork --kill-child --mount-proc sh "$0" "$@"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # SLURM resolves no name on a machine that has only 127.0.0.1.
hostname localhost

home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
chmod 755 "$home"
mkdir "$home/state" "$home/spool"
export SLURM_CONF="$home/slurm.conf" QAPBENCH_SLURM=1
cat > "$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
SlurmctldLogFile=$home/slurmctld.log
SlurmdLogFile=$home/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
KillWait=5
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=4096
PartitionName=test Nodes=localhost Default=YES State=UP
CONF

mungekey --create --keyfile="$home/munge.key"
munged --force --key-file="$home/munge.key" --socket="$home/munge.socket" \
    --pid-file="$home/munge.pid" --log-file="$home/munge.log" --seed-file="$home/munge.seed"
slurmctld
slurmd
if ! timeout 60 srun true; then
    tail "$home"/slurm*.log
    echo "SLURM did not start" >&2
    exit 1
fi
"$@"
