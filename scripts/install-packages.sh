#!/usr/bin/env bash
# Installs what is missing of the Debian packages for these jobs:
# build, test, python, browser, lint, measure, fuzz, fresh and slurm.
set -euo pipefail

packages_for() {
    case $1 in
    build)
        echo gcc libc6-dev make cmake pkg-config openmpi-bin libopenmpi-dev libglpk-dev \
            libmsgpack-dev libjansson-dev libmetis-dev libsodium-dev libarchive-dev zlib1g-dev \
            libsuitesparse-dev libopenblas-serial-dev liblapacke-dev libexpat1-dev libzmq3-dev \
            libutf8proc-dev
        ;;
    test) echo libcmocka-dev g++ python3 python3-pulp glpk-utils strace iproute2 dpkg-dev file git \
        libsimgrid-dev python3-zmq python3-msgpack ;;
    python)
        echo python3-venv python3-pip python3-setuptools python3-wheel python3-pandas \
            python3-matplotlib python3-mpi4py python3-nbclient python3-ipykernel
        ;;
    browser)
        # Ubuntu has Chromium only as a snap. The browser test then says that it was skipped.
        if grep -qx ID=debian /etc/os-release; then echo chromium chromium-driver python3-selenium; fi
        ;;
    lint)
        echo clang-format clang-tidy shellcheck mypy flake8 node-typescript
        command -v npm >/dev/null || echo npm
        ;;
    measure) echo python3 python3-matplotlib glpk-utils coinor-clp time iproute2 ;;
    fuzz) echo clang libclang-rt-dev ;;
    fresh) echo mmdebstrap debian-archive-keyring git ;;
    slurm) echo slurmctld slurmd slurm-client munge iproute2 ;;
    *) return 2 ;;
    esac
}

missing=()
for job in "$@"; do
    wanted=$(packages_for "$job")
    for package in $wanted; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
done
[ ${#missing[@]} -gt 0 ] || exit 0

echo "Installing ${missing[*]}" >&2
as_root=(env DEBIAN_FRONTEND=noninteractive)
[ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq >&2
"${as_root[@]}" apt-get install -qq -y --no-install-recommends -o DPkg::Lock::Timeout=300 \
    -o Dpkg::Use-Pty=0 "${missing[@]}" >/dev/null
