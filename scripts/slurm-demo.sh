#!/usr/bin/env bash
# slurm-demo.sh [FIRM [RUN OPTION]...]: starts a Slurm of one node, runs the srun line of
# docs/cluster.md on it, and stops it. It needs root. The daemons have a loopback of their own, and
# end with the script.
set -euo pipefail
PATH=$PATH:/usr/sbin
self=$(realpath "$0")
hierplan=$(dirname "$self")/../build/hierplan
firm=$(realpath "${1:-$(dirname "$self")/../examples/example1}")
if [ -z "${HIERPLAN_IN_SLURM:-}" ]; then
    "$(dirname "$self")/install-packages.sh" slurm
    [ -x "$hierplan" ] || "$(dirname "$self")/build.sh"
    HIERPLAN_IN_SLURM=1 exec unshare --net --uts --mount --pid --fork --kill-child --mount-proc "$self" "$@"
fi

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, the resolver takes IPv4 to be absent
mount -t tmpfs slurm /run
mkdir -p /run/munge /run/slurm/{state,spool,plan}
cd /run/slurm
mungekey --create --keyfile=/run/slurm/key
munged --force --key-file=/run/slurm/key --log-file=/run/slurm/munge.log --seed-file=/run/slurm/seed
parties=$("$hierplan" check "$firm" --json | grep -c '"variables"')
export SLURM_CONF=/run/slurm/slurm.conf
cat >$SLURM_CONF <<CONF
ClusterName=demo
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
SlurmctldLogFile=/run/slurm/control.log
SlurmdLogFile=/run/slurm/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$((parties + 1))
PartitionName=all Nodes=localhost Default=YES
CONF
echo CgroupPlugin=cgroup/v1 >cgroup.conf # the newer plugin would want systemd
slurmctld
slurmd
for _ in {1..40}; do
    [ "$(sinfo -h -o %T)" != idle ] || break
    sleep 0.5
done
[ "$(sinfo -h -o %T)" = idle ] || { tail -n 5 ./*.log >&2 && exit 1; }

cp -r "$firm" plan/firm
for _ in $(seq 0 "$parties"); do echo localhost; done >hosts
SLURM_HOSTFILE=hosts timeout 120 srun --mpi=pmix --ntasks=$((parties + 1)) --distribution=arbitrary \
    --chdir=/run/slurm/plan "$hierplan" run firm --out run "${@:2}"
