#!/usr/bin/env bash
# The Insights study: tax revenue off and on, trade off and on, over a folder of markets or 50 generated ones.
# Usage: study_insights.sh [MARKET_FOLDER [OUTPUT_FOLDER]]     (pass "" for generated markets)
set -euo pipefail
source "$(dirname "$0")/functions.sh"

markets=${1:-}
if [[ -z $markets ]]; then
  out=${2:-studies/insights}
  markets=$out/markets
  nasp generate energy --preset insights --count 50 --output "$markets" --overwrite
else
  out=${2:-studies/insights_$(basename "$markets")}
fi
mkdir -p "$out"
nasp_on_ranks sweep "$markets" --vary TaxRevenue=false,true --vary TradeAllowed=false,true \
  --output "$out/run.h5" --resume
nasp export "$out/run.h5" --format csv --output "$out/tables" --overwrite
nasp report "$out/run.h5" --output "$out/report.html" --overwrite
echo "Report: $out/report.html"
