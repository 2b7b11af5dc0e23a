# shellcheck shell=bash
# Functions for the scripts of this folder, to be sourced.

project=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Runs a command, and prints how long it took. Usage: stage NAME COMMAND...
stage() {
  local name=$1 start=$SECONDS
  shift
  "$@"
  echo "== $name: $((SECONDS - start)) s"
}

# Installs those of the named Debian packages that are missing, through sudo unless run as root.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system; assuming that these are installed: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Runs the program alone: $NASP_MPI, or the one built here, or the one on the PATH.
nasp() {
  "$(nasp_program)" "$@"
}

# Runs the program on $RANKS ranks, by default 2.
nasp_on_ranks() {
  local as_root=()
  ((EUID != 0)) || as_root=(--allow-run-as-root)
  mpirun "${as_root[@]}" --oversubscribe -np "${RANKS:-2}" "$(nasp_program)" "$@"
}

nasp_program() {
  if [[ -z ${NASP_MPI:-} && -x $project/build/nasp-mpi ]]; then
    echo "$project/build/nasp-mpi"
  else
    echo "${NASP_MPI:-nasp-mpi}"
  fi
}
