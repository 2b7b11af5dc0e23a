#include <filesystem>
#include <map>

#include <gtest/gtest.h>

#include "core/base/random.hpp"
#include "io/formats/result_format.hpp"
#include "io/store/run_store.hpp"

namespace nasp {
namespace {

/// Its lists are often empty and sometimes longer than a block of a dataset, and its texts partly new.
Record random_record(std::int64_t index, Random& random) {
  Record record;
  record.index = index;
  record.instance = "file " + std::to_string(random.below(1000));
  record.result.status = Status::equilibrium;
  record.result.seconds = static_cast<double>(random.below(1000));
  record.result.players.resize(random.below(4));
  for (PlayerResult& player : record.result.players) {
    const std::size_t size = random.below(100) == 0 ? 9000 : random.below(5);
    for (std::size_t v = 0; v < size; ++v) {
      player.variables.push_back("x" + std::to_string(v));
      player.mean.push_back(static_cast<double>(random.below(1000)));
    }
    player.support.assign(1 + random.below(2), {0.5, player.mean});
  }
  return record;
}

TEST(RunStore, KeepsTheNewestResultOfEachScenarioThroughSegmentsAndMerges) {
  const std::string path = testing::TempDir() + "store-" + std::to_string(::getpid()) + ".h5";
  RunHeader header;
  header.inputs.resize(1);
  RunStore store(path, IfExists::overwrite);
  store.replace([&](RunFileWriter& writer) {
    writer.set_header(header);
    writer.add_input_text("{}");
  });
  Random random(1);
  std::map<std::int64_t, std::string> expected;
  for (int round = 1; round <= 8; ++round) {
    for (int batch = 0; batch < 6; ++batch) {
      std::vector<Record> records;
      auto index = static_cast<std::int64_t>(random.below(200));
      for (auto left = random.below(15); left > 0; --left, index += random.below(4) == 0 ? 5 : 1) {
        expected[index] = write_result(records.emplace_back(random_record(index, random)));
      }
      store.add(batch_of(records));
    }
    round % 4 == 0 ? store.merge(header) : store.checkpoint();
    std::vector<std::pair<std::int64_t, std::string>> stored;
    RunReader(path).for_each(
        [&](const Record& record) { stored.emplace_back(record.index, write_result(record)); });
    ASSERT_TRUE(stored == decltype(stored)(expected.begin(), expected.end())) << round;
  }
  EXPECT_TRUE(list_segments(path).empty());
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace nasp
