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
  Fingerprint hash;
  for (const double value : cost) hash.number(value);
  return hash.word(problem.hash).value();
}

void discard(const Node& node, Ledger& ledger) {
  ledger.balance -= hash_of(node);
  ledger.least = std::min(ledger.least, node.bound);
}

void merge(const Ledger& part, Ledger& whole) {
  if (whole.subject == 0) whole = {whole.balance, part.subject, part.reliefs, whole.least};
  const bool agrees = part.subject == whole.subject && part.reliefs == whole.reliefs;
  whole.balance += part.balance;
  whole.least = agrees ? std::min(whole.least, part.least) : -infinity;
}

double proved_least(const Ledger& ledger, const Searched& problem, std::span<const double> cost) {
  const Node root{Encoding(problem.lpcc.pairs.size(), unsettled), -infinity};
  const bool is_whole = ledger.balance + hash_of(root) == 0 && ledger.subject == subject_of(problem, cost);
  return is_whole ? ledger.least : -infinity;
}

}  // namespace nasp::check
