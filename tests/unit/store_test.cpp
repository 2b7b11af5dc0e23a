#include <filesystem>
#include <fstream>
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

/// A sweep without results, in a folder of its own.
class Store : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::create_directory(folder);
    header.inputs.resize(1);
    header.scenarios = 400;
    store.emplace(path, IfExists::overwrite, [](const Warnings&) {}).replace([&](RunFileWriter& writer) {
      writer.set_header(header);
      writer.add_input_text("{}");
    });
  }
  void TearDown() override { std::filesystem::remove_all(folder); }

  ResultBatch batch(const std::vector<std::int64_t>& indices) {
    std::vector<Record> records;
    for (const std::int64_t index : indices)
      expected[index] = write_result(records.emplace_back(random_record(index, random)));
    return batch_of(records);
  }

  [[nodiscard]] bool holds_expected() const {
    std::vector<std::pair<std::int64_t, std::string>> stored;
    RunReader(path).for_each(
        [&](const Record& record) { stored.emplace_back(record.index, write_result(record)); });
    return stored == decltype(stored)(expected.begin(), expected.end());
  }

  std::string folder = testing::TempDir() + "store-" + std::to_string(::getpid());
  std::string path = folder + "/run.h5";
  RunHeader header;
  std::optional<RunStore> store;
  Random random{1};
  std::map<std::int64_t, std::string> expected;
};

TEST_F(Store, KeepsTheNewestResultOfEachScenarioThroughPartsAndMerges) {
  for (int round = 1; round <= 8; ++round) {
    std::vector<ResultBatch> batches;
    for (int count = 0; count < 6; ++count) {
      std::vector<std::int64_t> indices{random.between(0, 200)};
      for (auto left = random.below(15); left > 0; --left)
        indices.push_back(indices.back() + (random.below(4) == 0 ? 5 : 1));
      batches.push_back(batch(indices));
    }
    if (round % 4 == 0) {
      ASSERT_TRUE(store->merge(header, std::move(batches), Stop()));
    } else {
      store->add_part(std::move(batches));
    }
    ASSERT_TRUE(holds_expected()) << round;
  }
  EXPECT_TRUE(numbered_files(store->folder()).empty());
}

TEST_F(Store, MergesManyOverlappingPartsWithFewOpenFiles) {
  for (std::int64_t part = 0; part < 40; ++part) store->add_part({batch({part, 40 + part, 80 + part})});
  header.scenarios = 120;
  header.complete = true;
  const std::size_t before = list_folder("/proc/self/fd").size();
  std::size_t most = 0;
  const Stop counter(infinity, [&] {
    most = std::max(most, list_folder("/proc/self/fd").size());
    return false;
  });
  ASSERT_TRUE(store->merge(header, {}, counter));
  EXPECT_LE(most, before + 12);
  EXPECT_TRUE(holds_expected() && RunReader(path).header().complete);
}

TEST_F(Store, KeepsItsPartsUnlessEachIndexIsThereAndTheMergeEnds) {
  header.scenarios = 4;
  header.complete = true;
  store->add_part({batch({0, 1, 3})});
  EXPECT_FALSE(store->merge(header, {}, Stop()));
  store->add_part({batch({2})});
  EXPECT_THROW(store->merge(header, {}, Stop(0)), Stopped);
  EXPECT_EQ(list_folder(store->folder()).size(), 3U);
  EXPECT_TRUE(holds_expected() && !RunReader(path).header().complete);
}

TEST_F(Store, IsReadWholeWhileItsPartsAreMerged) {
  for (std::int64_t part = 0; part < 5; ++part) store->add_part({batch({10 * part, 10 * part + 1})});
  std::size_t count = 0;
  RunReader reader(path);
  reader.for_each([&](const Record& /*record*/) {
    if (++count == 3) ASSERT_TRUE(store->merge(header, {}, Stop()));
  });
  EXPECT_EQ(count, expected.size());
  EXPECT_TRUE(reader.lost().empty());
}

TEST_F(Store, KnowsMountsWhoseLocksBindOneNode) {
  const std::string mounts = folder + "/mounts";
  std::ofstream(mounts)
      << "a / ext4 rw 0 0\nb /lustre lustre rw,localflock 0 0\nc /lustre/global lustre rw,flock 0 0\n"
         "d /nfs nfs rw,local_lock=all 0 0\ne /nfs4 nfs rw,local_lock=none 0 0\n";
  EXPECT_EQ(local_lock_option("/lustre/me/run", mounts.c_str()), "localflock");
  EXPECT_EQ(local_lock_option("/nfs/run", mounts.c_str()), "local_lock=all");
  for (const char* sound : {"/lustre/global/run", "/lustre2/run", "/nfs4/run"})
    EXPECT_EQ(local_lock_option(sound, mounts.c_str()), std::nullopt) << sound;
}

}  // namespace
}  // namespace nasp
