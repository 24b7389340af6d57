# shellcheck shell=bash
# A private Slurm cluster of one node on loopback, for .ci/slurm. Needs root.

daemons=()

install_slurm() (
    type slurmctld slurmd sbatch munged pgrep ss >/dev/null 2>&1 && return
    # This policy keeps the packages from starting services of their own.
    if [[ ! -e /usr/sbin/policy-rc.d ]]; then
        trap 'rm /usr/sbin/policy-rc.d' EXIT
        printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
        chmod +x /usr/sbin/policy-rc.d
    fi
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge procps iproute2
)

# await SECONDS COMMAND...: waits until the command succeeds.
await() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@"; do
        if ((SECONDS > deadline)); then
            echo "gave up waiting for: $*" >&2
            return 1
        fi
        sleep 0.1
    done
}

# Prints a port below the ephemeral range that is free, as is the next one.
free_ports() {
    local port
    while port=$((20000 + RANDOM % 10000)); do
        [[ $(ss -Htan "sport = :$port or sport = :$((port + 1))") ]] || break
    done
    echo "$port"
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { local jobs && jobs=$(squeue --noheader) && [[ -z $jobs ]]; }

# start_cluster FOLDER
start_cluster() {
    local home=$1 port
    port=$(free_ports)
    mkdir "$home/state" "$home/spool"
    unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"
    export SLURM_CONF=$home/slurm.conf
    # NoInAddrAny binds to the address of the host's name, which must therefore be a loopback one.
    if getent ahostsv4 "$(hostname)" | grep -qv '^127\.'; then
        echo "the name of this host is not that of a loopback address" >&2
        return 1
    fi
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
# cred_expire is also how long a requeued job waits.
AuthInfo=socket=$home/munge.socket,cred_expire=10
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=node Default=YES
CONF
    (umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
    munged --foreground --socket="$home/munge.socket" --key-file="$home/munge.key" \
        --pid-file="$home/munged.pid" --seed-file="$home/munged.seed" >"$home/munged.log" 2>&1 &
    daemons+=($!)
    await 20 test -S "$home/munge.socket"
    slurmctld -D >"$home/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D -N node >"$home/slurmd.log" 2>&1 &
    daemons+=($!)
    await 30 node_is_idle
}

stop_cluster() {
    if ((${#daemons[@]} == 3)) && scancel --partition=main; then
        await 40 queue_is_empty || true
    fi
    local index
    for ((index = ${#daemons[@]} - 1; index >= 0; index--)); do
        kill "${daemons[index]}" || continue
        wait "${daemons[index]}" || true
    done
}
