#!/usr/bin/env bash
# Runs the default tests under ASan and UBSan, after tests/run.sh has installed what they need.
# Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake -S . -B build-sanitize -G Ninja -DNASP_TESTS=ON -DNASP_SANITIZE=address,undefined "$@"
cmake --build build-sanitize --parallel "$(nproc)"
ctest --test-dir build-sanitize --output-on-failure --parallel 2
