#include "io/bilevel/mps_lines.hpp"

#include <algorithm>
#include <array>
#include <map>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

const std::map<std::string_view, MpsSection> sections{
    {"NAME", MpsSection::name},     {"OBJSENSE", MpsSection::sense},
    {"OBJSENS", MpsSection::sense}, {"OBJNAME", MpsSection::objective_name},
    {"ROWS", MpsSection::rows},     {"COLUMNS", MpsSection::columns},
    {"RHS", MpsSection::rhs},       {"RANGES", MpsSection::ranges},
    {"BOUNDS", MpsSection::bounds}, {"ENDATA", MpsSection::end}};

const std::map<std::string_view, std::string_view> refused_sections{
    {"QUADOBJ", "a quadratic objective"},     {"QMATRIX", "a quadratic objective"},
    {"QSECTION", "quadratic terms"},          {"QCMATRIX", "quadratic constraints"},
    {"CSECTION", "conic constraints"},        {"SOS", "special ordered sets"},
    {"SETS", "special ordered sets"},         {"INDICATORS", "indicator constraints"},
    {"GENCONS", "general constraints"},       {"PWLOBJ", "a piecewise linear objective"},
    {"LAZYCONS", "lazy constraints"},         {"USERCUTS", "user cuts"},
    {"SEMICONT", "semicontinuous variables"}, {"SCENARIOS", "scenarios"}};

/// No line of data has as many, with its comment left aside.
constexpr std::size_t most_fields = 8;

std::vector<std::string_view> free_fields(std::string_view line) {
  std::vector<std::string_view> fields;
  for (auto word = take_word(line); !word.empty() && fields.size() < most_fields; word = take_word(line))
    fields.push_back(word);
  return fields;
}

}  // namespace

std::optional<MpsLine> MpsLines::next() {
  while (auto line = lines_.next()) {
    if (constexpr std::string_view mark = "*SENSE:"; in_capitals(line->substr(0, mark.size())) == mark)
      commented_sense_ = says_maximize(trim(line->substr(mark.size())));
    if (line->starts_with('*') || line->starts_with('#')) continue;
    const bool is_header = enter_section(*line);
    // Only a section that would change the program matters after ENDATA, where some writers put QSECTION.
    if (section_ == MpsSection::end) continue;
    std::vector<std::string_view> fields = free_fields(*line);
    if (fields.empty()) continue;
    if (layout_ == MpsLayout::fixed && !is_header && section_ >= MpsSection::rows)
      fields = fixed_fields(*line);
    return MpsLine{section_, trim(*line), std::move(fields)};
  }
  if (number() == 0) throw InputError("the file is empty; expected an MPS file");
  if (section_ != MpsSection::end) fail_at(number(), "the file ends without ENDATA, so it may be cut short");
  return std::nullopt;
}

bool MpsLines::enter_section(std::string_view& line) {
  std::string_view rest = line;
  const std::string_view word = take_word(rest);
  const std::string keyword = in_capitals(word);
  const bool alone = trim(rest).empty();
  const bool at_margin = word.data() == line.data();
  // A column or a set may be named like a section, and free layout need not indent it.
  const bool among_data = section_ >= MpsSection::rows && section_ != MpsSection::end;
  const std::size_t arguments = free_fields(rest).size();
  if (const auto refused = refused_sections.find(keyword);
      refused != refused_sections.end() &&
      (alone || (at_margin && (arguments == 1 || keyword == "CSECTION")))) {
    fail_at(number(), fmt::format("the section {} is for {}, which a bilevel program cannot have here",
                                  keyword, refused->second));
  }
  if (section_ == MpsSection::end) return false;
  const auto known = sections.find(keyword);
  if (known == sections.end()) {
    if (!among_data || !alone || !at_margin || word.empty()) return false;
    std::vector<std::string_view> names;
    names.reserve(sections.size());
    for (const auto& section : sections) names.push_back(section.first);
    fail_at(number(), "unknown section " + in_quotes(word) + suggestion(word, names));
  }
  const bool takes_argument = known->second < MpsSection::rows;
  if (!alone && !(takes_argument && (!among_data || (at_margin && arguments == 1)))) return false;
  section_ = known->second;
  line = rest;
  return true;
}

std::vector<std::string_view> MpsLines::fixed_fields(std::string_view line) const {
  constexpr std::array<std::array<std::size_t, 2>, 6> places{
      {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}};
  const auto part = [&](std::size_t from, std::size_t to) {
    return trim(line.substr(std::min(from, line.size()), to - from));
  };
  std::vector<std::string_view> fields;
  std::size_t done = 0;
  for (const auto& [from, to] : places) {
    if (!part(done, from).empty()) fail_at(number(), "a field is out of its place in fixed layout");
    if (part(from, to).starts_with('$') && fields.size() >= 2) return fields;
    if (!part(from, to).empty()) fields.push_back(part(from, to));
    done = to;
  }
  // Cards had a serial number from column 73 on.
  if (!part(done, 72).empty() || fields.empty())
    fail_at(number(), "a field is out of its place in fixed layout");
  return fields;
}

}  // namespace nasp
