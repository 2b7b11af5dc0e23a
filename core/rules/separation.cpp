#include "core/rules/separation.hpp"

#include "core/lp/basis_rows.hpp"

namespace nasp {
namespace {

/// A cut that is nearer to the point is not worth a row.
constexpr double least_depth = tol::nudge * typical_size;

class Separator {
 public:
  Separator(check::Cuts& cuts, const Answer& answer)
      : cuts_(cuts),
        lp_(cuts.lp()),
        values_(answer.values),
        entries_(lp_.columns.size()),
        sum_(lp_.columns.size() + lp_.rows.size()) {
    values_.insert(values_.end(), answer.activities.begin(), answer.activities.end());
    for (int r = 0; r < length(lp_.rows); ++r) {
      if (room(length(lp_.columns) + r) > tol::few_digits) continue;
      for (const auto& [j, coefficient] : lp_.row(r)) entries_[j].push_back({r, coefficient});
    }
  }

  /// Adds rows to this one that remove its continuous columns, and tries to round each sum on the way.
  void try_chain(int row) {
    constexpr std::size_t most_rows = 10;
    std::vector<Term> multipliers;
    sum_.clear();
    for (Term next{row, 1}; next.index >= 0 && multipliers.size() < most_rows; next = link(multipliers)) {
      multipliers.push_back(next);
      sum_.add_row(lp_, next.index, next.coefficient);
      if (const double factor = list_distances() ? best_factor() : 0;
          factor != 0 && keep(multipliers, factor))
        return;
    }
  }

  void try_basis(const Basis& basis) {
    std::vector<int> columns;
    for (int j = 0; j < length(lp_.columns); ++j) {
      const double steps = cuts_.step(j) > 0 ? values_[j] / cuts_.step(j) : 0;
      if (check::is_roundable(steps - std::floor(steps))) columns.push_back(j);
    }
    const std::vector<std::vector<Term>> rows = basis_rows(lp_, basis, columns);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      sum_.clear();
      for (const auto& [row, multiplier] : rows[k]) sum_.add_row(lp_, row, multiplier);
      if (list_distances()) keep(rows[k], 1 / cuts_.step(columns[k]));
    }
  }

  std::vector<check::Rounding> best() {
    constexpr std::size_t most_cuts = 100;
    constexpr double most_cosine = 0.9;
    std::stable_sort(found_.begin(), found_.end(),
                     [](const Found& a, const Found& b) { return a.depth > b.depth; });
    std::vector<check::Rounding> chosen;
    for (auto cut = found_.begin(); cut != found_.end() && chosen.size() < most_cuts; ++cut) {
      std::vector<double> normal(lp_.columns.size());
      for (const auto& [j, coefficient] : cut->normal) normal[j] = coefficient;
      chosen.push_back(std::move(cut->rounding));
      const auto is_parallel = [&](const Found& other) {
        return dot(other.normal, normal).value > most_cosine;
      };
      found_.erase(std::remove_if(cut + 1, found_.end(), is_parallel), found_.end());
    }
    return chosen;
  }

 private:
  /// A term of the sum, in the distance of its place from a bound. That of an integer counts steps.
  struct Distance {
    int place = 0;
    double coefficient = 0;
    double value = 0;
    double width = 0;
    bool is_whole = false;
    bool from_upper = false;

    void flip() { *this = {place, -coefficient, width - value, width, is_whole, !from_upper}; }
  };
  struct Found {
    check::Rounding rounding;
    std::vector<Term> normal;
    double depth = 0;
  };

  [[nodiscard]] double room(int place) const {
    return std::min(values_[place] - cuts_.range(place).lower, cuts_.range(place).upper - values_[place]);
  }

  /// A tight row that removes a continuous column: one that bounds it by an integer, or else a short one for
  /// the column that is farthest from its bounds.
  [[nodiscard]] Term link(std::span<const Term> used) const {
    Term chosen{-1, 0};
    std::tuple<bool, double, int> best{false, 0, 0};
    for (const int j : sum_.used()) {
      if (j >= length(entries_) || cuts_.step(j) > 0 || sum_[j].beyond(tol::recomputed) == 0) continue;
      for (const Term& entry : entries_[j]) {
        const std::span<const Term> row = lp_.row(entry.index);
        const bool is_bound = row.size() == 2 && cuts_.step(row[0].index) + cuts_.step(row[1].index) > 0;
        const std::tuple rank{is_bound, room(j), -length(row)};
        const auto is_same = [&](const Term& other) { return other.index == entry.index; };
        if (room(j) <= 0 || rank <= best || std::any_of(used.begin(), used.end(), is_same)) continue;
        best = rank;
        chosen = {entry.index, sum_[j].value / entry.coefficient};
      }
    }
    return chosen;
  }

  /// Measures each place of the sum from its nearer bound. False if one has none.
  bool list_distances() {
    distances_.clear();
    Stop::note_work(10 * sum_.used().size());
    return std::ranges::all_of(sum_.used(), [&](int place) {
      const auto [lower, upper] = cuts_.range(place);
      const double slope = sum_[place].beyond(tol::recomputed);
      if (slope == 0 || lower == upper) return true;
      if (std::isinf(room(place))) return false;
      const bool is_whole = cuts_.step(place) > 0;
      const double unit = is_whole ? cuts_.step(place) : 1;
      const bool from_upper = upper - values_[place] < values_[place] - lower;
      distances_.push_back({place, (from_upper ? -slope : slope) * unit, room(place) / unit,
                            (upper - lower) / unit, is_whole, from_upper});
      return true;
    });
  }

  /// An estimate of how far the rounding of the sum times a factor cuts the point off.
  [[nodiscard]] double depth_with(double factor) const {
    double total = 0;
    for (const Distance& term : distances_) total += factor * term.coefficient * term.value;
    const double fraction = total - std::floor(total);
    if (!check::is_roundable(fraction)) return 0;
    double excess = -std::floor(total);
    double squares = 0;
    for (const Distance& term : distances_) {
      const double rounded = check::rounded_coefficient(factor * term.coefficient, fraction, term.is_whole);
      const double slope = term.is_whole ? rounded / cuts_.step(term.place) : rounded;
      excess += rounded * term.value;
      squares += slope * slope;
    }
    return squares > 0 ? excess / std::sqrt(squares) : 0;
  }

  /// Chooses the factor, or 0, and the bounds to measure from.
  double best_factor() {
    constexpr std::size_t most_tried = 8;
    constexpr std::size_t short_sum = 50;  // In a longer one, integers at a bound are measured from that.
    std::vector<double> sizes;
    for (const Distance& term : distances_) {
      const double size = std::abs(term.coefficient);
      if (term.is_whole && term.value > tol::few_digits && term.place < length(entries_) &&
          sizes.size() < most_tried && std::find(sizes.begin(), sizes.end(), size) == sizes.end())
        sizes.push_back(size);
    }
    double best = 0;
    double deepest = 0;
    const auto improves = [&](double factor) {
      const double depth = depth_with(factor);
      if (depth <= deepest + tol::few_digits) return false;
      deepest = depth;
      best = factor;
      return true;
    };
    for (const double size : sizes) {
      improves(1 / size);
      improves(-1 / size);
    }
    if (best == 0) return 0;
    for (const double factor : {2 * best, 4 * best, 8 * best}) improves(factor);
    for (Distance& term : distances_) {
      if (!term.is_whole || std::isinf(term.width) || (term.value <= 0 && distances_.size() > short_sum))
        continue;
      term.flip();
      if (!improves(best)) term.flip();
    }
    return best;
  }

  bool keep(std::vector<Term> multipliers, double factor) {
    for (Term& term : multipliers) term.coefficient *= factor;
    check::Rounding rounding{std::move(multipliers), {}};
    for (const Distance& term : distances_) {
      if (term.from_upper) rounding.from_upper.push_back(term.place);
    }
    std::sort(rounding.from_upper.begin(), rounding.from_upper.end());
    std::optional<Constraint> cut = cuts_.derive(rounding);
    const int most_terms = 50 + length(lp_.columns) / 10;
    if (!cut || length(cut->terms) > most_terms) return false;
    double squares = 0;
    for (const Term& term : cut->terms) squares += term.coefficient * term.coefficient;
    const double depth = -(dot(cut->terms, values_).value + cut->constant) / std::sqrt(squares);
    if (!(depth > least_depth)) return false;
    for (Term& term : cut->terms) term.coefficient /= std::sqrt(squares);
    found_.push_back({std::move(rounding), std::move(cut->terms), depth});
    return true;
  }

  check::Cuts& cuts_;
  const Polyhedron& lp_;
  std::vector<double> values_;              ///< Of the places.
  std::vector<std::vector<Term>> entries_;  ///< Of each column, in the tight rows.
  check::Combination sum_;
  std::vector<Distance> distances_;
  std::vector<Found> found_;
};

}  // namespace

std::vector<check::Rounding> separate(check::Cuts& cuts, const Answer& answer, const Basis& basis) {
  Separator separator(cuts, answer);
  for (int r = 0; r < length(cuts.lp().rows); ++r) separator.try_chain(r);
  separator.try_basis(basis);
  return separator.best();
}

}  // namespace nasp
