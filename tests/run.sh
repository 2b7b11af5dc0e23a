#!/usr/bin/env bash
# Installs what is missing, builds, solves an example under mpirun, and runs all default tests.
# Arguments go to CMake, such as -DNASP_REFERENCE_DATA=FOLDER.
set -euo pipefail
cd "$(dirname "$0")/.."
source jobs/functions.sh

stage "test packages" install_packages libgtest-dev libgmock-dev python3-pytest python3-scipy python3-h5py \
  python3-jsonschema python3-mpi4py dpkg-dev file make procps python3-pip python3-venv git
jobs/build.sh -DNASP_TESTS=ON "$@"
nasp_on_ranks solve instances/chile_argentina.json
stage tests ctest --test-dir build --output-on-failure --parallel 2
