#include "core/model/nonconvex_term.hpp"

#include <map>

#include <Eigen/SparseCholesky>

namespace nasp {

std::optional<Product> nonconvex_term(const Follower& follower) {
  std::map<int, double> squares;
  std::vector<Product> mixed;
  for (const Product& product : follower.products) {
    if (follower.position(product.first) < 0 || follower.position(product.second) < 0) continue;
    if (product.first != product.second) {
      mixed.push_back(product);
    } else if (product.coefficient < 0) {
      return product;
    } else {
      squares[product.first] = product.coefficient;
    }
  }
  if (mixed.empty()) return std::nullopt;

  // Scaled to a unit diagonal, the test does not depend on the variables' units. The shift admits
  // singular matrices, such as that of (x + y)^2.
  std::map<int, int> position;
  std::vector<Eigen::Triplet<double>> entries;
  for (const auto& [variable, square] : squares) {
    position[variable] = length(entries);
    entries.emplace_back(position[variable], position[variable], 1 + tol::data);
  }
  Product strongest;
  double strength = -1;
  for (const Product& product : mixed) {
    if (!squares.contains(product.first) || !squares.contains(product.second)) return product;
    const double entry =
        product.coefficient / (2 * std::sqrt(squares[product.first] * squares[product.second]));
    entries.emplace_back(position[product.second], position[product.first], entry);
    if (std::abs(entry) > strength) {
      strength = std::abs(entry);
      strongest = product;
    }
  }
  const int size = std::max(2, length(position));
  Eigen::SparseMatrix<double> hessian(size, size);
  hessian.setFromTriplets(entries.begin(), entries.end());
  const Eigen::SimplicialLLT<Eigen::SparseMatrix<double>, Eigen::Lower> factor(hessian);
  if (factor.info() == Eigen::Success) return std::nullopt;
  return strongest;
}

}  // namespace nasp
