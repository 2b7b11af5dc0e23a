#!/usr/bin/env bash
# Runs a command beside a one-node Slurm cluster that has only a loopback interface. It needs root.
# Usage: slurm_cluster.sh FOLDER COMMAND...
set -euo pipefail
if [[ -z ${IN_NAMESPACES:-} ]]; then
  # The namespace of process ids ends the daemons and their jobs with this script.
  IN_NAMESPACES=1 exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
folder=$1
shift
ip link set lo up
hostname localhost
mkdir -p "$folder"/{state,spool}
export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/none
CredType=cred/none
AuthInfo=cred_expire=5
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmdParameters=config_overrides
SelectType=select/cons_tres
ReturnToService=2
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=64
PartitionName=main Nodes=localhost Default=YES State=UP
EOF
slurmctld -D >"$folder/slurmctld.log" 2>&1 &
slurmd -D >"$folder/slurmd.log" 2>&1 &
for _ in {1..60}; do
  [[ $(sinfo -h -o %t 2>/dev/null) != idle ]] || break
  sleep 1
done
"$@"
