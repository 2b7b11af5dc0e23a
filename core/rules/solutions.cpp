#include "core/rules/solutions.hpp"

#include "core/prepare/integers.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {

Encoding polyhedron_of(const Relaxed& relaxed, Encoding encoding) {
  // Whole numbers have digits, whatever the relaxation has made of them.
  settle_digits(relaxed.problem, relaxed.answer.values, encoding);
  for (std::size_t k = 0; k < encoding.size(); ++k) {
    if (encoding[k] == unsettled) encoding[k] = nearer_side(relaxed, relaxed.problem.pairs[k]);
  }
  return encoding;
}

void accept(const Relaxed& relaxed, Encoding polyhedron, double cost, Search& search) {
  search.cutoff = cost;
  if (search.solutions.size() == Search::solutions_kept) search.solutions.erase(search.solutions.begin());
  search.solutions.push_back({std::move(polyhedron), relaxed.answer.values, {}});
  if (relaxed.unbounded) search.solutions.back().ray = relaxed.answer.ray;
}

}  // namespace nasp
