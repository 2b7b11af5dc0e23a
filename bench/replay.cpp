// Projects one solve onto many ranks: replay FILE RANKS [--pure]
//
// The real scheduler hands the real tasks to simulated workers. Each batch is packed, unpacked and performed
// at once on this thread, and its measured time is booked to its worker's clock. All other processor time,
// from reading the file to writing the result, is the master's, which here does no tasks beside it.

#include <ctime>
#include <map>

#include <fmt/format.h>

#include "io/formats/instance_file.hpp"
#include "io/formats/result_format.hpp"
#include "io/solve_instance.hpp"
#include "mpi/ranks/messages.hpp"
#include "partition/spread_executor.hpp"

namespace nasp {
namespace {

/// Assumed for each message: its time on the way and in the receiver's polling, and in the master's calls to
/// MPI.
constexpr double latency = 200e-6;
constexpr double posting = 10e-6;

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

class SimulatedCrew : public TaskCrew {
 public:
  explicit SimulatedCrew(int workers) : workers_(workers) {}

  [[nodiscard]] int size() const override { return length(workers_); }

  void assign(int worker, std::vector<Task> tasks) override {
    Simulated& one = workers_[worker];
    const double packed_at = processor_seconds();
    const Bytes bytes = one.at_master.pack(TaskJob{std::move(tasks)});
    const double start = processor_seconds();
    const double arrival = now() + latency;
    const Job job = one.at_worker.unpack_job(bytes);
    Reply reply;
    const double began = processor_seconds();
    for (const Task& task : std::get<TaskJob>(job).tasks) reply.searches.push_back(perform(task, Stop()));
    tasks_ += length(reply.searches);
    const double ended = processor_seconds();
    Bytes answer = one.at_worker.pack(std::move(reply));
    const double spent = processor_seconds() - start;
    overhead_ += (start - packed_at) + spent - (ended - began);
    work_ += ended - began;
    skew_ += posting - spent;
    one.free_at = std::max(one.free_at, arrival) + spent;
    answers_.emplace(one.free_at + latency, std::pair(worker, std::move(answer)));
  }

  std::optional<Delivery> collect(const Stop& /*stop*/) override {
    auto first = answers_.extract(answers_.begin());
    skew_ += std::max(0.0, first.key() - now()) + posting;
    auto& [worker, bytes] = first.mapped();
    const double start = processor_seconds();
    Delivery delivery{worker, workers_[worker].at_master.unpack_reply(std::move(bytes)).searches};
    overhead_ += processor_seconds() - start;
    return delivery;
  }

  void dismiss() override { answers_.clear(); }

  /// One line of JSON. `alone` is the time without messages, as on one rank, and `serial` the master's part
  /// of it.
  void report() const {
    const double alone = processor_seconds() - overhead_;
    fmt::print(R"({{"alone": {:.4f}, "serial": {:.4f}, "tasks": {}, "projected": {:.4f}}})"
               "\n",
               alone, alone - work_, tasks_, now());
  }

 private:
  struct Simulated {
    Channel at_master;
    Channel at_worker;
    double free_at = 0;
  };

  [[nodiscard]] double now() const { return processor_seconds() + skew_; }

  std::vector<Simulated> workers_;
  std::multimap<double, std::pair<int, Bytes>> answers_;
  double skew_ = 0;  ///< The master's clock less the processor time.
  double work_ = 0;
  double overhead_ = 0;
  std::int64_t tasks_ = 0;
};

int replay(const std::vector<std::string>& arguments) {
  SimulatedCrew crew(std::stoi(arguments.at(1)) - 1);
  SpreadExecutor executor(crew);
  Environment environment;
  environment.executor = &executor;
  RunOptions options;
  options.hulls = false;
  options.solver.pure = arguments.back() == "--pure";
  Record record;
  const Instance instance =
      read_instance(parse_json(read_instance_text(arguments[0], {.relax_integers = true}, record.warnings)),
                    {}, record.warnings);
  solve_instance(instance, options, environment, record);
  const bool written = !write_result(record).empty();
  crew.report();
  return written && record.result.decided() ? 0 : 1;
}

}  // namespace
}  // namespace nasp

int main(int argc, char** argv) {
  try {
    return nasp::replay({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\nusage: replay FILE RANKS [--pure]\n", error.what());
    return 2;
  }
}
