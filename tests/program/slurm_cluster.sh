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
# Slurm resolves no name, not even localhost, while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl=self,vader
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
NodeName=localhost NodeAddr=127.0.0.1 CPUs=64 RealMemory=400000
PartitionName=main Nodes=localhost Default=YES State=UP
EOF
slurmctld -D >"$folder/slurmctld.log" 2>&1 &
slurmd -D >"$folder/slurmd.log" 2>&1 &
until [[ $(timeout 5 sinfo -h -o %t 2>/dev/null) == idle ]]; do
  if ((SECONDS > 60)); then
    tail "$folder"/slurm*.log >&2
    exit 1
  fi
  sleep 1
done
"$@"
