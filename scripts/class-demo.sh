#!/usr/bin/env bash
# Shows hierplan host and join on machines that are made for the occasion. Each party has a network
# namespace of its own and sees only its own folder. Each division has one wire, to the host, and
# the host forwards no packets.
#
#   class-demo.sh [--hierplan PROGRAM] [--keep FOLDER] [--drop PARTY] [FIRM [HOST OPTION]...]
#
# --keep collects the parties' outputs afterwards. --drop takes a division's wire down for ten
# seconds, once it has joined. The exit status is the host's, or 77 without the privileges.
# Everything lives in namespaces that end with the script, so nothing is left to clean up.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
self=$(realpath "$0")
homes=/run/class/homes
desk=/run/class/desk # where each party sees its own home
address=10.78.0.1

# Runs a command on the machine with this number.
on() {
    # shellcheck disable=SC2016
    ip netns exec "machine$1" unshare --mount sh -ec '
        mount --bind "$0/$1" "$2"
        mount -t tmpfs hidden "$0"
        cd "$2"
        shift 2
        exec "$@"' "$homes" "$1" "$desk" "${@:2}"
}

make_machine() {
    local number=$1 own="10.78.$(($1 / 250 + 1)).$(($1 % 250 + 1))"
    ip netns add "machine$number"
    mkdir -p "$homes/$number/firm"
    cp -r "$firm/${parties[number]}" "$homes/$number/firm/"
    ip -n "machine$number" link set lo up
    if [ "$number" = 0 ]; then
        ip netns exec machine0 sh -c 'echo 0 >/proc/sys/net/ipv4/ip_forward' 2>/dev/null || true
        return
    fi
    ip -n machine0 link add "wire$number" type veth peer name eth0 netns "machine$number"
    ip -n machine0 address add $address peer "$own" dev "wire$number"
    ip -n "machine$number" address add "$own" peer $address dev eth0
    ip -n machine0 link set "wire$number" up
    ip -n "machine$number" link set eth0 up
}

await() {
    until "$@"; do
        kill -0 "$host" 2>/dev/null || wait "$host" || exit
        sleep 0.05
    done
}

join_in() {
    local number=$1 party=${parties[$1]}
    local letter=$homes/0/letters/$party.invitation
    await test -f "$letter"
    cp "$letter" "$homes/$number/"
    on "$number" "$hierplan" join "${files[number]}" --invitation "$party.invitation" --out run --trace \
        "${opening[@]}" >"$homes/$number/screen" 2>&1 &
    [ "$party" = "$drop" ] || return 0
    await grep -q "has joined" "$homes/$number/screen"
    ip -n machine0 link set "wire$number" down
    echo "The wire of $party is down." >&2
    (sleep 10 && ip -n machine0 link set "wire$number" up && echo "The wire of $party is up." >&2) &
}

list_divisions() {
    python3 -c 'import json, sys
print(sys.argv[3], *(sys.argv[4] + d[sys.argv[2]] for d in json.load(open(sys.argv[1]))["divisions"]), sep="\n")' \
        "$firm/central/central.json" "$@"
}

run_class() {
    mapfile -t parties < <(list_divisions name central '')
    mapfile -t files < <(list_divisions file none firm/)
    [ ${#parties[@]} -gt 1 ] || { echo "$firm is not a firm that hierplan split made" >&2 && exit 2; }
    opening=()
    [[ " $* " != *" --open "* ]] || opening=(--open)
    mount -t tmpfs class /run
    mkdir -p $desk
    for number in "${!parties[@]}"; do make_machine "$number"; done
    mount -t tmpfs hidden "$firm"
    on 0 "$hierplan" host firm --listen 0.0.0.0:7575 --address $address --invitations letters \
        --out run --trace "$@" &
    host=$!
    for number in "${!parties[@]}"; do [ "$number" = 0 ] || join_in "$number"; done
    local status=0
    wait $host || status=$?
    wait
    for number in "${!parties[@]}"; do
        [ "$number" = 0 ] || echo "${parties[number]} can reach: $(ip -n "machine$number" route | cut -d' ' -f1 | paste -sd ' ')" >&2
    done
    printf '\nOn the screen of %s:\n\n' "${parties[1]}" >&2
    cat "$homes/1/screen" >&2
    if [ -n "$keep" ]; then
        mkdir -p "$keep"
        find $homes -mindepth 2 -maxdepth 2 -name run -exec cp -r {}/. "$keep" \;
    fi
    exit $status
}

arguments=("$@")
hierplan=$(dirname "$self")/../build/hierplan keep='' drop=''
while [[ ${1:-} == --* ]]; do
    case $1 in
    --hierplan) hierplan=$(realpath "$2") ;;
    --keep) keep=$2 ;;
    --drop) drop=$2 ;;
    *) sed -n '2,10s/^# \?//p' "$self" >&2 && exit 2 ;;
    esac
    shift 2
done
firm=$(realpath "${1:-$(dirname "$self")/../examples/dairy}")
[ -z "${HIERPLAN_IN_CLASS:-}" ] || run_class "${@:2}"

"$(dirname "$self")/cluster-demo.sh" --check
[ -x "$hierplan" ] || "$(dirname "$self")/build.sh"
# unshare would sit out an interrupt, so it is ended here, and takes everything with it.
HIERPLAN_IN_CLASS=1 unshare --net --mount --pid --fork --kill-child --mount-proc "$self" "${arguments[@]}" &
trap 'kill -KILL $!' INT TERM HUP
wait $!
