#include "core/check/ledger.hpp"

#include "core/base/random.hpp"

namespace nasp::check {
namespace {

void add_encoding(const Encoding& encoding, Fingerprint& hash) {
  for (std::size_t first = 0; first < encoding.size(); first += 32) {
    std::uint64_t word = 0;
    for (std::size_t k = first; k < std::min(first + 32, encoding.size()); ++k) word = 4 * word + encoding[k];
    hash.word(word);
  }
  hash.word(encoding.size());
}

}  // namespace

std::uint64_t hash_of(const Node& node) {
  Fingerprint hash;
  add_encoding(node.encoding, hash);
  add_encoding(node.faces, hash);
  for (const auto& [place, range] : node.limits) hash.word(place).number(range.lower).number(range.upper);
  return hash.number(node.bound).value();
}

std::uint64_t subject_of(const Searched& problem, std::span<const double> cost) {
  // Every task pays for this, so each number gets only a rotation and a product.
  std::uint64_t hash = 0;
  const auto add = [&](auto... numbers) {
    ((hash = (std::rotl(hash, 23) ^ std::bit_cast<std::uint64_t>(static_cast<double>(numbers))) *
             0x9E3779B97F4A7C15ULL),
     ...);
  };
  const auto add_terms = [&](std::span<const Term> terms) {
    for (const auto& [index, coefficient] : terms) add(index, coefficient);
    add(terms.size());
  };
  const auto& [lp, pairs, integers, followers] = problem.lpcc;
  const Quadratic& quadratic = problem.quadratic;
  for (const double value : cost) add(value);
  for (const Interval range : lp.columns) add(range.lower, range.upper);
  for (std::size_t r = 0; r < lp.rows.size(); ++r) add(lp.rows[r].lower, lp.rows[r].upper, lp.row_ends[r]);
  for (const Pair& pair : pairs) {
    for (const Slack slack : {pair.first, pair.second})
      add(2 * problem.lpcc.place_of(slack) + (slack.to_upper ? 1 : 0));
  }
  for (const IntegerColumn& integer : integers) add(integer.column, integer.step);
  for (const auto* terms : {&lp.entries, &quadratic.linear, &quadratic.concave}) add_terms(*terms);
  for (const auto* products : {&quadratic.products, &quadratic.rewritten}) {
    for (const auto& [first, second, coefficient] : *products) add(first, second, coefficient);
    add(products->size(), quadratic.column);
  }
  if (problem.link >= 0) add(problem.link);
  for (const IntegerFollower& follower : followers) hash = scramble(hash) ^ fingerprint(follower);
  return scramble(hash + 1);
}

void discard(const Node& node, Ledger& ledger) {
  ledger.balance -= hash_of(node);
  ledger.least = std::min(ledger.least, node.bound);
}

void merge(const Ledger& part, Ledger& whole) {
  if (whole.subject == 0) whole = {whole.balance, part.subject, part.reliefs, whole.least};
  const bool agrees = part.subject == whole.subject && part.reliefs == whole.reliefs;
  whole.balance += part.balance;
  if (!part.floor.empty())
    whole.floor = whole.floor.empty() ? part.floor : lower_envelope(whole.floor, part.floor);
  whole.least = agrees ? std::min(whole.least, part.least) : -infinity;
}

Ledger whole_ledger(const Searched& problem, std::span<const double> cost, double least) {
  const Node root{Encoding(problem.lpcc.pairs.size(), unsettled), -infinity};
  return {-hash_of(root), subject_of(problem, cost), 0, least};
}

double proved_least(const Ledger& ledger, const Searched& problem, std::span<const double> cost) {
  const Ledger whole = whole_ledger(problem, cost, ledger.least);
  return ledger.balance == whole.balance && ledger.subject == whole.subject ? ledger.least : -infinity;
}

}  // namespace nasp::check
