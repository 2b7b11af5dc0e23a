#!/usr/bin/env bash
# Fuzzes each reader under ASan and UBSan. Usage: run.sh [SECONDS_EACH]
set -euo pipefail
cd "$(dirname "$0")/../.."
source jobs/functions.sh

install_packages clang libclang-rt-dev
CC=clang CXX=clang++ cmake -S . -B build-fuzz -G Ninja -DNASP_FUZZ=ON -DNASP_PROGRAM=OFF -DNASP_SANITIZE=address,undefined
cmake --build build-fuzz --parallel "$(nproc)"

cd build-fuzz
mkdir -p corpus/{expression,game,market,csv,bilevel}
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
for reader in expression game market csv bilevel; do
  tests/fuzz/fuzz_$reader "corpus/$reader" -max_total_time="${1:-60}" -max_len=4096 -timeout=20 -print_final_stats=1 -verbosity=0
done
