#pragma once

#include <functional>
#include <string_view>

#include "core/model/expression.hpp"
#include "io/limits.hpp"

namespace nasp {

/// Reads expressions of numbers, names, + - * / ^ and parentheses. A name that is no identifier goes in
/// backticks. Errors are InputErrors that quote the text at fault.
class ExpressionParser {
 public:
  /// What `owner.name` stands for; `owner` is empty for a bare name. It throws InputError for an unknown one.
  using Resolve = std::function<Expression(std::string_view owner, std::string_view name)>;

  Expression expression(std::string_view text, const Resolve& resolve);
  /// Two expressions with <=, >= or = between them.
  Relation relation(std::string_view text, const Resolve& resolve);

 private:
  class Reading;
  /// For all expressions that this parser reads: those in which no name stands for a sum, and the others.
  std::size_t terms_left_ = limits::terms;
  std::size_t defined_terms_left_ = limits::defined_terms;
};

/// A name as an expression has to spell it.
std::string spelt(std::string_view name);

}  // namespace nasp
