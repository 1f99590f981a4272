#!/usr/bin/env bash
# Runs the linters and the type checks. With --fix, clang-format rewrites the C files first.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/install-packages.sh build test lint
mapfile -t c_files < <(find central cli common division examples proto report runtime tests -name '*.[ch]' | sort)
mapfile -t c_sources < <(printf '%s\n' "${c_files[@]}" | grep '\.c$')

if [ "${1:-}" = --fix ]; then clang-format -i "${c_files[@]}"; fi
clang-format --dry-run --Werror "${c_files[@]}"
shellcheck scripts/*.sh .ci/run
mypy --cache-dir build-lint/mypy python/hierplan scripts setup.py
flake8 python scripts tests examples setup.py
# Debian's own ESLint is too old to parse the page's scripts.
[ -x build-lint/node_modules/.bin/eslint ] ||
    npm install --silent --no-package-lock --no-audit --no-fund --prefix build-lint eslint@8.57.1
build-lint/node_modules/.bin/eslint --max-warnings 0 report/page/web
tsc -p report/page/web

# Each library has one door.
if grep -rlE '#include <(glpk|mpi|zmq)\.h>' central cli common division proto report runtime |
    grep -vE '^common/simplex/|/mathprog\.c$|^proto/transport_mpi\.c$|^proto/net/|^runtime/hierplan\.h$'; then
    echo "only simplex/ and mathprog.c may include glpk.h, only transport_mpi.c and hierplan.h mpi.h, and only net/ zmq.h" >&2
    exit 1
fi

if grep -rnE 'lp->[a-z_]+(\[[^]]*\])? [-+*/]?=( |$)|mem(cpy|set)\([a-z>.-]*lp->' central cli division report runtime; then
    echo "only simplex/ may write the fields of an Lp" >&2
    exit 1
fi

cmake -S . -B build-lint -DHIERPLAN_TESTS=ON >/dev/null
printf '%s\0' "${c_sources[@]}" | xargs -0 -n 1 -P "$(nproc)" clang-tidy -p build-lint --quiet 2>&1 |
    { grep -v ' generated\.$' || true; }
echo "The linters found nothing."
