#!/usr/bin/env bash
# The Insights study: tax revenue off and on, trade off and on, over a folder of markets or 50 generated ones.
# It runs once with estimated revenue and once with true revenue.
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
nasp_on_ranks sweep "$markets" --vary TaxRevenue=false --vary ExactRevenue=false,true --vary TradeAllowed=false,true \
  --output "$out/exact.h5" --resume
nasp export "$out/exact.h5" --format csv --output "$out/exact_tables" --overwrite
nasp report "$out/exact.h5" --output "$out/exact_report.html" --overwrite
echo "Reports: $out/report.html with estimated revenue, and $out/exact_report.html with true revenue"
