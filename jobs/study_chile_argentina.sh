#!/usr/bin/env bash
# The Chile-Argentina case: three renewable capacities in Chile, each without and with trade.
# Usage: study_chile_argentina.sh [OUTPUT_FOLDER]
set -euo pipefail
source "$(dirname "$0")/functions.sh"

out=${1:-studies/chile_argentina}
mkdir -p "$out"
cp "$project/instances/chile_argentina.json" "$out/market.json"
nasp_on_ranks sweep "$out/market.json" --vary 'Chile/Non-conv renewable/Capacities=9,30,50' \
  --vary TradeAllowed=false,true --output "$out/run.h5" --resume
nasp export "$out/run.h5" --format csv --output "$out/tables" --overwrite
nasp report "$out/run.h5" --output "$out/report.html" --overwrite
echo "Report: $out/report.html"
