#include "io/report/failures.hpp"

#include <fmt/format.h>

#include "io/report/statistics.hpp"

namespace nasp {
namespace {

std::string cause_of(const Result& result) {
  const int player = result.proof.player;
  const std::string name =
      player >= 0 && player < length(result.players) ? result.players[player].name : "A player";
  switch (result.status == Status::no_equilibrium ? result.proof.kind : ProofKind::none) {
    case ProofKind::infeasible_player:
      return name + " cannot meet its constraints";
    case ProofKind::unbounded_player:
      return name + " gains without end";
    case ProofKind::imbalance:
      return "The markets cannot clear";
    case ProofKind::arbitrage:
      return "Some player gains without end at all prices";
    case ProofKind::exhaustion:
      return "Some player always wants to deviate";
    case ProofKind::infeasible_game:
      return "The constraints contradict each other";
    case ProofKind::only_mixed:
    case ProofKind::none_pure:
      return "No equilibrium is pure";
    case ProofKind::none:
      break;
  }
  return std::string(name_of(result.status));
}

}  // namespace

void Failures::add(const Record& record) {
  const Result& result = record.result;
  if (result.status == Status::equilibrium) return;
  Cause& cause = causes_[{result.status, cause_of(result)}];
  if (cause.count++ == 0) {
    cause.example = fmt::format("Scenario {}: {}", record.index, result.reason);
    cause.positions.assign(keys_.size(), no_values);
  }
  for (std::size_t k = 0; k < keys_.size(); ++k) widen(cause.positions[k], keys_[k].at(record.index));
}

std::string Failures::place_of(const Cause& cause) const {
  std::string place;
  for (std::size_t k = 0; k < keys_.size() && place.size() < 200; ++k) {
    const SweepKey& key = keys_[k];
    const auto first = static_cast<int>(cause.positions[k].lower);
    const auto last = static_cast<int>(cause.positions[k].upper);
    const bool is_ordered = key.role == KeyRole::grid || key.role == KeyRole::draw;
    // Draws seldom reach the ends of their range, so only a clear part of it is worth a mention.
    const double share = key.role == KeyRole::draw ? 0.7 : 1;
    if (key.role == KeyRole::column ||
        (first < last && (!is_ordered || last - first + 1 >= share * length(key.labels))))
      continue;
    const auto label = [&](int position) {
      return key.role == KeyRole::draw && !key.factors && !std::isnan(key.numbers[position])
                 ? fmt::format("{:.6g}", key.numbers[position])
                 : key.labels[position];
    };
    place += (place.empty() ? "" : ", ") + key.name +
             (first == last ? " = " + label(first) : " from " + label(first) + " to " + label(last));
  }
  return place;
}

void Failures::add_to(Page& page, bool only_pure) const {
  constexpr std::size_t most_causes = 20;
  for (const bool proved : {true, false}) {
    std::vector<std::pair<std::string, const Cause*>> causes;
    for (const auto& [key, cause] : causes_) {
      if ((key.first == Status::no_equilibrium) == proved) causes.emplace_back(key.second, &cause);
    }
    if (causes.empty()) continue;
    std::stable_sort(causes.begin(), causes.end(),
                     [](const auto& a, const auto& b) { return a.second->count > b.second->count; });
    page.add("h2", !proved     ? "Scenarios without an answer"
                   : only_pure ? "Why scenarios have no pure equilibrium"
                               : "Why scenarios have no equilibrium");
    Cells table{{proved ? "Proved cause" : "Status", "Scenarios", "Only where", "The first of them"}};
    for (const auto& [name, cause] : std::span(causes).first(std::min(causes.size(), most_causes)))
      table.push_back({name, std::to_string(cause->count), place_of(*cause), cause->example});
    page.add(std::move(table));
    if (causes.size() > most_causes)
      page.add("p", fmt::format("These are the {} most common of {} causes.", most_causes, causes.size()));
  }
}

}  // namespace nasp
