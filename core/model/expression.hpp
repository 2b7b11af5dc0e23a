#pragma once

#include <vector>

#include "core/model/game.hpp"

namespace [[gnu::visibility("default")]] nasp {

/// coefficient * first * second, with first <= second. A linear term has the number 1 as `first`.
struct Monomial {
  Symbol first;
  Symbol second;
  double coefficient = 0;
};

/// A polynomial of degree at most 2 in variables and prices.
class Expression {
 public:
  Expression() = default;
  Expression(double constant);  // NOLINT(google-explicit-constructor): numbers are expressions
  Expression(Symbol symbol);    // NOLINT(google-explicit-constructor): so are symbols

  Expression& operator+=(const Expression& other);
  Expression& operator-=(const Expression& other);
  Expression& scale(double factor);

  /// Sorts the monomials, adds up like ones and drops those that cancel.
  Expression& simplify();

  /// These three describe the expression as written; simplify it first.
  [[nodiscard]] const std::vector<Monomial>& monomials() const { return monomials_; }
  [[nodiscard]] int degree() const;
  [[nodiscard]] double constant() const;

  /// Throws InputError if the product has a degree above 2.
  friend Expression operator*(Expression left, Expression right);

 private:
  std::vector<Monomial> monomials_;
};

Expression operator*(Expression left, Expression right);
Expression operator+(Expression left, const Expression& right);
Expression operator-(Expression left, const Expression& right);
Expression operator-(Expression expression);

/// expression >= 0 or, if `equality`, = 0.
struct Relation {
  Expression expression;
  bool equality = false;
};

Relation greater_equal(Expression left, const Expression& right);
Relation less_equal(const Expression& left, Expression right);
Relation equal(Expression left, const Expression& right);

/// Throws InputError if the expression is not linear.
Linear to_linear(const Game& game, Expression expression);

/// A monomial without its coefficient, as in `north.tax*market.p`.
std::string term_name(const Game& game, const Monomial& monomial);

}  // namespace nasp
