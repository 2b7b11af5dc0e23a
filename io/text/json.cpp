#include "io/text/json.hpp"

#include <unordered_set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_file.hpp"

namespace nasp {
namespace {

/// Reads text and leaves its position where the builder can see it, as the parser reports none for keys.
/// It skips indentation, which is most of some files. No string holds a line end, so none loses its spaces.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char* at;
  const char* end;
  const char** seen;

  reference operator*() const { return *at; }
  Cursor& operator++() {
    *seen = ++at;
    if (at[-1] == '\n') at = std::find_if(at, end, [](char c) { return c != ' '; });
    return *this;
  }
  bool operator==(const Cursor& other) const { return at == other.at; }
};

/// Receives the events of nlohmann's parser.
class TreeBuilder {
 public:
  explicit TreeBuilder(std::string_view text) : text_(text), seen_(text.data()) {}

  Json parse() {
    const char* end = text_.data() + text_.size();
    nlohmann::json::sax_parse(Cursor{text_.data(), end, &seen_}, Cursor{end, end, &seen_}, this,
                              nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
    return std::move(root_);
  }

  bool null() { return add({nullptr}); }
  bool boolean(bool value) { return add({value}); }
  bool number_integer(std::int64_t value) { return add({static_cast<double>(value)}); }
  bool number_unsigned(std::uint64_t value) { return add({static_cast<double>(value)}); }
  bool number_float(double value, const std::string& /*text*/) { return add({value}); }
  bool string(std::string& value) { return add({std::move(value)}); }
  static bool binary(nlohmann::json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open({Json::Object()}); }
  bool start_array(std::size_t /*size*/) { return open({Json::Array()}); }
  bool end_object() { return end_array(); }

  bool end_array() {
    Json done = std::move(open_.back().container);
    open_.pop_back();
    return add(std::move(done));
  }

  bool key(std::string& name) {
    constexpr std::size_t few = 16;
    auto& members = std::get<Json::Object>(open_.back().container.value);
    auto& keys = open_.back().keys;
    for (std::size_t k = keys.size(); members.size() >= few && k < members.size(); ++k)
      keys.insert(members[k].name);
    const auto same = [&](const Member& member) { return member.name == name; };
    if (members.size() >= few ? keys.contains(name) : std::any_of(members.begin(), members.end(), same)) {
      fail("the key " + in_quotes(name) + " is repeated; keep one of the two");
    }
    ++values_;
    members.push_back({std::move(name), {}});
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) {
    std::string_view message = error.what();
    message.remove_prefix(message.find("] ") + 2);
    if (const auto detail = message.find(" - "); detail != std::string_view::npos)
      message.remove_prefix(detail + 3);
    const std::string_view rest = text_.substr(std::max<std::ptrdiff_t>(seen_ - text_.data(), 1) - 1);
    std::string hint;
    if (rest.starts_with("NaN") || rest.starts_with("Inf"))
      hint = ". Numbers must be finite; write null for no limit";
    if (rest.starts_with('\'') || rest.starts_with("\xE2\x80")) hint = ". JSON needs plain double quotes";
    fail("not valid JSON: " + as_utf8(message.substr(0, 200)) + hint);
  }

 private:
  struct Open {
    Json container;
    std::unordered_set<std::string> keys;  ///< Of a large object.
  };

  bool add(Json value) {
    if (++values_ > limits::json_values)
      fail(fmt::format("the file is over the limit of {} keys and values", limits::json_values));
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (auto* array = open_.back().container.as<Json::Array>()) {
      array->push_back(std::move(value));
    } else {
      std::get<Json::Object>(open_.back().container.value).back().value = std::move(value);
    }
    return true;
  }

  bool open(Json container) {
    if (open_.size() == limits::json_depth)
      fail(fmt::format("the nesting is over the limit of {} levels", limits::json_depth));
    open_.push_back({std::move(container), {}});
    return true;
  }

  [[noreturn]] void fail(const std::string& problem) const {
    std::size_t line = 1;
    std::size_t column = 0;
    for (const char* at = text_.data(); at != seen_; ++at) {
      if (*at == '\n' && at + 1 != seen_) {
        ++line;
        column = 0;
      } else if ((static_cast<unsigned char>(*at) & 0xC0U) != 0x80U) {
        ++column;
      }
    }
    throw InputError(fmt::format("line {}, column {}: {}", line, column, problem));
  }

  std::string_view text_;
  const char* seen_;
  std::vector<Open> open_;
  Json root_;
  std::size_t values_ = 0;
};

}  // namespace

const Json* Json::find(std::string_view key) const {
  if (const auto* members = as<Object>()) {
    for (const Member& member : *members) {
      if (member.name.size() >= key.size() &&
          (same_letters(member.name, key) || same_letters(trim(member.name), key)))
        return &member.value;
    }
  }
  return nullptr;
}

Json* Json::find(std::string_view key) { return const_cast<Json*>(std::as_const(*this).find(key)); }

Json parse_json(std::string_view text) {
  if (trim(text).empty()) throw InputError("the file is empty; expected a JSON object");
  return TreeBuilder(text).parse();
}

}  // namespace nasp
