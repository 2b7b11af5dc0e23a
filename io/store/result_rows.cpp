#include "io/store/result_rows.hpp"

#include <map>
#include <queue>
#include <utility>

namespace nasp {
namespace {

/// Whether the figures of a policy game, if there are any, cover all players and carriers.
bool is_whole(const Result& result) {
  const PolicyResult& policy = result.policy;
  const auto has_carriers = [&](const auto& part) { return part.energy.size() == policy.carriers.size(); };
  const auto covers = [&](const PolicyOutcome& outcome) {
    return outcome.players.size() == result.players.size() && has_carriers(outcome) &&
           std::ranges::all_of(outcome.players, has_carriers);
  };
  const auto matches = [](const Prospect& prospect, const PlayerResult& player) {
    return prospect.values.size() == prospect.payoffs.size() && player.variables.size() == 1;
  };
  return policy.empty() || (covers(policy.played) && covers(policy.no_policy) &&
                            (policy.cooperative.players.empty() || covers(policy.cooperative)) &&
                            std::ranges::equal(policy.prospects, result.players, matches));
}

/// Whether the lists of a result fit each other, as its readers take for granted.
bool is_consistent(const Record& record) {
  const Result& result = record.result;
  const auto fits = [&](const PlayerResult& player) {
    const auto complete = [&](const SupportPoint& point) {
      return point.values.size() == player.variables.size();
    };
    return player.mean.size() == player.variables.size() &&
           std::all_of(player.support.begin(), player.support.end(), complete);
  };
  const auto is_played = [](int strategy, const PlayerResult& player) {
    return strategy >= 0 && strategy < length(player.support);
  };
  const auto answers = [&](const CommonResponse& response) {
    return response.values.size() == result.common_variables.size() &&
           std::ranges::equal(response.strategies, result.players, is_played);
  };
  return is_whole(result) && std::ranges::all_of(result.players, fits) &&
         std::ranges::all_of(result.responses, answers) &&
         (record.countries.empty() || record.countries.size() == result.players.size());
}

/// The sources that hold a file, each with the index at which it is needed next.
class OpenFiles {
 public:
  /// Wakes the rows. If too many files are open, the one that is needed last goes to rest.
  void use(ResultRows& rows) {
    constexpr std::size_t most = 8;
    if (needed_.erase(&rows) > 0) return;
    rows.wake();
    if (!rows.holds_file() || needed_.size() < most) return;
    const auto last = std::max_element(needed_.begin(), needed_.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
    last->first->rest();
    needed_.erase(last);
  }

  void keep(ResultRows& rows, std::int64_t next) {
    if (rows.holds_file()) needed_[&rows] = next;
  }

 private:
  std::map<ResultRows*, std::int64_t> needed_;
};

}  // namespace

ResultRows::ResultRows(std::function<hdf5::File()> open)
    : open_(std::move(open)),
      file_(std::make_unique<hdf5::File>()),
      rows_(columns_for<Record>(file_.get(), "results")),
      file_indices_(columns_for<std::int64_t>(file_.get(), "results/index")) {}

ResultRows::ResultRows(ResultBatch& batch) : rows_(columns_for<Record>()), texts_(std::move(batch.texts)) {
  std::span<char> cells = batch.cells;
  std::span<const std::size_t> sizes = batch.sizes;
  rows_.attach(cells, sizes);
  batch_indices_ = batch.indices;
}

void ResultRows::rest() {
  rows_.rest();
  if (file_indices_) file_indices_->rest();
  texts_ = std::vector<std::string>();
  *file_ = hdf5::File();
}

void ResultRows::wake() {
  if (!file_ || holds_file()) return;
  *file_ = open_();
  texts_ = read_texts(*file_);
}

std::optional<std::int64_t> ResultRows::next_index() {
  if (file_indices_ && file_indices_->rows_left() > 0) return file_indices_->next<std::int64_t>();
  if (batch_indices_.empty()) return std::nullopt;
  return std::exchange(batch_indices_, batch_indices_.subspan(1)).front();
}

void ResultRows::read(Record& record) {
  get(rows_, texts_, record);
  if (!is_consistent(record)) rows_.fail();
}

void ResultRows::copy(std::size_t rows, Column& to, TextIndex& texts) {
  new_positions_.resize(texts_.size(), -1);
  rows_.copy(rows, to, [&](std::span<char> cells) {
    for (std::size_t at = 0; at < cells.size(); at += sizeof(std::int32_t)) {
      std::uint32_t position = 0;
      std::memcpy(&position, &cells[at], sizeof position);
      if (position >= texts_.size()) rows_.fail();
      if (new_positions_[position] < 0) new_positions_[position] = texts.position(texts_[position]);
      std::memcpy(&cells[at], &new_positions_[position], sizeof position);
    }
  });
}

void interleave(std::span<const ResultSource> sources,
                const std::function<void(ResultRows&, std::int64_t, std::size_t)>& take) {
  // A stretch ends now and then, so that the taker can stop.
  constexpr std::size_t longest_stretch = 10'000;
  // A merge by (index, -source). A source is opened just ahead of its first index.
  using Head = std::pair<std::int64_t, int>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (int source = 0; source < length(sources); ++source)
    heads.emplace(sources[source].first_index - 1, -source);
  std::vector<std::unique_ptr<ResultRows>> opened(sources.size());
  OpenFiles files;
  std::int64_t taken = -1;
  Record superseded;
  while (!heads.empty()) {
    const auto [first, negated] = heads.top();
    heads.pop();
    std::unique_ptr<ResultRows>& rows = opened[-negated];
    const bool is_new = !rows;
    if (is_new) rows = std::make_unique<ResultRows>(sources[-negated].open());
    files.use(*rows);
    std::optional<std::int64_t> next = rows->next_index();
    if (!is_new && first <= taken) {
      rows->read(superseded);
    } else if (!is_new) {
      std::size_t count = 1;
      for (taken = first;
           next && *next > taken && count < longest_stretch && (heads.empty() || *next < heads.top().first);
           ++count) {
        taken = *next;
        next = rows->next_index();
      }
      take(*rows, first, count);
    }
    if (next) {
      // Indices rise within a file.
      if (*next < 0 || (!is_new && *next <= first)) rows->fail();
      heads.emplace(*next, negated);
      files.keep(*rows, *next);
    } else {
      rows.reset();
    }
  }
}

}  // namespace nasp
