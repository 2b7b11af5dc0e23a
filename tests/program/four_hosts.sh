#!/usr/bin/env bash
# Runs a command on the first of four hosts that are network namespaces on a private bridge. It needs root.
# Usage: four_hosts.sh FOLDER COMMAND...
#
# Host N works in FOLDER/hostN, and only the first can see FOLDER/host1. FOLDER/rsh starts a command on a host.
set -euo pipefail
if [[ -z ${IN_NAMESPACES:-} ]]; then
  # The namespace of process ids ends all hosts with this script.
  IN_NAMESPACES=1 exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
folder=$1
shift
mount -t tmpfs none /run
ip link set lo up
ip link add switch type bridge
ip address add 10.77.0.1/24 dev switch
ip link set switch up
hostname host1
mkdir -p "$folder"/host{1,2,3,4}
for n in 2 3 4; do
  ip netns add "host$n"
  ip link add "port$n" type veth peer name eth0 netns "host$n"
  ip link set "port$n" master switch up
  ip -n "host$n" address add "10.77.0.$n/24" dev eth0
  ip -n "host$n" link set eth0 up
  ip -n "host$n" link set lo up
done
cat >"$folder/rsh" <<EOF
#!/bin/sh
host=host\${1##*.}
shift
cd "$folder/\$host" && HOME=\$PWD TMPDIR=\$PWD exec ip netns exec "\$host" unshare --uts --mount sh -c \\
  "hostname \$host; mount -t tmpfs -o ro,mode=0 none '$folder/host1'; \$*"
EOF
chmod +x "$folder/rsh"
export OMPI_MCA_plm_rsh_agent=$folder/rsh OMPI_MCA_plm_rsh_no_tree_spawn=1 OMPI_MCA_btl=self,tcp OMPI_MCA_pml=ob1
export OMPI_MCA_oob_tcp_if_include=10.77.0.0/24 OMPI_MCA_btl_tcp_if_include=10.77.0.0/24
export OMPI_MCA_hwloc_base_binding_policy=none OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
mkdir -p "$folder/host1/work"
cd "$folder/host1/work"
"$@"
