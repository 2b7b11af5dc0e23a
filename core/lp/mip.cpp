#include "core/lp/mip.hpp"

#include <array>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcSOS.hpp>
#include <OsiClpSolverInterface.hpp>

#include "core/lp/clp_solver.hpp"
#include "core/lp/guard.hpp"

namespace nasp {
namespace {

class CbcStopHandler : public CbcEventHandler {
 public:
  using CbcEventHandler::event;
  CbcAction event(CbcEvent /*which*/) override { return Stop::is_due() ? stop : noAction; }
  [[nodiscard]] CbcEventHandler* clone() const override { return new CbcStopHandler(*this); }
};

/// A non-negative column equal to the slack, as Cbc's sets hold only such columns.
int slack_column(const Lpcc& problem, Slack slack, Polyhedron& mip) {
  const double bound = problem.bound(slack);
  if (!slack.is_row && !slack.to_upper && bound == 0) return slack.index;
  std::vector<Term> terms{{slack.index, 1}};
  if (slack.is_row)
    terms.assign(problem.relaxation.row(slack.index).begin(), problem.relaxation.row(slack.index).end());
  const int column = mip.add_column(nonnegative);
  terms.push_back({column, slack.to_upper ? 1.0 : -1.0});
  mip.add_row(terms, exactly(bound));
  return column;
}

}  // namespace

std::optional<Encoding> find_by_mip(const Lpcc& problem, std::vector<double> guide) {
  if (problem.pairs.empty() || problem.relaxation.entries.empty()) return std::nullopt;
  Polyhedron mip = problem.relaxation;
  std::vector<std::array<int, 2>> sets;
  sets.reserve(problem.pairs.size());
  for (const Pair& pair : problem.pairs) {
    sets.push_back({slack_column(problem, pair.first, mip), slack_column(problem, pair.second, mip)});
  }
  guide.resize(mip.columns.size());
  const auto clp = make_clp(mip, {mip.columns, mip.rows}, guide);
  Stop::poll();
  OsiClpSolverInterface relaxation(clp.get());
  relaxation.messageHandler()->setLogLevel(0);
  ClpSolve leave_signals_alone;
  leave_signals_alone.setSpecialOption(2, 1);
  leave_signals_alone.setPresolveType(ClpSolve::presolveOff);
  relaxation.setSolveOptions(leave_signals_alone);

  const CbcStopHandler handler;
  std::vector<CbcSOS> objects;
  objects.reserve(sets.size());
  std::vector<OsiObject*> pointers;
  pointers.reserve(sets.size());
  std::unique_ptr<CbcModel> model;
  const bool survived = guarded([&] {
    model = std::make_unique<CbcModel>(relaxation);
    model->setLogLevel(0);
    model->setMaximumSolutions(1);
    model->setNumberStrong(0);
    model->setNumberBeforeTrust(0);
    model->passInEventHandler(&handler);
    constexpr std::array<double, 2> weights{1, 2};
    for (const auto& set : sets)
      pointers.push_back(
          &objects.emplace_back(model.get(), 2, set.data(), weights.data(), length(pointers), 1));
    model->addObjects(length(pointers), pointers.data());
    model->branchAndBound();
  });
  if (!survived) abandon(model.release());
  Stop::poll();
  const double* found = survived ? model->bestSolution() : nullptr;
  if (found == nullptr) return std::nullopt;

  Encoding encoding;
  for (const auto& set : sets) encoding.push_back(found[set[0]] < found[set[1]] ? first_zero : second_zero);
  return encoding;
}

}  // namespace nasp
