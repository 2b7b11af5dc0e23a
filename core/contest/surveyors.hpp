#pragma once

#include "core/model/dispatch.hpp"
#include "core/search/oracle.hpp"

namespace nasp {

/// What the tasks of a survey have found together. Adding up their courses is left to whoever needs a part.
struct Surveyed {
  std::vector<double> sums;
  std::vector<Course> courses;
  AuditErrors errors;
};

/// Answers surveys of all hours of a market. It cuts them into tasks, and adds up their findings in an order
/// that does not depend on who performs them.
class Surveyors {
 public:
  /// The resources must outlive this.
  Surveyors(std::shared_ptr<const Dispatch> dispatch, const Resources& resources);

  [[nodiscard]] const Dispatch& dispatch() const { return *problem_->dispatch; }
  [[nodiscard]] std::vector<Surveyed> answer(std::span<const Survey> surveys) const;

 private:
  [[nodiscard]] double work_of_hour(int leader) const;
  void add_tasks(const Survey& survey, std::deque<Task>& queue) const;

  std::shared_ptr<const Problem> problem_;
  const Resources& resources_;
  bool has_storage_ = false;
  std::vector<int> generators_;  ///< How many each leader moves.
};

}  // namespace nasp
