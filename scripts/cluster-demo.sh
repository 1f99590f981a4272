#!/usr/bin/env bash
# Runs a firm on a cluster that is made for the occasion: one host for each party, with a network
# namespace and mounts of its own, and MPI over TCP. Each host has only its own party's folder.
#
#   cluster-demo.sh [--hierplan PROGRAM] [--keep FOLDER] [--cut PARTY] [--delay S] [FIRM [RUN OPTION]...]
#
# Remainders are masked, and the audit's first table then shows what the masks hid.
# --keep collects the hosts' outputs afterwards. --cut takes a party's link down after round 1.
# --delay makes every message between two hosts take so many seconds.
# --check only tests for the privileges. The exit status is hierplan's, or 77 without them.
# Everything lives in namespaces that end with the script, so nothing is left to clean up.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
self=$(realpath "$0")
site=/run/cluster/site # where each host sees its own files

# mpirun calls this in place of ssh, with a host and a command.
enter_host() {
    # shellcheck disable=SC2016
    exec ip netns exec "$1" unshare --uts --mount --pid --fork --kill-child --mount-proc sh -ec '
        hostname "$0"
        mount --bind "/run/cluster/hosts/$0" "$1"
        mount -t tmpfs hidden /run/cluster/hosts
        mount -t tmpfs scratch "$TMPDIR"
        cd "$1"
        exec sh -c "$2"' "$1" "$site" "${*:2}"
}

make_host() {
    local number=$1 party=$2 host=host$1
    ip netns add "$host"
    if [ -n "$delay" ]; then
        python3 "$(dirname "$self")/delay_link.py" "link$number" "far$number" "$delay"
        ip link set "link$number" master switch up
        ip link set "far$number" netns "$host" name eth0
    else
        ip link add "link$number" master switch up type veth peer name eth0 netns "$host"
    fi
    ip -n "$host" address add "10.77.$((number / 250 + 1)).$((number % 250 + 1))/16" dev eth0
    ip -n "$host" link set eth0 up
    ip -n "$host" link set lo up
    mkdir -p "/run/cluster/hosts/$host/firm"
    cp -r "$firm/$party" "/run/cluster/hosts/$host/firm/"
    echo "$host slots=1" >>/run/cluster/hostfile
}

# Lists what each host can find, both in the cluster's folder and where the firm came from.
show_hosts() {
    for number in "${!parties[@]}"; do
        echo "host$number (${parties[number]}) $1: $("$self" --enter "host$number" \
            "find /run/cluster/hosts . $(printf %q "$firm") -type f -printf '%P\n' | sort" | paste -sd ' ')" >&2
    done
}

# Passes the progress on, and cuts the link when round 1 is done.
watch_progress() {
    while IFS= read -r line; do
        echo "$line" >&2
        [[ $line =~ ^\ +1\  ]] || continue
        for number in "${!parties[@]}"; do
            if [ "${parties[number]}" = "$cut" ]; then ip link set "link$number" down; fi
        done
    done
}

# mpirun would wait for ever for a host that is cut off. So the central unit's exit is what ends the
# job, and its status is the job's.
run_job() {
    # shellcheck disable=SC2016
    local noting='"$@"; s=$?; [ "$OMPI_COMM_WORLD_RANK" != 0 ] || echo $s >/run/cluster/status; exit $s'
    mpirun --allow-run-as-root --hostfile /run/cluster/hostfile --bind-to none --wdir "$site" \
        --leave-session-attached --mca plm_rsh_agent "/run/cluster/agent --enter" \
        --mca plm_rsh_no_tree_spawn 1 --mca pml ob1 --mca btl self,tcp \
        sh -c "$noting" sh "$hierplan" run firm --out run --trace --remainders masked "$@" </dev/null 2> >(watch_progress) &
    local mpirun=$! grace=30
    while kill -0 $mpirun 2>/dev/null && [ $grace -gt 0 ]; do
        sleep 0.1
        [ ! -s /run/cluster/status ] || grace=$((grace - 1))
    done
    disown -a
}

run_cluster() {
    mapfile -t parties < <(python3 -c 'import json, sys
print("central", *(d["name"] for d in json.load(open(sys.argv[1]))["divisions"]), sep="\n")' "$firm/central/central.json")
    [ ${#parties[@]} -gt 1 ] || { echo "$firm is not a firm that hierplan split made" >&2 && exit 2; }
    mount -t tmpfs cluster /run
    export TMPDIR=/run/cluster/scratch PMIX_MCA_gds=hash OMPI_MCA_routed=direct
    export OMPI_MCA_orte_execute_quiet=1 # Open MPI 4 then adds no banner
    mkdir -p "$site" "$TMPDIR"
    ln -s "$self" /run/cluster/agent
    ip link set lo up
    ip link add switch up type bridge
    ip address add 10.77.0.1/16 dev switch
    for number in "${!parties[@]}"; do make_host "$number" "${parties[number]}"; done
    mount -t tmpfs hidden "$firm"
    show_hosts sees
    run_job "$@"
    show_hosts "now holds"
    keep=${keep:-/run/cluster/collected}
    mkdir -p "$keep"
    find /run/cluster/hosts -mindepth 2 -maxdepth 2 -name run -exec cp -r {}/. "$keep" \;
    "$hierplan" audit "$keep" 2>/dev/null | sed '/^$/q' >&2 || true
    exit "$(cat /run/cluster/status 2>/dev/null || echo 1)"
}

[ "${1:-}" != --enter ] || enter_host "${@:2}"
arguments=("$@")
hierplan=$(dirname "$self")/../build/hierplan keep='' cut='' delay='' check=false
while [[ ${1:-} == --* ]]; do
    case $1 in
    --hierplan) hierplan=$(realpath "$2") && shift ;;
    --keep) keep=$2 && shift ;;
    --cut) cut=$2 && shift ;;
    --delay) delay=$2 && shift ;;
    --check) check=true ;;
    *) sed -n '2,11s/^# \?//p' "$self" >&2 && exit 2 ;;
    esac
    shift
done
firm=$(realpath "${1:-$(dirname "$self")/../examples/dairy}")
[ -z "${HIERPLAN_IN_CLUSTER:-}" ] || run_cluster "${@:2}"

isolate=(unshare --net --mount --pid --fork --kill-child --mount-proc)
if ! "${isolate[@]}" sh -c 'ip link add one type veth peer name two && ip link add three type bridge' 2>/dev/null; then
    echo "The demo needs iproute2 and the privileges to make namespaces. Run it as root." >&2
    exit 77
fi
if $check; then exit 0; fi
[ -x "$hierplan" ] || "$(dirname "$self")/build.sh"
# unshare would sit out an interrupt, so it is ended here, and takes everything with it.
HIERPLAN_IN_CLUSTER=1 "${isolate[@]}" "$self" "${arguments[@]}" &
trap 'kill -KILL $!' INT TERM HUP
wait $!
