#!/usr/bin/env bash
# Installs the Debian packages that are missing and builds build/nasp-mpi and the package in build/python.
# Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/.."
source jobs/functions.sh

stage "build packages" install_packages g++ cmake ninja-build pkg-config openmpi-bin libopenmpi-dev libboost-mpi-dev libeigen3-dev \
  coinor-libcbc-dev libbz2-dev libhdf5-dev libcli11-dev nlohmann-json3-dev libfmt-dev libgmp-dev zlib1g-dev \
  python3-dev pybind11-dev python3-pandas python3-matplotlib

[[ -f build/CMakeCache.txt ]] || set -- -G Ninja "$@"
stage configuration cmake -S . -B build "$@"
stage build cmake --build build --parallel "$(nproc)"
