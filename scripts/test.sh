#!/usr/bin/env bash
# Installs the packages, builds, and runs the tests.
#   test.sh [--sanitize] [CTEST OPTION]...
# --sanitize builds with ASan and UBSan. HIERPLAN_CORPUS names the folder of public models,
# and HIERPLAN_STRICT=ON makes warnings errors.
set -euo pipefail
cd "$(dirname "$0")/.."
folder=build sanitize=OFF needs=(build test python browser)
if [ "${1:-}" = --sanitize ]; then
    folder=build-sanitize sanitize=ON needs=(build test)
    shift
fi
HIERPLAN_CORPUS=$(realpath -m "${HIERPLAN_CORPUS:-../shared/corpus}")
HIERPLAN_TOOLS=$(realpath -m "${HIERPLAN_TOOLS:-build-tools}")
export HIERPLAN_CORPUS HIERPLAN_TOOLS

scripts/install-packages.sh "${needs[@]}"
scripts/build.sh "$folder" -DHIERPLAN_TESTS=ON -DHIERPLAN_SANITIZE=$sanitize \
    -DHIERPLAN_STRICT="${HIERPLAN_STRICT:-OFF}"
cd "$folder"
ctest --parallel $(($(nproc) + 1)) --output-on-failure "$@"
grep -h '^skipped: ' Testing/Temporary/LastTest.log | sort -u || true
