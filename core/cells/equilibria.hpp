#pragma once

#include "core/cells/atlas.hpp"
#include "core/cells/policy.hpp"

// The rules that end the search of a node in a cell.

namespace nasp {

/// Cuts off the points that rank no better than the best equilibrium so far.
class Ranking : public Rule {
 public:
  /// The criterion must outlive this.
  Ranking(Site& site, const Leader& criterion) : site_(site), criterion_(criterion) {}

  Verdict enforce(Visit& visit) override;

 private:
  Site& site_;
  const Leader& criterion_;
};

/// Branches until each integer variable has one whole value.
class WholeValues : public Rule {
 public:
  explicit WholeValues(Site& site) : site_(site) {}

  Verdict enforce(Visit& visit) override;

 private:
  Site& site_;
};

/// Tests a node's centre by best responses. It is an equilibrium, or else a leader's policy gains there. That
/// splits off the points at which it is no strategy, and of the others it cuts off those at which it gains.
class BestResponses : public Rule {
 public:
  /// Takes a leader, the values of all variables and a cutoff. It returns those values after the leader's
  /// best deviation, or nothing if none costs less.
  using Deviate = std::function<std::vector<double>(int, std::span<const double>, double)>;

  BestResponses(Site& site, const Leader& criterion, Deviate deviate)
      : site_(site), criterion_(criterion), deviate_(std::move(deviate)), chart_(site.problem) {}

  Verdict enforce(Visit& visit) override;

 private:
  struct Deviation {
    int leader = -1;
    std::vector<double> values;
    double gain = tol::cancellation;
  };

  Deviation deviation_from(const std::vector<double>& values, Visit& visit);
  bool offer(std::span<const double> point, Visit& visit);
  void offer_nearby(const Excess& gain, Visit& visit);
  Verdict apply(const Policy& policy, Visit& visit);

  Site& site_;
  const Leader& criterion_;
  Deviate deviate_;
  Chart chart_;
  std::optional<Atlas> atlas_;
};

}  // namespace nasp
