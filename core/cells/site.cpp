#include "core/cells/site.hpp"

#include "core/rules/pairs.hpp"

namespace nasp {
namespace {

/// A path of so many cuts and limits runs off along a ray, or gains nothing.
constexpr std::size_t most_cuts = 500;

/// Goes from vertex to vertex of a polytope, and notes which forms are 0 at some, and positive at some.
struct Soundings {
  Soundings(Polytope& polytope, std::span<const Form> watched)
      : region(polytope), forms(watched), touches(watched.size()), has_room(watched.size()) {}

  double visit(std::span<const double> form, double sign) {
    const double least = region.least(form, sign);
    Form point = region.point();
    if (least == -infinity) add_scaled(point, typical_size, region.ray());
    const double touch = Polytope::touch_at(point);
    for (std::size_t k = 0; k < forms.size(); ++k)
      (value_of(forms[k], point) <= touch ? touches : has_room)[k] = 1;
    points.push_back(std::move(point));
    return least;
  }

  /// The mean of the points lies where vertices crowd. So it goes to the middle of the chord through each.
  [[nodiscard]] Form centre() const {
    Form middle(points.front().size());
    for (const Form& point : points) add_scaled(middle, 1.0 / length(points), point);
    middle[0] = 1;
    for (Form chord : points) {
      add_scaled(chord, -1, middle);
      if (max_norm(chord) <= tol::few_digits) continue;
      double behind = infinity;
      for (std::size_t k = 0; k < forms.size(); ++k) {
        const double rate = has_room[k] == 0 ? 0 : value_of(forms[k], chord);
        if (rate > 0) behind = std::min(behind, value_of(forms[k], middle) / rate);
      }
      if (behind < 1) add_scaled(middle, (1 - behind) / 2, chord);
    }
    return middle;
  }

  void find_touching() {
    for (std::size_t k = 0; k < forms.size(); ++k) {
      if (touches[k] == 0) visit(forms[k], 1);
    }
  }

  void find_room() {
    for (std::size_t k = 0; k < forms.size(); ++k) {
      if (has_room[k] == 0) visit(forms[k], -1);
    }
  }

  Polytope& region;
  std::span<const Form> forms;
  Encoding touches;
  Encoding has_room;
  std::vector<Form> points;
};

/// Drops the walls that lie clear of the least box around a polytope.
void drop_distant(Soundings& soundings, int dimension, std::vector<Wall>& walls) {
  std::vector<Interval> box;
  for (int k = 1; k <= dimension; ++k) {
    Form coordinate(dimension + 1);
    coordinate[k] = 1;
    box.push_back({soundings.visit(coordinate, 1), -soundings.visit(coordinate, -1)});
  }
  std::erase_if(walls, [&](const Wall& wall) {
    Sum least{wall.form[0], 0};
    for (int k = 0; k < dimension; ++k) {
      const double rate = wall.form[k + 1];
      if (rate != 0) least.add(rate * (rate > 0 ? box[k].lower : box[k].upper));
    }
    return least.relative() > tol::few_digits;
  });
}

std::vector<Form> forms_of(std::span<const Wall> walls) {
  std::vector<Form> forms;
  forms.reserve(walls.size());
  for (const Wall& wall : walls) forms.push_back(wall.form);
  return forms;
}

bool keeps_all(std::span<const Wall> walls, Polytope& region) {
  return std::ranges::all_of(walls, [&](const Wall& wall) { return region.require(wall.form); });
}

}  // namespace

Form levelled(Form form) {
  const double unit = std::max(1.0, max_norm(std::span(form).subspan(1)));
  for (double& entry : form) entry /= unit;
  return form;
}

Site::Site(const Problem& searched) : problem(searched), chart(searched) {
  const Lpcc& lpcc = problem.lpcc;
  pair_of_.assign(2 * (lpcc.relaxation.columns.size() + lpcc.relaxation.rows.size()), -1);
  for (int k = 0; k < length(lpcc.pairs); ++k) {
    for (const Slack slack : {lpcc.pairs[k].first, lpcc.pairs[k].second})
      pair_of_[2 * lpcc.place_of(slack) + (slack.to_upper ? 1 : 0)] = k;
  }
}

Verdict Site::give_up(Visit& visit) {
  visit.search.ledger.least = -infinity;
  return Verdict::done;
}

Verdict Site::keep(std::span<const Form> cuts, Visit& visit) const {
  for (const Form& cut : cuts)
    visit.search.open.emplace_back(visit.node).cuts.push_back(chart.halfspace(cut, /*is_strict=*/false));
  return Verdict::done;
}

Wall Site::wall_of(Slack slack, const Encoding& cell) const {
  const int pair = pair_of_[2 * problem.lpcc.place_of(slack) + (slack.to_upper ? 1 : 0)];
  return {slack, levelled(chart.form(slack)), pair, -1, pair >= 0 && cell[pair] == first_zero};
}

/// False if the cell is empty.
bool Site::find_walls() {
  walls.clear();
  if (!chart.draw(cell_)) return false;
  for (const Slack slack : chart.free_slacks()) walls.push_back(wall_of(slack, cell_));
  // A constraint on what followers choose could cut off the way from one cell to another.
  std::vector<Wall> later;
  const auto follows = [&](Term term) {
    return problem.commons.whole.variables[term.index].follower != Variable::of_leader;
  };
  for (int r = 0; r < constraints_of(problem.commons); ++r) {
    for (const Slack slack : {Slack::of_row(r), Slack::of_row(r).upper()}) {
      if (std::isinf(problem.lpcc.bound(slack))) continue;
      (std::ranges::any_of(problem.lpcc.relaxation.row(r), follows) ? later : walls)
          .emplace_back(wall_of(slack, cell_))
          .keeper = keeper_of(problem.commons, r);
    }
  }
  region = Polytope(chart.dimension());
  if (!keeps_all(walls, region)) return false;
  Soundings outline(region, {});
  drop_distant(outline, chart.dimension(), walls);
  region = Polytope(chart.dimension());
  keeps_all(walls, region);
  const std::vector<Form> forms = forms_of(walls);
  Soundings soundings(region, forms);
  soundings.find_touching();
  for (std::size_t k = 0; k < walls.size(); ++k) walls[k].touches = soundings.touches[k] != 0;
  std::erase_if(walls, [](const Wall& wall) { return !wall.touches; });
  walls.insert(walls.end(), later.begin(), later.end());
  return true;
}

Verdict Site::propagate(Visit& visit) {
  Stop::poll();
  const Node& node = visit.node;
  if (std::ranges::count(node.encoding, unsettled) > 0) {
    if (!solver_) solver_.emplace(problem.lpcc, std::span<const double>(), Precision::normal);
    if (solver_->solve(node.encoding) == LpStatus::infeasible) return Verdict::done;
    return branch_on_next_pair(problem.lpcc, second_zero, visit);
  }
  if (node.cuts.size() + node.limits.size() > most_cuts) return give_up(visit);
  if (centre.empty() || node.encoding != cell_) {
    cell_ = node.encoding;
    has_points_ = find_walls();
  }
  // A cell that another has led to is empty only by rounding error, which may hide all that lies behind it.
  if (!has_points_) return problem.conditions.empty() ? Verdict::done : give_up(visit);
  if (problem.conditions.empty() || !node.cuts.empty() || !node.limits.empty()) return Verdict::pass;
  for (const Wall& wall : walls) {
    if (wall.pair < 0) continue;
    Encoding& neighbour = visit.search.leaves.emplace_back(Leaf{cell_, {}}).encoding;
    neighbour[wall.pair] = other_side(neighbour[wall.pair]);
  }
  return Verdict::pass;
}

Verdict Site::solve(Visit& visit) {
  region = Polytope(chart.dimension());
  std::vector<Form> forms = forms_of(walls);
  for (const Halfspace& cut : visit.node.cuts) forms.push_back(levelled(chart.form(cut)));
  for (const auto& [place, range] : visit.node.limits) {
    for (const auto& [sign, end] : {std::pair(1.0, range.lower), {-1.0, range.upper}}) {
      if (std::isfinite(end)) forms.push_back(levelled(chart.form(Halfspace{{{place, sign}}, -sign * end})));
    }
  }
  if (!std::ranges::all_of(forms, [&](const Form& form) { return region.require(form); }))
    return Verdict::done;
  Soundings soundings(region, forms);
  soundings.visit(Form(chart.dimension() + 1), 1);
  soundings.find_touching();
  soundings.find_room();
  equations.clear();
  for (std::size_t k = 0; k < forms.size(); ++k) {
    const bool is_tight = soundings.has_room[k] == 0;
    const std::size_t cut = k - walls.size();
    if (k < walls.size()) {
      walls[k].touches = soundings.touches[k] != 0;
      walls[k].is_tight = is_tight;
    }
    if (!is_tight) continue;
    if (k < walls.size() ? walls[k].is_strict
                         : cut < visit.node.cuts.size() && visit.node.cuts[cut].is_strict)
      return Verdict::done;
    equations.push_back(forms[k]);
  }
  centre = soundings.centre();
  values = chart.variables_at(centre);
  return Verdict::pass;
}

}  // namespace nasp
