#!/usr/bin/env bash
# Installs what is missing, builds the program, and solves the Chile-Argentina market under mpirun.
set -euo pipefail
cd "$(dirname "$0")/.."
source jobs/functions.sh

jobs/build.sh
nasp_on_ranks solve instances/chile_argentina.json
