#!/usr/bin/env bash
# Runs examples/ci/slurm-array.sh on a one-node Slurm of its own, kills a task, runs it again, and
# requires merge to give the unsharded result. It needs root and Debian's slurmctld, slurmd, slurm-client,
# munge and iproute2. The daemons live in new namespaces, so they reach no network and end with the script.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
	exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside "$(realpath "${1:?usage: slurm.sh SIGTAB}")"
fi
export SIGTAB=$2
array=$(realpath "$(dirname "$0")/../../examples/ci/slurm-array.sh")
work=$(mktemp -d)
trap 'status=$?; [ $status = 0 ] || tail -n 20 "$work"/*.log; rm -rf "$work"' EXIT
chmod 755 "$work"
cd "$work"

hostname localhost
ip link set lo up
# Slurm resolves names only for address families that some interface other than loopback has.
ip link add veth0 type veth peer name veth1
ip address add 192.0.2.1/24 dev veth0
ip link set veth0 up

export SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<CONF
ClusterName=deep
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES
CONF
mkdir state spool
mungekey --create --keyfile munge.key

await() {
	for _ in $(seq 600); do
		if "$@"; then return; fi
		sleep 0.5
	done
	echo "gave up waiting for: $*" >&2
	return 1
}
node_is_idle() { [ "$(sinfo --noheader --format %t 2>/dev/null)" = idle ]; }
has_begun() { grep -qs tried "sigtab-$1.log"; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

munged --foreground --force --key-file munge.key --socket "$work/munge.socket" --pid-file munged.pid --seed-file munged.seed 2>munged.log &
await test -S munge.socket
slurmctld -D 2>slurmctld.log &
slurmd -D 2>slurmd.log &
await node_is_idle

run=(mutate mcid)
job=$(sbatch --parsable --array=1-3 "$array" 3 "${run[@]}")
await has_begun "$job-2"
scancel --batch --signal KILL "${job}_2"
await queue_is_empty
if "$SIGTAB" merge parts/*.json 2>refusal.log; then
	echo "merge accepted a run with a killed task" >&2
	exit 1
fi
grep '2/3' refusal.log

sbatch --wait --array=2 "$array" 3 "${run[@]}"
"$SIGTAB" merge --json parts/*.json >merged.json
"$SIGTAB" "${run[@]}" --json >whole.json 2>whole.log
cmp merged.json whole.json
echo "Slurm: three tasks, one killed and run again; the merged result is the unsharded one"
