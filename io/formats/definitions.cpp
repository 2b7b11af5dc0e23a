#include "io/formats/definitions.hpp"

#include <fmt/format.h>

namespace nasp {
namespace {

/// A definition on its way into the builder.
struct Entry {
  const Field* field = nullptr;
  const Entry* needed_by = nullptr;
  bool started = false;
  bool done = false;
};

/// `first` waits, through others perhaps, for `last`, which needs `first`.
[[noreturn]] void refuse_cycle(const Entry& first, const Entry& last) {
  constexpr int most = 6;
  std::string way;
  int count = 0;
  for (const Entry* entry = &last; entry != &first; entry = entry->needed_by) {
    if (++count <= most) way.insert(0, in_quotes(entry->field->key()).append(count > 1 ? ", " : ""));
  }
  first.field->fail(fmt::format("the definition of {} uses itself{}{}{}", in_quotes(first.field->key()),
                                count > 0 ? ", through " : "", count > most ? "..., " : "", way));
}

}  // namespace

void DefinitionReader::read(const Field& list, Agent leader, Names<Expression>& scope,
                            const ExpressionParser::Resolve& resolve) {
  const std::string& player = builder_.game().players[leader.player].name;
  const std::vector<Field> fields = list.members();
  Names<Entry> entries;
  for (const Field& field : fields) {
    if (scope.contains(field.key()))
      field.fail("a variable or a price of this player or its followers has this name too");
    if (!entries.emplace(field.key(), Entry{&field}).second) field.fail("the definition is repeated");
  }
  // A text that uses unread definitions is read again after them. Recursion would overflow on a long chain.
  std::vector<Entry*> missing;
  const auto resolve_or_note = [&](std::string_view owner, std::string_view name) -> Expression {
    if (!owner.empty() && owner != player) {
      throw InputError(
          fmt::format("it has {}.{}, but a definition holds only the variables of its player and that "
                      "player's followers",
                      spelt(owner), spelt(name)));
    }
    const auto found = entries.find(name);
    if (found == entries.end() || found->second.done) return resolve(owner, name);
    missing.push_back(&found->second);
    return 1;
  };
  std::vector<Entry*> pending;
  for (auto field = fields.rbegin(); field != fields.rend(); ++field)
    pending.push_back(&entries[field->key()]);
  while (!pending.empty()) {
    Entry& entry = *pending.back();
    if (entry.done) {
      pending.pop_back();
      continue;
    }
    entry.started = true;
    missing.clear();
    const std::string text = expression_text(*entry.field);
    Expression expression;
    try {
      expression = parser_.expression(text, resolve_or_note);
    } catch (const InputError& error) {
      if (missing.empty()) entry.field->fail("player " + in_quotes(player) + ": " + error.what());
    }
    for (Entry* needed : missing) {
      if (needed->started) refuse_cycle(*needed, entry);
      needed->needed_by = &entry;
    }
    pending.insert(pending.end(), missing.rbegin(), missing.rend());
    entry.done = missing.empty();
    if (entry.done) define(*entry.field, leader, std::move(expression), scope);
  }
}

void DefinitionReader::define(const Field& field, Agent leader, Expression expression,
                              Names<Expression>& scope) {
  try {
    expression = builder_.define(leader, field.key(), std::move(expression));
  } catch (const InputError& error) {
    field.fail(error.what());
  }
  if ((terms_ += expression.monomials().size()) > limits::terms)
    field.fail(fmt::format("the game's definitions expand to over the limit of {} terms", limits::terms));
  // A copy has no spare room.
  scope[field.key()] = expression;
}

std::string expression_text(const Field& field) {
  return field.json().as<double>() != nullptr ? fmt::format("{}", field.number()) : field.text();
}

}  // namespace nasp
