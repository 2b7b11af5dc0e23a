#include "core/model/dispatch.hpp"

namespace nasp {

double Dispatch::turnover() const {
  double load = 0;
  for (int bus = 0; bus < length(buses); ++bus) {
    for (int hour = 0; hour < hours(); ++hour) load += weights[hour] * needs[bus][hour];
  }
  return reference_price * load;
}

double Dispatch::push(int leader, const Quantity& quantity, int hour) const {
  if (quantity.role != Role::generator || std::ranges::count(quantity.shares, leader, &Term::index) == 0)
    return 0;
  return instruments[leader].is_markup ? 1 : quantity.tonnes[hour];
}

}  // namespace nasp
