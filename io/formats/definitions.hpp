#pragma once

#include "core/model/builder.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/scopes.hpp"
#include "io/text/field.hpp"

namespace nasp {

/// Reads the players' definitions into a builder. They may use each other in any order.
class DefinitionReader {
 public:
  DefinitionReader(GameBuilder& builder, ExpressionParser& parser) : builder_(builder), parser_(parser) {}

  /// Adds each member of `list` to the leader's `scope`, in which `resolve` looks up names.
  void read(const Field& list, Agent leader, Names<Expression>& scope,
            const ExpressionParser::Resolve& resolve);

 private:
  void define(const Field& field, Agent leader, Expression expression, Names<Expression>& scope);

  GameBuilder& builder_;
  ExpressionParser& parser_;
  std::size_t terms_ = 0;
};

/// The text of an expression, for which a file may have a number.
std::string expression_text(const Field& field);

}  // namespace nasp
