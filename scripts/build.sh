#!/usr/bin/env bash
# build.sh [FOLDER [CMAKE OPTION]...]: installs what the build needs, and builds in FOLDER (build).
set -euo pipefail
cd "$(dirname "$0")/.."
folder=${1:-build}
scripts/install-packages.sh build
echo "Building in $folder/" >&2
cmake -S . -B "$folder" "${@:2}" >/dev/null
cmake --build "$folder" --parallel "$(nproc)" >/dev/null
