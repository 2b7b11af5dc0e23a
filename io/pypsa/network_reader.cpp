#include "io/pypsa/network_reader.hpp"

#include <unordered_map>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/energy/attributes.hpp"
#include "io/limits.hpp"
#include "io/pypsa/branch_types.hpp"
#include "io/pypsa/refusals.hpp"
#include "io/pypsa/snapshots.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// The attribute in a file name such as generators-p_max_pu.csv, or nothing if it is no series of this list.
std::string_view series_in(std::string_view file, std::string_view list) {
  constexpr std::string_view ending = ".csv";
  if (file.size() <= list.size() + ending.size() || !same_letters(file.substr(0, list.size()), list) ||
      file[list.size()] != '-' || !same_letters(file.substr(file.size() - ending.size()), ending))
    return {};
  return file.substr(list.size() + 1, file.size() - list.size() - 1 - ending.size());
}

/// The position of an attribute that may vary in time, or -1.
int series_position(const ComponentView& view, std::string_view name) {
  for (int k = 0; k < length(view.attributes); ++k) {
    if (view.attributes[k].as<TimeSeries>() != nullptr && same_letters(view.attributes[k].name, name))
      return k;
  }
  return -1;
}

void read_cell(Sheet& sheet, int column, const Attribute& attribute) {
  if (auto* text = attribute.as<std::string>()) {
    *text = sheet.cell(column);
  } else if (auto* flag = attribute.as<bool>()) {
    *flag = sheet.truth(column).value_or(*flag);
  } else if (const auto number = sheet.number(column)) {
    attribute.numbers().front() = *number;
  }
}

class NetworkReader {
 public:
  NetworkReader(const Field& files, Warnings& warnings) : files_(files), warnings_(warnings) {}

  Network read() {
    if (!files_.maybe("buses.csv"))
      files_.fail("buses.csv is missing; expected the files that PyPSA's export_to_csv_folder writes");
    for (const Field& file : files_.members()) {
      if (file.text().empty())
        throw InputError(file.key() + ": the file is empty; export it again, or remove it");
    }
    for (const RefusedFile& file : refused_files()) {
      if (Sheet sheet = open(file.name); sheet.next())
        sheet.fail(fmt::format("{}: {}", in_quotes(sheet.name()), file.advice));
    }
    read_description(open("network.csv"));
    index_ =
        files_.maybe("snapshots.csv") ? read_snapshots(open("snapshots.csv"), network_) : network_.snapshots;
    types_.add_line_types(open("line_types.csv"));
    types_.add_transformer_types(open("transformer_types.csv"));
    for (const ComponentList& defaults : default_lists()) {
      const ComponentList list = read_list(defaults);
      for (const Field& file : files_.members()) {
        const std::string name = file.key();
        const std::string_view attribute = series_in(name, list.name);
        const int position = series_position(defaults.views.front(), attribute);
        if (position >= 0) read_series({name, file.text(), warnings_}, list, position);
        if (const auto* refusal = refusal_of(list.name, attribute))
          refuse_series({name, file.text(), warnings_}, *refusal, attribute);
      }
    }
    return std::move(network_);
  }

 private:
  static constexpr int inactive = -1;

  /// A file that is missing is empty.
  [[nodiscard]] Sheet open(std::string_view name) const {
    const std::optional<Field> file = files_.maybe(name);
    return {name, file ? std::string_view(file->text()) : std::string_view(), warnings_};
  }

  void read_description(Sheet sheet) {
    if (!sheet.next()) return;
    network_.name = sheet.cell(sheet.column("name"));
    is_old_ = sheet.cell(sheet.column("pypsa_version")).starts_with("0.");
    is_optimized_ = sheet.number("objective") || sheet.number("_objective");
    if (sheet.truth(sheet.column("_multi_invest")).value_or(false))
      sheet.fail("investment periods are not supported; export the snapshots of one period");
  }

  /// Fills `positions_` and `has_optima_`, and returns the number of active components.
  int read_names(Sheet sheet) {
    positions_.clear();
    has_optima_ = false;
    const int optimum =
        std::max({sheet.column("p_nom_opt"), sheet.column("s_nom_opt"), sheet.column("e_nom_opt")});
    int count = 0;
    for (const int active = sheet.column("active"); sheet.next();) {
      const std::string_view name = sheet.name();
      if (name.empty() || name.size() > limits::name_bytes ||
          std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; })) {
        sheet.fail(fmt::format("expected a name of 1 to {} bytes without control characters, but found {}",
                               limits::name_bytes, in_quotes(name)));
      }
      if (!positions_.emplace(name, sheet.truth(active).value_or(true) ? count++ : inactive).second)
        sheet.fail("the name " + in_quotes(name) + " is used twice");
      if (sheet.number(optimum) > 0) has_optima_ = true;
      if (++components_ > limits::components)
        sheet.fail(fmt::format("the network is over the limit of {} components", limits::components));
      if (components_ * index_.size() > limits::network_values) {
        sheet.fail(fmt::format(
            "the network is over the limit of {} components times snapshots; use fewer than its {} snapshots",
            limits::network_values, index_.size()));
      }
    }
    return count;
  }

  ComponentList read_list(const ComponentList& defaults) {
    const std::string file = std::string(defaults.name) + ".csv";
    ComponentList list = resized_list(network_, defaults.name, read_names(open(file)));
    Sheet sheet = open(file);
    std::vector<int> columns;
    columns.reserve(defaults.views.front().attributes.size());
    for (const Attribute& attribute : defaults.views.front().attributes)
      columns.push_back(sheet.column(attribute.name));
    std::vector<std::pair<int, const RefusedAttribute*>> refused;
    for (int c = 0; c < length(sheet.header()); ++c) {
      if (const auto* refusal = refusal_of(list.name, sheet.header()[c])) refused.emplace_back(c, refusal);
    }
    bool has_shift = false;
    while (sheet.next()) {
      const int position = positions_.at(std::string(sheet.name()));
      if (position == inactive) continue;
      for (const auto& [column, refusal] : refused) {
        // Before PyPSA 1.0, a p_set of 0 was the default and set nothing.
        if (!is_old_ || refusal->name != "p_set" || sheet.number(column) != 0.0)
          require_harmless(*refusal, sheet, column, sheet.name(), sheet.header()[column]);
      }
      const auto& [component, attributes] = list.views[position];
      component->name = sheet.name();
      for (int k = 0; k < length(attributes); ++k) {
        read_cell(sheet, columns[k], attributes[k]);
        if (attributes[k].name.ends_with("_nom") && list.name != "buses") read_optimum(sheet, attributes[k]);
      }
      if (list.name == "lines") types_.apply(sheet, network_.lines[position]);
      if (list.name != "transformers") continue;
      types_.apply(sheet, network_.transformers[position]);
      has_shift = has_shift || sheet.number("phase_shift").value_or(0) != 0;
    }
    if (has_shift)
      warnings_.push_back(file + ": phase_shift is ignored, as in the optimization of PyPSA 1.1");
    return list;
  }

  /// An extendable capacity is what an earlier optimization made it. PyPSA leaves out a column of zeros.
  void read_optimum(Sheet& sheet, const Attribute& capacity) const {
    const std::string name(capacity.name);
    if (!sheet.truth(sheet.column(name + "_extendable")).value_or(false)) return;
    const int column = sheet.column(name + "_opt");
    const std::optional<double> optimum = column < 0 && is_optimized_ ? 0 : sheet.number(column);
    if (!optimum || (*optimum == 0 && !is_optimized_ && !has_optima_)) {
      sheet.fail(
          fmt::format("{0} has {1}_extendable and no {1}_opt, so its capacity is still open. Optimize the "
                      "network in PyPSA "
                      "first, or set {1}_extendable to False",
                      in_quotes(sheet.name()), name));
    }
    capacity.numbers().front() = std::max(*optimum, 0.0);
  }

  /// The columns of a series that belong to active components, each with its component's position.
  std::vector<std::pair<int, int>> components_in(const Sheet& sheet) {
    std::vector<std::pair<int, int>> found;
    std::vector<std::string_view> strangers;
    for (int c = 1; c < length(sheet.header()); ++c) {
      const auto position = positions_.find(sheet.header()[c]);
      if (position == positions_.end()) {
        strangers.emplace_back(sheet.header()[c]);
      } else if (position->second != inactive) {
        found.emplace_back(c, position->second);
      }
    }
    if (!sheet.header().empty() && positions_.contains(sheet.header().front()))
      sheet.fail("expected the snapshots in the first column, but found " +
                 in_quotes(sheet.header().front()));
    if (!strangers.empty()) {
      warnings_.push_back(fmt::format("{}: ignored {} with the name of no component, such as {}",
                                      sheet.file(), counted(length(strangers), "column"),
                                      in_quotes(strangers.front())));
    }
    return found;
  }

  void require_snapshot(const Sheet& sheet, std::size_t row) const {
    if (row >= index_.size())
      sheet.fail(fmt::format("there are more rows than the {}", counted(length(index_), "snapshot")));
    const std::string_view label = sheet.cell(0);
    if (label == index_[row] || parse_number(label) == static_cast<double>(row) ||
        same_snapshot(label, network_.snapshots[row]))
      return;
    sheet.fail(
        fmt::format("expected the snapshot {} or its position {}, but found {}. The rows must be those of "
                    "snapshots.csv, in "
                    "the same order",
                    in_quotes(network_.snapshots[row]), row, in_quotes(label)));
  }

  void read_series(Sheet sheet, const ComponentList& list, int attribute) {
    const std::vector<std::pair<int, int>> columns = components_in(sheet);
    std::vector<std::vector<double>> series(columns.size(), std::vector<double>(index_.size()));
    std::size_t row = 0;
    for (; sheet.next(); ++row) {
      if (sheet.header().size() == 1 && sheet.cell(0).find_first_of(",;\t") != std::string_view::npos)
        sheet.fail("expected the header in the first line, with nothing above it");
      if (!columns.empty()) require_snapshot(sheet, row);
      for (std::size_t k = 0; k < columns.size(); ++k) {
        const std::optional<double> value = sheet.number(columns[k].first);
        if (!value) sheet.expected(columns[k].first, "a number");
        series[k][row] = *value;
      }
    }
    if (row < index_.size() && !columns.empty()) {
      throw InputError(fmt::format("{}: expected a row for each of the {}, but found {}", sheet.file(),
                                   counted(length(index_), "snapshot"), row));
    }
    for (std::size_t k = 0; k < columns.size(); ++k)
      *list.views[columns[k].second].attributes[attribute].as<TimeSeries>() =
          compact_series(std::move(series[k]));
  }

  void refuse_series(Sheet sheet, const RefusedAttribute& refusal, std::string_view attribute) {
    const std::vector<std::pair<int, int>> columns = components_in(sheet);
    while (sheet.next()) {
      for (const auto& [column, position] : columns)
        require_harmless(refusal, sheet, column, sheet.header()[column], attribute);
    }
  }

  const Field& files_;
  Warnings& warnings_;
  Network network_;
  BranchTypes types_;
  std::vector<std::string> index_;                  ///< The first column of snapshots.csv.
  std::unordered_map<std::string, int> positions_;  ///< In the list that is being read.
  std::size_t components_ = 0;
  bool is_old_ = false;
  bool is_optimized_ = false;
  bool has_optima_ = false;  ///< Whether the list has an optimal capacity that is not 0.
};

}  // namespace

bool is_network_file(std::string_view name) {
  const auto is = [&](std::string_view stem) { return same_letters(name, std::string(stem) + ".csv"); };
  const auto is_of_list = [&](const ComponentList& list) {
    const std::string_view attribute = series_in(name, list.name);
    return is(list.name) || series_position(list.views.front(), attribute) >= 0 ||
           refusal_of(list.name, attribute) != nullptr;
  };
  const auto is_refused = [&](const RefusedFile& file) { return same_letters(name, file.name); };
  return is("network") || is("snapshots") || is("line_types") || is("transformer_types") ||
         std::any_of(default_lists().begin(), default_lists().end(), is_of_list) ||
         std::any_of(refused_files().begin(), refused_files().end(), is_refused);
}

Network read_network(const Field& files, Warnings& warnings) { return NetworkReader(files, warnings).read(); }

}  // namespace nasp
