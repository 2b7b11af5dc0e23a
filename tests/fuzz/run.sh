#!/usr/bin/env bash
# Fuzzes each reader under ASan and UBSan. Usage: run.sh [SECONDS_EACH]
set -euo pipefail
cd "$(dirname "$0")/../.."
source jobs/functions.sh

# Debian's default, Clang 14, cannot compile the ranges of its standard library.
install_packages clang-22 libclang-rt-22-dev
CC=clang-22 CXX=clang++-22 cmake -S . -B build-fuzz -G Ninja -DNASP_FUZZ=ON -DNASP_PROGRAM=OFF -DNASP_SANITIZE=address,undefined
cmake --build build-fuzz --parallel "$(nproc)"

cd build-fuzz
mkdir -p corpus/{expression,game,market,csv,bilevel,policy}
grep -l '"players"' ../instances/*.json | xargs cp -t corpus/game
cat >corpus/game/definitions <<'END'
{"format": "nasp-game", "version": 1, "parameters": {"top": 9}, "markets": {"p": "a.total = b.z"}, "players": [
 {"name": "a", "variables": {"t": [0, 5]}, "definitions": {"price": "top - total", "total": "x + y", "two": 2},
  "maximize": "(t + market.p)*total", "constraints": ["price >= two"], "followers": [
  {"variables": {"x": [0, 4]}, "maximize": "(price - t)*x + x^2/4"},
  {"variables": {"y": [0, 4]}, "maximize": "(price - t)*y", "prices": {"rent": "y <= two"}}]},
 {"name": "b", "variables": {"z": [0, 3]}, "minimize": "(market.p - a.price)*z"}]}
END
cat >corpus/game/commons <<'END'
{"format": "nasp-game", "version": 1, "constraints": ["a.total + b.z + o.p <= 9"], "players": [
 {"name": "a", "variables": {"t": [0, 5]}, "definitions": {"total": "t + x"}, "maximize": "o.p*(o.u + total)",
  "constraints": ["t <= b.z"], "followers": [{"variables": {"x": [0, 4]}, "minimize": "(x - t)^2"}]},
 {"name": "b", "variables": {"z": [0, 3]}, "integer": ["z"], "minimize": "a.t*r.w - z"}], "followers": [
 {"name": "o", "variables": {"u": [0, null]}, "minimize": "u^2 + r.w*u", "prices": {"p": "u + a.total = 4"}},
 {"name": "r", "variables": {"w": [0, 2]}, "maximize": "o.p*w", "constraints": ["w <= b.z"]}]}
END
grep -l '"Countries"' ../instances/*.json | xargs cp -t corpus/market
printf '%s' '-(a.x + 2.5e1)^2 / 4 + y*(1 - z) <= 3' >corpus/expression/seed
printf 'Title\r\n\r\nAlpha;"Chile/PriceLimit"\r\n1,5;TRUE\r\n;null\r\n' >corpus/csv/table
printf 'Beta=1,0:2:0.5,true' >corpus/csv/axis
seed_bilevel() { printf '%s\f' "$2" | cat - ../instances/water_permit.mps >"corpus/bilevel/$1"; }
seed_bilevel names "$(cat ../instances/water_permit.aux)"
seed_bilevel indices 'N 2 M 2 LC 1 LC 2 LR 0 LR 1 LO 3 LO 2 OS -1'
printf 'N 1 M 2 LC 1 LR 1 LR 2 LO -1 OS 1 IC 2 IB 1\f' >corpus/bilevel/interdiction
printf '%s\n' ROWS ' N c' ' E r' COLUMNS " m 'MARKER' 'INTORG'" ' y c -1 r 1' RHS ' b c 2 r 1' RANGES ' b r -1' \
  BOUNDS ' MI b y' ' UI b y 3' ENDATA >>corpus/bilevel/interdiction
seed_policy() {
  cat ../instances/carbon_leakage/policy.json
  printf '\f%s\n%b' "$@"
}
seed_policy buses.csv 'name;country;v_nom\na;Norvik;380\nb;Kolmark;380\nc;Solenia;110' \
  snapshots.csv 'name,weightings\n2030-01-01 00:00,2\n2030-01-01 01:00,3' \
  carriers.csv 'name,co2_emissions\ngas,0.2' loads.csv 'name,bus\nl,a' \
  loads-p_set.csv ';l\n01.01.2030 00:00;5,5\n1;7' \
  generators.csv 'name,bus,carrier,p_nom_extendable,p_nom_opt,active\ng,b,gas,True,9,1' \
  lines.csv 'name,bus0,bus1,x,s_nom,type,length\nk,a,b,1,inf\nm,b,a,,4,NAYY 4x50 SE,3' \
  transformers.csv 'name,bus0,bus1,type\nt,b,c,160 MVA 380/110 kV' links.csv 'name,bus0,bus1,p_nom,bus2\nd,a,c,2' \
  storage_units.csv 'name,bus,p_nom,inflow\nu,a,1,1' stores.csv 'name,bus,e_nom,e_cyclic\ns,c,3,TRUE' >corpus/policy/all
for reader in expression game market csv bilevel policy; do
  tests/fuzz/fuzz_$reader "corpus/$reader" -max_total_time="${1:-60}" -max_len=4096 -timeout=20 -print_final_stats=1 -verbosity=0
done
