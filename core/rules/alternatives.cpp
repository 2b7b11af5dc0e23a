#include "core/rules/alternatives.hpp"

#include "core/rules/halves.hpp"

namespace nasp {

NodeView::NodeView(const Lpcc& problem, const Visit& visit) : problem_(problem) {
  // The node has a solution, so nothing contradicts.
  restrict_bounds(problem, visit.node.encoding, bounds_);
  narrow(visit.node.limits, bounds_);
}

std::span<const Node> branch_on(const check::Alternatives& alternatives, const NodeView& view, Visit& visit) {
  std::vector<Node>& open = visit.search.open;
  const std::size_t others = open.size();
  for (const auto& [met, avoided] : alternatives.obstacles) {
    if (!view.can_meet(met)) continue;
    add_limit(met, open.emplace_back(visit.node));
    add_limit(avoided, visit.node);
  }
  if (alternatives.otherwise && view.can_meet(*alternatives.otherwise))
    add_limit(*alternatives.otherwise, open.emplace_back(std::move(visit.node)));
  return visit.children(open.size() - others);
}

}  // namespace nasp
