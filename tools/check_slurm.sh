#!/usr/bin/env bash
# Run the small cohort on a one-node SLURM on loopback, and compare its tables with a local run's.
#
# For a throwaway machine: it needs root and Debian's slurmctld, slurmd, slurm-client and munge.
# The executor plugin drops SLURM_CONF, so the configuration has to go to SLURM's default place.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
conf=/etc/slurm/slurm.conf
if [ -e $conf ]; then
  echo "$conf exists, so this machine has a SLURM of its own. Run this check elsewhere." >&2
  exit 1
fi
scratch=$(mktemp -d)
chmod 755 "$scratch"
started=()
finish() {
  for pid in "${started[@]}"; do kill "$pid" 2>/dev/null || true; done
  wait
  rm -rf "$scratch" $conf
}
trap finish EXIT

node=$(hostname -s)
mkdir -p /etc/slurm "$scratch"/{state,spool,cluster,local}
cat >$conf <<CONF
ClusterName=loopback
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$scratch/munge.socket
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
(umask 077 && head -c 128 /dev/urandom >"$scratch/munge.key")
munged --foreground --key-file "$scratch/munge.key" --socket "$scratch/munge.socket" \
  --pid-file "$scratch/munge.pid" --seed-file "$scratch/munge.seed" 2>"$scratch/munge.log" &
started+=($!)
sleep 1
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
started+=($!)
slurmd -D -N "$node" >"$scratch/slurmd.log" 2>&1 &
started+=($!)
for _ in $(seq 30); do
  [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ] && break
  sleep 1
done
[ "$(sinfo --noheader --format %t)" = idle ] || { tail "$scratch"/*.log >&2; exit 1; }

run() { "$root/.venv/bin/evokelet" run --configfile "$root/config/ci.yaml" "$@" >log 2>&1 || { tail -n 40 log >&2; exit 1; }; }
cd "$scratch/cluster"
run --workflow-profile slurm --slurm-no-account --slurm-status-command squeue \
  --slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2
submitted=$(squeue --noheader --states=COMPLETED | wc -l)
[ "$submitted" -gt 0 ]
cd "$scratch/local"
run --cores 2
diff -r "$scratch"/{cluster,local}/results/ci/tables
echo "SLURM made the local run's tables, in $submitted submissions."
