#include "core/dispatch/ordering.hpp"

#include <bit>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

namespace nasp {

std::vector<int> elimination_order(const Dispatch& dispatch, int hours) {
  const int balances = length(dispatch.needs);
  std::vector<bool> joins(balances);
  for (const Quantity& quantity : dispatch.quantities) {
    for (const Contribution& to : quantity.contributions)
      joins[to.balance] = joins[to.balance] || to.is_later;
  }
  std::vector<Eigen::Triplet<double>> neighbours;
  neighbours.reserve(balances);
  for (int balance = 0; balance < balances; ++balance) neighbours.emplace_back(balance, balance, 1);
  for (const Quantity& quantity : dispatch.quantities) {
    for (const Contribution& a : quantity.contributions) {
      for (const Contribution& b : quantity.contributions) {
        if (a.balance < b.balance && !joins[a.balance] && !joins[b.balance])
          neighbours.emplace_back(a.balance, b.balance, 1);
      }
    }
  }
  Eigen::SparseMatrix<double> graph(balances, balances);
  graph.setFromTriplets(neighbours.begin(), neighbours.end());
  Eigen::PermutationMatrix<Eigen::Dynamic> by_degree;
  Eigen::AMDOrdering<int>()(graph, by_degree);

  std::vector<int> order;
  order.reserve(static_cast<std::size_t>(hours) * balances);
  for (int hour = 0; hour < hours; ++hour) {
    for (const int balance : by_degree.indices()) order.push_back(hour * balances + balance);
  }
  std::ranges::stable_sort(order, {}, [&](int node) {
    return joins[node % balances] ? std::countr_zero(static_cast<unsigned>(node / balances + 1)) : -1;
  });
  return order;
}

}  // namespace nasp
