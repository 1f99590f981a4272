#!/usr/bin/env bash
# Installs the packages, builds, and runs the paper's first example with a rank for each party.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/build.sh
exec build/hierplan run examples/example1
