#!/usr/bin/env bash
# Installs PyPSA, linopy, Pyomo, PuLP and HiGHS from conda-forge, for the tests and the benchmark.
#   install-tools.sh [FOLDER]
# The tests look in HIERPLAN_TOOLS, by default build-tools. It needs micromamba, mamba or conda.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=$(realpath -m "${1:-build-tools}")
[ ! -x "$folder/bin/highs" ] || exit 0
if ! installer=$(command -v micromamba || command -v mamba || command -v conda); then
    echo "micromamba is not there, so the tests of PyPSA, linopy and Pyomo will be skipped" >&2
    exit 0
fi
"$installer" create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge \
    'pypsa>=1.1,<2' 'linopy>=0.9,<0.10' 'pyomo>=6.10,<7' 'pulp>=3.3,<4' highspy highs \
    matplotlib-base nbclient ipykernel >/dev/null
