#include "core/contest/surveyors.hpp"

#include <map>

#include "core/check/audit.hpp"

namespace nasp {
namespace {

void take_in(const Dispatch& dispatch, const Survey& whole, int first_hour, Findings part, Surveyed& sum) {
  const bool is_hourly = whole.kind == Survey::Kind::hours;
  const std::size_t width = dispatch.quantities.size() + dispatch.buses.size();
  sum.sums.resize(is_hourly ? width * dispatch.hours() : part.sums.size());
  add_scaled(std::span(sum.sums).subspan(is_hourly ? width * first_hour : 0, part.sums.size()), 1, part.sums);
  if (!part.course.empty()) sum.courses.push_back(std::move(part.course));
  sum.errors = check::largest_of(sum.errors, part.errors);
}

}  // namespace

Surveyors::Surveyors(std::shared_ptr<const Dispatch> dispatch, const Resources& resources)
    : resources_(resources) {
  Problem problem;
  problem.dispatch = std::move(dispatch);
  problem_ = make_problem(std::move(problem));
  const Dispatch& market = *problem_->dispatch;
  has_storage_ = market.hours_joined() > 1;
  generators_.resize(market.instruments.size());
  for (const Quantity& quantity : market.quantities) {
    for (const Term& owner : quantity.shares)
      generators_[owner.index] += market.push(owner.index, quantity, 0) != 0 ? 1 : 0;
  }
}

/// In units of some nanoseconds. Each change looks at the quantities, and each generator that the leader
/// moves makes some changes. Storage makes them reach other hours.
double Surveyors::work_of_hour(int leader) const {
  return (leader < 0 ? 3.0 : 8.0 + generators_[leader]) * length(dispatch().quantities) *
         (has_storage_ ? 10 : 1);
}

// A task has to be long beside the message with its profile. Courses are asked for a few at a time, and the
// next question waits for them, so their tasks are short.
void Surveyors::add_tasks(const Survey& survey, std::deque<Task>& queue) const {
  const double work_in_task = survey.kind == Survey::Kind::course ? 3e5 : 3e6;
  const int hours = dispatch().hours();
  const int size = has_storage_ ? hours : 1 + static_cast<int>(work_in_task / work_of_hour(survey.leader));
  const int chunks = (hours + size - 1) / size;
  const std::span<const SupportPoint> all = survey.combinations;
  const std::size_t together = std::max(1, size / hours);
  for (std::size_t first = 0; first < all.size(); first += together) {
    const std::span<const SupportPoint> some = all.subspan(first, std::min(together, all.size() - first));
    for (std::int64_t chunk = 0; chunk < chunks; ++chunk) {
      Task& task = queue.emplace_back();
      task.ticket = std::ssize(queue) - 1;
      task.problem = problem_;
      const auto from = static_cast<int>(chunk * hours / chunks);
      const auto to = static_cast<int>((chunk + 1) * hours / chunks);
      task.survey = {survey.kind, survey.is_audited,          survey.leader, from,
                     to - from,   {some.begin(), some.end()}, survey.knots};
    }
  }
}

std::vector<Surveyed> Surveyors::answer(std::span<const Survey> surveys) const {
  // Less work is over before a message would be answered.
  constexpr double least_shared = 1e5;
  std::deque<Task> queue;
  std::vector<std::pair<int, int>> places;  // For each task, its survey and its first hour.
  double work = 0;
  for (int k = 0; k < length(surveys); ++k) {
    add_tasks(surveys[k], queue);
    while (places.size() < queue.size()) places.emplace_back(k, queue[places.size()].survey.first_hour);
    work += work_of_hour(surveys[k].leader) * dispatch().hours() * length(surveys[k].combinations);
  }
  std::vector<Surveyed> found(surveys.size());
  std::map<std::int64_t, Findings> early;
  std::int64_t next = 0;
  Executor alone;
  (work < least_shared ? alone : resources_.executor)
      .run(queue, resources_.stop, [&](std::int64_t ticket, Search search) {
        early[ticket] = std::move(search.findings);
        for (; !early.empty() && early.begin()->first == next; early.erase(next++)) {
          const auto [k, first_hour] = places[next];
          take_in(dispatch(), surveys[k], first_hour, std::move(early.begin()->second), found[k]);
        }
        resources_.progressed();
        resources_.stop.check();
      });
  return found;
}

}  // namespace nasp
