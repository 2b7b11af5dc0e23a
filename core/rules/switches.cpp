#include "core/rules/switches.hpp"

#include <map>
#include <utility>

#include <boost/pending/disjoint_sets.hpp>

namespace nasp {
namespace {

constexpr std::size_t largest_group = 6;

Interval range_of(std::span<const Term> terms, const std::vector<Interval>& columns) {
  const auto bounds = [&](int j) { return columns[j]; };
  return {least_of_others(terms, 1, -1, bounds).value, -least_of_others(terms, -1, -1, bounds).value};
}

}  // namespace

Switches::Switches(const Lpcc& problem, std::span<const Rival> rivals, const Pairs& pairs)
    : problem_(problem), rivals_(rivals), pairs_(pairs), players_(rivals.size()) {
  const std::vector<Interval>& columns = problem.relaxation.columns;
  std::vector<int> switch_of(columns.size(), -1);
  for (int i = 0; i < length(rivals); ++i) {
    const Rival& rival = rivals[i];
    const std::size_t first = switches_.size();
    const std::size_t limits = std::max<std::size_t>(1, rival.limits.size());
    for (const int pair : rival.switches) {
      const int column = problem.pairs[pair].first.index;
      switch_of[column] = length(switches_);
      const double width = columns[column].upper - columns[column].lower;
      switches_.push_back({pair, column, i, width, {}, {}, std::vector<double>(limits)});
      switches_.back().cost.add(width * rival.cost[column - rival.first]);
    }
    for (const auto& [own, other, coefficient] : rival.interactions) {
      if (switch_of[rival.first + own] < 0) continue;
      Switch& affected = switches_[switch_of[rival.first + own]];
      affected.slopes.push_back({other, affected.width * coefficient});
      affected.cost.size +=
          std::abs(affected.width * coefficient) * std::max(-columns[other].lower, columns[other].upper);
    }
    for (std::size_t r = 0; r < rival.limits.size(); ++r) {
      for (const auto& [column, coefficient] : rival.limits[r].terms) {
        if (const int s = switch_of[column]; s >= 0) switches_[s].use[r] = -coefficient * switches_[s].width;
      }
    }
    for (std::size_t s = first; s < switches_.size(); ++s)
      players_[i].margin += tol::data * switches_[s].cost.size;
    players_[i].least_room.resize(limits);
    players_[i].most_room.resize(limits);
  }
  form_groups();
}

void Switches::form_groups() {
  boost::disjoint_sets_with_storage<> sets(problem_.relaxation.columns.size());
  for (const Switch& one : switches_) {
    for (const Term& slope : one.slopes) sets.union_set(one.column, slope.index);
  }
  std::map<std::size_t, std::vector<int>> linked;
  for (int s = 0; s < length(switches_); ++s) linked[sets.find_set(switches_[s].column)].push_back(s);
  for (auto& [set, members] : linked) {
    if (members.size() <= largest_group) {
      groups_.push_back({std::move(members)});
      continue;
    }
    for (const int s : members) groups_.push_back({{s}});
  }
}

Verdict Switches::propagate(Visit& visit) {
  Stop::note_work(switches_.size());
  if (!settle_switches(visit.node.encoding)) return Verdict::done;
  if (chosen_ < 0) return Verdict::pass;
  if (++credit_ < lp_price) return branch_on_pair(problem_, chosen_, first_zero, visit);
  credit_ -= lp_price;
  return Verdict::pass;
}

Verdict Switches::enforce(Visit& visit) {
  if (chosen_ < 0 || pairs_.most_violated(visit) < 0) return Verdict::pass;
  return branch_on_pair(problem_, chosen_, nearer_side(relaxed_at(problem_, visit), problem_.pairs[chosen_]),
                        visit);
}

/// False if the node has no equilibrium.
bool Switches::settle_switches(Encoding& encoding) {
  chosen_ = -1;
  if (switches_.empty()) return true;
  if (!restrict_bounds(problem_, encoding, bounds_)) return false;
  for (Player& player : players_) player.moves.reset(length(player.least_room));
  std::vector<Group*> unsettled_groups;
  const auto is_settled = [&](const Group* group) {
    return std::none_of(group->members.begin(), group->members.end(),
                        [&](int s) { return encoding[switches_[s].pair] == unsettled; });
  };
  for (Group& group : groups_) {
    if (is_settled(&group)) add_moves(group);
    if (!is_settled(&group)) unsettled_groups.push_back(&group);
  }
  for (bool changed = true; std::exchange(changed, false);) {
    if (!measure_room()) return false;
    double least = infinity;
    chosen_ = -1;
    for (Group* group : unsettled_groups) {
      const int states = try_states(*group, encoding, changed);
      if (states == 0) {
        ++group->conflicts;
        return false;
      }
      if (states == 1) add_moves(*group);
      if (states == 1 || states / group->conflicts >= least) continue;
      least = states / group->conflicts;
      chosen_ = switches_[*std::find_if(group->members.begin(), group->members.end(), [&](int s) {
                  return encoding[switches_[s].pair] == unsettled;
                })].pair;
    }
    std::erase_if(unsettled_groups, is_settled);
  }
  return true;
}

/// False if a limit cannot be met, or the settled switches leave a sure gain.
bool Switches::measure_room() {
  for (std::size_t i = 0; i < players_.size(); ++i) {
    Player& player = players_[i];
    for (std::size_t r = 0; r < rivals_[i].limits.size(); ++r) {
      const Constraint& limit = rivals_[i].limits[r];
      const Interval range = range_of(limit.terms, bounds_.columns);
      const double scale = std::abs(limit.constant) + 16 * largest_coefficient(limit.terms);
      player.least_room[r] = std::max(0.0, range.lower + limit.constant) + tol::accumulated * scale;
      player.most_room[r] = range.upper + limit.constant + tol::margin * scale;
      if (player.most_room[r] < 0) return false;
    }
    if (player.moves.best(player.least_room) > player.margin) return false;
  }
  return true;
}

double Switches::gain_of_turning(const Switch& turned, bool is_on) const {
  const Interval cost = range_of(turned.slopes, bounds_.columns);
  return is_on ? turned.cost.value + cost.lower : -turned.cost.value - cost.upper;
}

void Switches::add_moves(const Group& group) {
  for (const int s : group.members) {
    const Switch& turned = switches_[s];
    const bool is_on =
        bounds_.columns[turned.column].lower == problem_.relaxation.columns[turned.column].upper;
    room_ = turned.use;
    for (double& use : room_) use = is_on ? -use : use;
    players_[turned.player].moves.add(gain_of_turning(turned, is_on), room_);
  }
}

/// Whether a switch can have a value. `is_new` unless the room allows for that value already.
bool Switches::could_stay(const Switch& tried, bool is_on, bool is_new) {
  const Player& player = players_[tried.player];
  room_.resize(tried.use.size());
  for (std::size_t r = 0; r < room_.size(); ++r) {
    const double use_of_turning = is_on ? -tried.use[r] : tried.use[r];
    if (is_new && -use_of_turning > player.most_room[r]) return false;
    room_[r] = player.least_room[r] - use_of_turning;
  }
  return gain_of_turning(tried, is_on) + player.moves.best(room_) <= player.margin;
}

/// Counts the states of a group that can stand, and settles the switches on which they all agree.
int Switches::try_states(const Group& group, Encoding& encoding, bool& changed) {
  const std::vector<Interval>& whole = problem_.relaxation.columns;
  open_.clear();
  for (const int s : group.members) {
    if (encoding[switches_[s].pair] == unsettled) open_.push_back(s);
  }
  int states = 0;
  unsigned ever_on = 0;
  unsigned ever_off = 0;
  for (unsigned state = 0; state < 1U << open_.size(); ++state) {
    for (std::size_t k = 0; k < open_.size(); ++k) {
      const int column = switches_[open_[k]].column;
      bounds_.columns[column] = exactly((state >> k & 1U) != 0 ? whole[column].upper : whole[column].lower);
    }
    const auto stays = [&](int s) {
      const Switch& tried = switches_[s];
      return could_stay(tried, bounds_.columns[tried.column].lower == whole[tried.column].upper,
                        encoding[tried.pair] == unsettled);
    };
    if (!std::all_of(group.members.begin(), group.members.end(), stays)) continue;
    ++states;
    ever_on |= state;
    ever_off |= ~state;
  }
  for (std::size_t k = 0; k < open_.size(); ++k) {
    const Switch& tried = switches_[open_[k]];
    const bool may_be_on = (ever_on >> k & 1U) != 0;
    const bool may_be_off = (ever_off >> k & 1U) != 0;
    const auto [off, on] = whole[tried.column];
    bounds_.columns[tried.column] = {may_be_off ? off : on, may_be_on ? on : off};
    if (may_be_on && may_be_off) continue;
    encoding[tried.pair] = may_be_on ? second_zero : first_zero;
    changed = true;
  }
  return states;
}

}  // namespace nasp
