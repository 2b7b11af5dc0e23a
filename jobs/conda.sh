#!/usr/bin/env bash
# Needs no root: creates the environment of environment.yml, builds in it, installs the program and the Python package
# into it, and solves the Chile-Argentina market under mpirun.
# Usage: conda.sh [ENVIRONMENT_FOLDER] [CMake options]
set -euo pipefail
source "$(dirname "$0")/functions.sh"

prefix=$project/conda-env
if [[ $# -gt 0 && $1 != -* ]]; then
  prefix=$(realpath -m "$1")
  shift
fi
conda=$(type -P "${MAMBA_EXE:-micromamba}" mamba "${CONDA_EXE:-conda}" | head -n 1) || true
if [[ -z $conda ]]; then
  echo "This needs micromamba, mamba or conda on the PATH. Each of them installs without root." >&2
  exit 2
fi
[[ -d $prefix/conda-meta ]] || "$conda" env create --yes --prefix "$prefix" --file "$project/environment.yml"

# The environment's tools go first, whichever modules are loaded. Its programs find their libraries by themselves.
export PATH=$prefix/bin:$PATH NASP_MPI=$prefix/bin/nasp-mpi
unset LD_LIBRARY_PATH PYTHONPATH CPATH LIBRARY_PATH PKG_CONFIG_PATH CMAKE_PREFIX_PATH
build=$prefix/var/nasp-build
cmake -S "$project" -B "$build" -G Ninja -DCMAKE_C_COMPILER="$prefix/bin/cc" -DCMAKE_CXX_COMPILER="$prefix/bin/c++" \
  -DNASP_PYTHON="$prefix/bin/python" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
  -DCMAKE_INSTALL_MESSAGE=NEVER "$@"
cmake --build "$build" --parallel "$(nproc)" --target install
nasp_on_ranks solve "$project/instances/chile_argentina.json"
echo "To use nasp-mpi and the Python package nasp, run: ${conda##*/} activate $prefix"
