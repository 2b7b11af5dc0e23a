#include "core/model/dispatch.hpp"

namespace nasp {

bool Quantity::varies() const {
  return cost.varies() || slope.varies() || lower.varies() || upper.varies() || tonnes.varies() ||
         std::ranges::any_of(contributions, &TimeSeries::varies, &Contribution::coefficient);
}

double Dispatch::turnover() const {
  double load = 0;
  for (int bus = 0; bus < length(buses); ++bus) {
    for (int hour = 0; hour < hours(); ++hour) load += weights[hour] * needs[bus][hour];
  }
  return reference_price * load;
}

int Dispatch::hours_joined() const {
  const auto reaches_on = [](const Quantity& quantity) {
    return std::ranges::any_of(quantity.contributions, &Contribution::is_later);
  };
  return std::ranges::any_of(quantities, reaches_on) ? hours() : 1;
}

}  // namespace nasp
