#include "core/model/expression.hpp"

#include "core/base/decimal.hpp"
#include "core/base/error.hpp"
#include "core/base/stop.hpp"

namespace nasp {

Expression::Expression(double constant) {
  if (constant != 0) monomials_.push_back({{}, {}, constant});
}

Expression::Expression(Symbol symbol) : monomials_{{{}, symbol, 1}} {}

Expression& Expression::operator+=(const Expression& other) {
  if (&other == this) return scale(2);
  monomials_.insert(monomials_.end(), other.monomials_.begin(), other.monomials_.end());
  return *this;
}

Expression& Expression::operator-=(const Expression& other) { return *this += -other; }

Expression& Expression::scale(double factor) {
  for (Monomial& monomial : monomials_) monomial.coefficient *= factor;
  return *this;
}

Expression& Expression::simplify() {
  // The coefficient is part of the order, so that sums round the same way on every platform.
  const auto precedes = [](const Monomial& a, const Monomial& b) {
    if (a.first != b.first) return a.first < b.first;
    return a.second != b.second ? a.second < b.second : a.coefficient < b.coefficient;
  };
  // A long expression is often a simplified one with a few more terms.
  const auto rest = std::is_sorted_until(monomials_.begin(), monomials_.end(), precedes);
  std::sort(rest, monomials_.end(), [&](const Monomial& a, const Monomial& b) {
    Stop::note_work(1);
    return precedes(a, b);
  });
  std::inplace_merge(monomials_.begin(), rest, monomials_.end(), precedes);
  Stop::note_work(monomials_.size());
  std::size_t kept = 0;
  for (std::size_t next = 0; next < monomials_.size();) {
    Monomial like = monomials_[next];
    Sum sum;
    for (; next < monomials_.size() && monomials_[next].first == like.first &&
           monomials_[next].second == like.second;
         ++next) {
      sum.add(monomials_[next].coefficient);
    }
    like.coefficient = restore_decimal(sum.value, tol::last_digit * sum.size);
    if (like.coefficient != 0) monomials_[kept++] = like;
  }
  monomials_.resize(kept);
  return *this;
}

int Expression::degree() const {
  int degree = 0;
  for (const Monomial& monomial : monomials_) {
    if (!monomial.first.is_one()) return 2;
    if (!monomial.second.is_one()) degree = 1;
  }
  return degree;
}

double Expression::constant() const {
  double sum = 0;
  for (const Monomial& monomial : monomials_) {
    if (monomial.second.is_one()) sum += monomial.coefficient;
  }
  return sum;
}

Expression operator*(Expression left, Expression right) {
  if (left.degree() + right.degree() > 2) {
    left.simplify();
    right.simplify();
  }
  if (left.degree() == 0) return std::move(right.scale(left.constant()));
  if (right.degree() == 0) return std::move(left.scale(right.constant()));
  if (left.degree() + right.degree() > 2)
    throw InputError("a product has a degree above 2; multiply at most two variables or prices");
  Expression product;
  product.monomials_.reserve(left.monomials_.size() * right.monomials_.size());
  for (const Monomial& a : left.monomials_) {
    for (const Monomial& b : right.monomials_) {
      product.monomials_.push_back(
          {std::min(a.second, b.second), std::max(a.second, b.second), a.coefficient * b.coefficient});
    }
  }
  return product;
}

Expression operator+(Expression left, const Expression& right) { return std::move(left += right); }
Expression operator-(Expression left, const Expression& right) { return std::move(left -= right); }
Expression operator-(Expression expression) { return std::move(expression.scale(-1)); }

Relation greater_equal(Expression left, const Expression& right) { return {std::move(left) - right, false}; }
Relation less_equal(const Expression& left, Expression right) { return {std::move(right) - left, false}; }
Relation equal(Expression left, const Expression& right) { return {std::move(left) - right, true}; }

Linear to_linear(const Game& game, Expression expression) {
  Linear linear;
  for (const Monomial& monomial : expression.simplify().monomials()) {
    if (!monomial.first.is_one())
      throw InputError("the term " + term_name(game, monomial) + " is not linear");
    linear.push_back({monomial.second, monomial.coefficient});
  }
  return linear;
}

std::string term_name(const Game& game, const Monomial& monomial) {
  const std::string second = qualified_name(game, monomial.second);
  if (monomial.first == monomial.second && !monomial.first.is_one()) return second + "^2";
  return monomial.first.is_one() ? second : qualified_name(game, monomial.first) + "*" + second;
}

}  // namespace nasp
