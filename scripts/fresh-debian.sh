#!/usr/bin/env bash
# fresh-debian.sh 12|13 [CTEST OPTION]...: runs the README's two commands in a new Debian tree, on
# the last commit. It needs root, and takes a quarter of an hour. The tree is removed afterwards.
set -euo pipefail
cd "$(dirname "$0")/.."
case ${1:-} in
12) suite=bookworm ;;
13) suite=trixie ;;
*) sed -n '2,3s/^# //p' "$0" >&2 && exit 2 ;;
esac
scripts/install-packages.sh fresh
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io "$suite" "$work/tree"
mkdir "$work/tree/hierplan"
git archive HEAD | tar -x -C "$work/tree/hierplan"
cp /etc/hosts /etc/resolv.conf "$work/tree/etc/"

# The mounts end with their namespace. The tree is a mount itself, so that it can make namespaces.
# shellcheck disable=SC2016
unshare --mount --pid --fork --kill-child sh -ec '
    mount --bind "$0" "$0"
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    mount --rbind /sys "$0/sys"
    exec chroot "$0" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin sh -ec "
        cd /hierplan && scripts/quickstart.sh && scripts/test.sh \"\$@\"" sh "$@"' "$work/tree" "${@:2}"
echo "Debian $1: both commands passed."
