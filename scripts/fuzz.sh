#!/usr/bin/env bash
# fuzz.sh [SECONDS [TARGET]...]: fuzzes each reader with libFuzzer for so long (60).
# An input that fails is left in build-fuzz/. Copied to tests/fixtures/fuzz/, it becomes a test.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-60}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || targets=(message transcript lp mps blocks guide firm periods packed any)
scripts/install-packages.sh build test fuzz
scripts/build.sh build-fuzz -DCMAKE_C_COMPILER=clang -DHIERPLAN_TESTS=ON -DHIERPLAN_FUZZ=ON
for target in "${targets[@]}"; do
    mkdir -p "build-fuzz/found/$target"
    echo "Fuzzing $target for $seconds s"
    HIERPLAN_FUZZ_TARGET=$target build-fuzz/tests/fuzzer -max_total_time="$seconds" -max_len=4096 \
        -timeout=10 -malloc_limit_mb=256 -artifact_prefix="build-fuzz/$target-" \
        "build-fuzz/found/$target" tests/fixtures examples 2>&1 | grep -vE '^(#|INFO|"|\s*NEW_FUNC)'
done
