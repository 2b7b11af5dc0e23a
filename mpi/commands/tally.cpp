#include "mpi/commands/tally.hpp"

#include <utility>

#include <fmt/format.h>

#include "io/names.hpp"
#include "io/text/strings.hpp"

namespace nasp {

ExitCode exit_code_of(Status status) {
  if (status == Status::equilibrium || status == Status::no_equilibrium) return exit_decided;
  if (status == Status::time_limit || status == Status::interrupted || status == Status::undecided)
    return exit_stopped;
  return status == Status::error ? exit_bad_input : exit_failure;
}

std::int64_t Tally::total() const {
  std::int64_t sum = 0;
  for (const auto& entry : counts_) sum += entry.second;
  return sum;
}

std::string Tally::text() const {
  std::string text = counted(total(), "result");
  const char* separator = ":";
  for (const auto& [status, count] : counts_)
    text += fmt::format("{} {} {}", std::exchange(separator, ","), count, name_of(status));
  return text;
}

ExitCode Tally::exit_code() const {
  for (const Status status : {Status::error, Status::numerical_failure, Status::time_limit,
                              Status::interrupted, Status::undecided}) {
    if (counts_.contains(status)) return exit_code_of(status);
  }
  return exit_decided;
}

}  // namespace nasp
