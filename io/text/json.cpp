#include "io/text/json.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <unordered_set>
#include <utility>

#include <boost/locale/utf.hpp>
#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"
#include "io/text/text_file.hpp"

namespace nasp {
namespace {

/// Reads JSON with comments. An error's place is that of the last character read.
class JsonParser {
 public:
  explicit JsonParser(std::string_view text) : text_(text) {}

  Json document() {
    if (text_.starts_with("\xEF\xBB\xBF")) at_ = 3;
    Json root = value(0);
    skip_space();
    if (at_ < text_.size()) expected("the end of the file");
    return root;
  }

 private:
  [[nodiscard]] char next() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  bool take(std::string_view word) {
    const bool found = next() == word.front() && text_.substr(at_).starts_with(word);
    at_ += found ? word.size() : 0;
    return found;
  }

  bool take_token(std::string_view word) {
    skip_space();
    return take(word);
  }

  /// False if there is no such character.
  template <class Test>
  bool skip_all(const Test& test) {
    const auto rest = text_.substr(at_);
    const auto count =
        static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), test) - rest.begin());
    at_ += count;
    return count > 0;
  }

  void skip_space() {
    while (true) {
      skip_all([](char c) { return c == ' ' || c == '\n' || c == '\r' || c == '\t'; });
      if (next() != '/') return;
      if (take("/*")) {
        at_ = std::min(text_.find("*/", at_), text_.size());
        if (!take("*/")) expected("'*/' to end a comment");
      } else if (take("//")) {
        skip_all([](char c) { return c != '\n' && c != '\r'; });
      } else {
        return;
      }
    }
  }

  Json value(std::size_t depth) {
    count_value();
    if (take_token("\"")) return {string()};
    if (next() == '-' || (next() >= '0' && next() <= '9')) return {number()};
    if (take("true")) return {true};
    if (take("false")) return {false};
    if (take("null")) return {nullptr};
    const bool is_array = take("[");
    if (!is_array && !take("{")) expected("a value");
    if (depth == limits::json_depth)
      fail(fmt::format("the nesting is over the limit of {} levels", limits::json_depth));
    return is_array ? Json{array(depth + 1)} : Json{object(depth + 1)};
  }

  Json::Array array(std::size_t depth) {
    Json::Array items;
    if (take_token("]")) return items;
    do {
      items.push_back(value(depth));
    } while (take_token(","));
    if (!take("]")) expected("',' or ']'");
    return items;
  }

  Json::Object object(std::size_t depth) {
    constexpr std::size_t few = 16;
    Json::Object members;
    std::unordered_set<std::string> keys;  // Of a large object.
    if (take_token("}")) return members;
    do {
      if (!take_token("\"")) expected("a key in double quotes");
      count_value();
      std::string name = string();
      for (std::size_t k = keys.size(); members.size() >= few && k < members.size(); ++k)
        keys.insert(members[k].name);
      const auto same = [&](const Member& member) { return member.name == name; };
      if (members.size() >= few ? keys.contains(name) : std::any_of(members.begin(), members.end(), same))
        fail("the key " + in_quotes(name) + " is repeated; keep one of the two");
      if (!take_token(":")) expected("':'");
      members.push_back({std::move(name), value(depth)});
    } while (take_token(","));
    if (!take("}")) expected("',' or '}'");
    return members;
  }

  double number() {
    const std::size_t start = at_;
    const auto digits = [&] {
      if (!skip_all([](char c) { return c >= '0' && c <= '9'; })) expected("a digit");
    };
    take("-");
    bool is_small = take("0");
    if (!is_small) digits();
    const std::size_t whole_end = at_;
    if (take(".")) digits();
    if (take("e") || take("E")) {
      is_small = !take("+") && take("-") && whole_end - start < std::numeric_limits<double>::max_exponent10;
      digits();
    }
    double number = 0;
    // One that is too near 0 leaves the 0 in place.
    if (std::from_chars(&text_[start], text_.data() + at_, number).ec != std::errc() && !is_small)
      fail("not valid JSON: the number " + in_quotes(text_.substr(start, at_ - start)) + " is too large");
    return at_ == whole_end ? number + 0.0 : number;
  }

  /// After the opening quote.
  std::string string() {
    std::string text;
    for (bool is_plain = true;; text += escaped()) {
      const std::size_t start = at_;
      skip_all([&](unsigned char c) {
        is_plain = is_plain && c < 0x80;
        return c >= ' ' && c != '"' && c != '\\';
      });
      text += text_.substr(start, at_ - start);
      if (take("\\")) continue;
      if (!take("\"")) expected("the closing quote; within a text, write a line end as \\n and a tab as \\t");
      if (!is_plain && as_utf8(text) != text) fail("not valid JSON: a text is not UTF-8");
      return text;
    }
  }

  /// After the backslash.
  std::string escaped() {
    namespace utf = boost::locale::utf;
    if (const std::size_t k = std::string_view("\"\\/bfnrt").find(next()); k != std::string_view::npos) {
      ++at_;
      return {std::string_view("\"\\/\b\f\n\r\t")[k]};
    }
    if (!take("u")) expected("an escape such as \\n; write a backslash as \\\\");
    utf::code_point point = hexadecimal();
    if (point >> 10U == 0x36 && take("\\u")) {
      const utf::code_point low = hexadecimal();
      if (low >> 10U == 0x37) point = 0x10000 + ((point & 0x3FFU) << 10U) + (low & 0x3FFU);
    }
    if (!utf::is_valid_codepoint(point)) fail("not valid JSON: an escape is half of a surrogate pair");
    std::string bytes;
    utf::utf_traits<char>::encode(point, std::back_inserter(bytes));
    return bytes;
  }

  std::uint32_t hexadecimal() {
    const std::string_view digits = text_.substr(at_, 4);
    std::uint32_t number = 0;
    const auto count =
        std::from_chars(digits.data(), digits.data() + digits.size(), number, 16).ptr - digits.data();
    at_ += static_cast<std::size_t>(count);
    if (count < 4) expected("four hexadecimal digits after \\u");
    return number;
  }

  void count_value() {
    if (++values_ > limits::json_values)
      fail(fmt::format("the file is over the limit of {} keys and values", limits::json_values));
  }

  /// Reads what is there instead: a text in quotes, or one character.
  [[noreturn]] void expected(std::string_view what) {
    const std::string_view rest = text_.substr(at_);
    std::string_view hint = rest.empty() ? ", but the file ends" : "";
    if (rest.starts_with("NaN") || rest.starts_with("Inf"))
      hint = ". Numbers must be finite; write null for no limit";
    if (rest.starts_with('\'') || rest.starts_with("\xE2\x80")) hint = ". JSON needs plain double quotes";
    if (take("\"")) skip_all([](char c) { return c != '"' && c != '\n'; });
    at_ = std::min(at_ + 1, text_.size());
    fail(fmt::format("not valid JSON: expected {}{}", what, hint));
  }

  [[noreturn]] void fail(const std::string& problem) const {
    std::size_t line = 1;
    std::size_t column = 0;
    for (std::size_t k = 0; k < at_; ++k) {
      if (text_[k] == '\n' && k + 1 != at_) {
        ++line;
        column = 0;
      } else if ((static_cast<unsigned char>(text_[k]) & 0xC0U) != 0x80U) {
        ++column;
      }
    }
    throw InputError(fmt::format("line {}, column {}: {}", line, column, problem));
  }

  std::string_view text_;
  std::size_t at_ = 0;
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
  return JsonParser(text).document();
}

}  // namespace nasp
