// The program with workers that answer a sweep at once, which shows how many scenarios its master can handle.
// Each worker solves one scenario, and answers all others with copies of that result.

#include <cstring>
#include <map>

#include "io/solve_instance.hpp"
#include "mpi/commands/program.hpp"

namespace nasp {
namespace {

/// What the workers claim that a scenario took. The master sizes its batches by it.
constexpr double seconds_each = 0.01;

Record solved(const SweepJob& job) {
  Record record;
  record.instance = job.inputs.front().path;
  const Instance instance =
      read_instance(parse_json(job.inputs.front().text), job.items.front().scenario, record.warnings);
  solve_instance(instance, job.options, {}, record);
  return record;
}

Reply answer_at_once(const Job& any, const Supervisor& /*supervisor*/) {
  const auto& job = std::get<SweepJob>(any);
  static const Record model = solved(job);
  static std::map<std::size_t, ResultBatch> by_size;
  const auto [known, is_new] = by_size.try_emplace(job.items.size());
  if (is_new) {
    std::vector<Record> records(job.items.size(), model);
    for (std::size_t k = 0; k < records.size(); ++k) records[k].scenario = job.items[k].scenario;
    known->second = batch_of(records);
  }
  Reply reply;
  ResultBatch& batch = reply.results = known->second;
  for (std::size_t k = 0; k < job.items.size(); ++k) batch.indices[k] = job.items[k].index;
  // The indices are the first column too.
  std::memcpy(batch.cells.data(), batch.indices.data(), batch.sizes.front());
  reply.statuses.assign(job.items.size(), model.result.status);
  reply.seconds = seconds_each * length(job.items);
  return reply;
}

}  // namespace
}  // namespace nasp

int main(int argc, char** argv) { return nasp::run_program(argc, argv, nasp::answer_at_once); }
