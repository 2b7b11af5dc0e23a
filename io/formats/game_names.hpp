#pragma once

#include <set>

#include "io/formats/definitions.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Runs `step`, and puts the field's place before the message of its error.
template <class Step>
void at_field(const Field& field, const Step& step, const std::string& context = "") {
  try {
    step();
  } catch (const InputError& error) {
    field.fail(context + error.what());
  }
}

/// Visits the followers of a player, or the common ones of a game.
template <class Visit>
void for_followers(const Field& block, const Visit& visit) {
  const auto followers = block.maybe("followers");
  if (!followers) return;
  int position = 0;
  for (const Field& follower : followers->items()) visit(follower, position++);
}

/// The first pass over a game file. It gives a builder the players, followers, variables, markets and
/// definitions, and then knows what each name stands for.
class GameNames {
 public:
  GameNames(const Field& root, GameBuilder& builder, ExpressionParser& parser, Warnings& warnings);

  [[nodiscard]] const Scopes<Expression>& scopes() const { return scopes_; }
  /// Looks up parameters, and other names in `scopes`. A bare name is one of `own`, which may be null.
  ExpressionParser::Resolve resolver(const Scopes<Expression>& scopes, const Names<Expression>* own);
  void warn_of_unused_parameters();

 private:
  void declare_player(const Field& player);
  void declare_common_follower(const Field& follower);
  /// The scope of a player or a common follower.
  Names<Expression>& new_scope(const Field& name, bool is_player);
  void declare_follower(const Field& follower, Agent agent, Names<Expression>& symbols);
  void declare_variables(const Field& block, Agent agent, Names<Expression>& symbols);
  std::string new_name(const Field& variable, Agent agent, const Names<Expression>& symbols);
  /// A number, null, or an expression in the parameters.
  double bound(const Field& end, double none);
  void read_definitions_of(const Field& player, Agent leader);

  GameBuilder& builder_;
  ExpressionParser& parser_;
  Warnings& warnings_;
  DefinitionReader definitions_;
  const Json* defined_ = nullptr;  ///< The definitions of the player that is being declared.
  Names<double> parameters_;
  std::set<std::string> used_;  ///< Of the parameters.
  Scopes<Expression> scopes_;
  std::size_t variables_ = 0;
  std::size_t agents_ = 0;
};

}  // namespace nasp
