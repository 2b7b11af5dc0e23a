#include "mpi/ranks/helpers.hpp"

#include <utility>

namespace nasp {

int Helpers::size() const {
  // A short scenario is over before messages would pay.
  constexpr double seconds_alone = 0.1;
  return age_.seconds() < seconds_alone ? 1 : 1 + supervisor_.helpers();
}

void Helpers::assign(int worker, std::vector<Task> tasks) {
  if (worker == 0) return own_.push_back(std::move(tasks));
  Reply notice;
  notice.helper = worker;
  notice.tasks = std::move(tasks);
  supervisor_.notify(std::move(notice));
  ++owed_[worker];
}

std::optional<TaskCrew::Delivery> Helpers::collect(const Stop& stop) {
  if (std::optional<Reply> help = supervisor_.take_help(own_.empty() ? 0.02 : 0)) {
    const int helper = help->helper;
    --owed_[helper];
    if (unwanted_[helper] == 0) return Delivery{helper, searches_in(std::move(*help))};
    --unwanted_[helper];
  } else if (!own_.empty()) {
    // One task at a time, so that helpers do not wait long for their next.
    own_outcomes_.push_back(perform(own_.front()[own_outcomes_.size()], stop));
    if (own_outcomes_.size() < own_.front().size()) return std::nullopt;
    own_.pop_front();
    return Delivery{0, std::exchange(own_outcomes_, {})};
  }
  return std::nullopt;
}

void Helpers::dismiss() {
  own_.clear();
  own_outcomes_.clear();
  unwanted_ = owed_;
}

}  // namespace nasp
