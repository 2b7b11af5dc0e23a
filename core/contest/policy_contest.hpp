#pragma once

#include <map>
#include <set>

#include "core/contest/contest.hpp"
#include "core/contest/surveyors.hpp"

namespace nasp {

/// The units in which a contest sees a policy game. Its costs are shares of turnover.
struct PolicyUnits {
  explicit PolicyUnits(const Dispatch& dispatch);

  [[nodiscard]] Strategies to_original(Strategies strategies) const;

  double turnover;
  std::vector<double> units;        ///< Of the instruments. They are powers of two.
  std::vector<Variable> variables;  ///< The instruments in those units.
};

/// A policy game as a contest. It remembers the courses and outcomes that it has had surveyed, which changes
/// none of its answers.
class PolicyContest : public Contest {
 public:
  /// The arguments must outlive this. The courses that it keeps take a part of so many megabytes.
  PolicyContest(const Surveyors& surveyors, const PolicyUnits& units, double memory_limit);

  [[nodiscard]] std::span<const Variable> variables(int leader) const override {
    return {&units_.variables[leader], 1};
  }
  [[nodiscard]] double stake(int /*leader*/, double /*cost*/) const override { return 1; }
  [[nodiscard]] double effort() const override {
    return 1.0 * surveyors_.dispatch().hours() * length(surveyors_.dispatch().quantities);
  }
  [[nodiscard]] int most_points() const override { return 300; }
  std::vector<std::vector<double>> costs(std::span<const SupportPoint> combinations) override;
  std::vector<Optimum> respond(const Strategies& strategies, std::span<const Ask> asks) override;
  void foresee(std::span<const Strategies> coming) override;

  [[nodiscard]] const Surveyors& surveyors() const { return surveyors_; }

  /// Adds to the leader's payoff whatever it takes to make it, against these strategies, the one that has
  /// these heights at the knots.
  void correct(int leader, const Strategies& strategies, std::span<const double> knots,
               std::span<const double> heights);

 private:
  struct Known {
    Surveyed findings;
    std::int64_t last_use = 0;
  };
  /// A course with its probability.
  using Part = std::pair<const Surveyed*, double>;

  [[nodiscard]] std::vector<SupportPoint> rivals_of(int leader, const Strategies& strategies) const;
  /// Has the courses surveyed that these leaders face, unless they are known.
  void learn(std::span<const Strategies> all, const std::set<int>& leaders);
  std::vector<Part> parts_of(int leader, const Strategies& strategies);
  void forget_old_courses();
  [[nodiscard]] std::vector<Interval> windows_of(int leader, std::span<const Part> parts) const;
  [[nodiscard]] Optimum best_of(const Ask& ask, std::span<const Part> parts) const;

  const Surveyors& surveyors_;
  const PolicyUnits& units_;
  double most_bytes_;
  std::vector<std::vector<double>> knots_;
  std::vector<Surveyed> corrections_;  ///< For each leader. It may have no course.
  std::map<std::vector<double>, std::vector<double>> payoffs_;
  std::map<std::pair<int, std::vector<double>>, Known> courses_;
  double bytes_ = 0;
  std::int64_t uses_ = 0;
};

}  // namespace nasp
