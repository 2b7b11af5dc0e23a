#include "io/pypsa/policy_format.hpp"

#include <filesystem>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/base/error.hpp"
#include "io/limits.hpp"
#include "io/pypsa/network_reader.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

namespace fs = std::filesystem;

Json::Object files_of_network(const fs::path& folder, Warnings& warnings) {
  std::set<std::string> names;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (std::string name = entry->path().filename().string(); is_network_file(name))
      names.insert(std::move(name));
  }
  if (error) {
    throw InputError(
        fmt::format("network: cannot read the folder '{}': {}. Expected one from PyPSA's "
                    "export_to_csv_folder, relative to "
                    "the policy file",
                    as_utf8(folder.string()), error.message()));
  }
  Json::Object files;
  files.reserve(names.size());
  std::size_t bytes = 0;
  for (const std::string& name : names) {
    try {
      if (!fs::is_regular_file(folder / name, error)) throw InputError("expected a plain file");
      bytes += fs::file_size(folder / name, error);
      if (bytes > limits::network_bytes)
        throw InputError(
            fmt::format("the network is over the limit of {} MB", limits::network_bytes / 1'000'000));
      files.push_back(
          {name, {decode_text(read_file((folder / name).string(), limits::network_bytes), warnings)}});
    } catch (const InputError& problem) {
      throw InputError(name + ": " + problem.what());
    }
  }
  return files;
}

/// The countries of a network's buses, or the owners of its generators.
std::vector<std::string_view> members_in(const Network& network, bool of_firms) {
  std::set<std::string_view> members;
  if (of_firms) {
    for (const Network::Generator& generator : network.generators) members.insert(generator.owner);
  } else {
    for (const Network::Bus& bus : network.buses) members.insert(bus.country);
  }
  members.erase("");
  return {members.begin(), members.end()};
}

/// A misspelt carrier would emit nothing.
void warn_of_unlisted_carriers(const Network& network, Warnings& warnings) {
  std::vector<std::string_view> listed = names_in(network.carriers);
  std::sort(listed.begin(), listed.end());
  std::set<std::string_view> unlisted;
  for (const Network::Generator& generator : network.generators) {
    if (!std::binary_search(listed.begin(), listed.end(), generator.carrier))
      unlisted.insert(generator.carrier);
  }
  unlisted.erase("");
  if (unlisted.empty()) return;
  warnings.push_back(fmt::format("generators.csv: carriers that carriers.csv lacks emit nothing: {}",
                                 in_quotes(fmt::format("{}", fmt::join(unlisted, ", ")))));
}

/// A name that the network lacks is an error only if it lacks all.
std::vector<std::string> read_members(const Field& list, std::span<const std::string_view> known,
                                      bool is_firm, Warnings& warnings) {
  const std::string_view what = is_firm ? "generator has the owner" : "bus has the country";
  const std::vector<Field> items =
      list.json().as<Json::Array>() != nullptr ? list.items() : std::vector{list};
  if (items.empty()) list.fail("expected at least one name");
  std::vector<std::string> members;
  members.reserve(items.size());
  std::string first_problem;
  bool has_known = false;
  for (const Field& item : items) {
    const std::string& name = members.emplace_back(item.name());
    if (std::binary_search(known.begin(), known.end(), name)) {
      has_known = true;
    } else if (first_problem.empty()) {
      first_problem = fmt::format("no {} {}{}", what, in_quotes(name), suggestion(name, known));
    }
  }
  if (known.empty())
    first_problem +=
        is_firm ? "; generators.csv needs a column 'owner'" : "; buses.csv needs a column 'country'";
  if (!has_known) list.fail(first_problem);
  if (!first_problem.empty()) warnings.push_back(list.path() + ": " + first_problem);
  return members;
}

NetworkPolicy::Leader read_policy_leader(const Field& field, const Network& network, Warnings& warnings) {
  field.allow_only({"name", "countries", "carbon_price", "owners", "markup", "damage"});
  NetworkPolicy::Leader leader;
  leader.name = field.at("name", "the leader's name").name();
  leader.is_firm = field.maybe("owners") || field.maybe("markup");
  if (leader.is_firm && (field.maybe("countries") || field.maybe("carbon_price")))
    field.fail(
        "expected either countries and carbon_price, for a government, or owners and markup, for a firm");
  leader.members = read_members(field.at(leader.is_firm ? "owners" : "countries", "an array of names"),
                                members_in(network, leader.is_firm), leader.is_firm, warnings);
  constexpr std::string_view two_ends = "a range such as [0, 100], with equal ends for a fixed value";
  const Field range = field.at(leader.is_firm ? "markup" : "carbon_price", two_ends);
  if (range.json().as<Json::Array>() == nullptr || range.items().size() != 2) range.expected(two_ends);
  leader.range = {range.items()[0].number(), range.items()[1].number()};
  if (const auto damage = field.maybe("damage")) leader.damage = damage->number();
  return leader;
}

}  // namespace

bool is_policy(const Json& document) {
  const Json* format = document.find("format");
  const auto* name = format != nullptr ? format->as<std::string>() : nullptr;
  return name != nullptr && trim(*name) == policy_format;
}

std::string with_network_inside(std::string text, const std::string& path, Warnings& warnings) {
  // Large texts of other formats, and those with their network, are not parsed twice.
  if (text.find(policy_format) == std::string::npos || text.find("\"buses.csv\":") != std::string::npos)
    return text;
  Json document = parse_json(text);
  Json* network = is_policy(document) ? document.find("network") : nullptr;
  if (network == nullptr || network->as<std::string>() == nullptr) return text;
  const fs::path folder = fs::path(path).parent_path() / *network->as<std::string>();
  *network = {files_of_network(folder.empty() ? "." : folder, warnings)};
  return JsonWriter(2).value(document).finish();
}

PolicyFile read_policy(const Json& document, Warnings& warnings) {
  const Field root(document);
  root.allow_only(
      {"$schema", "format", "version", "name", "description", "network", "offer_rise", "demand", "leaders"});
  if (const Field version = root.at("version", "1"); version.number() != 1)
    version.expected("1, the only version that this program reads");
  const Field files = root.at("network", "the name of a folder from PyPSA's export_to_csv_folder");
  if (files.json().as<Json::Object>() == nullptr)
    files.expected("the name of a folder, or an object with the text of each of its files");
  PolicyFile file{read_network(files, warnings), {}};
  warn_of_unlisted_carriers(file.network, warnings);
  if (const auto name = root.maybe("name")) file.network.name = name->name();
  NetworkPolicy& policy = file.policy;
  if (const auto rise = root.maybe("offer_rise")) policy.offer_rise = rise->number();
  const Field demand = root.at("demand", "an object with reference_price, and elasticity or lost_load");
  demand.allow_only({"reference_price", "elasticity", "lost_load"});
  policy.reference_price = demand.at("reference_price", "the price at which demand equals the load").number();
  if (const auto elasticity = demand.maybe("elasticity")) policy.elasticity = elasticity->number();
  if (const auto lost_load = demand.maybe("lost_load")) policy.lost_load = lost_load->number();
  const Field leaders = root.at("leaders", "an array of governments and firms");
  const std::vector<Field> items = leaders.items();
  if (items.size() > limits::policy_leaders)
    leaders.fail(fmt::format("the game is over the limit of {} leaders", limits::policy_leaders));
  policy.leaders.reserve(items.size());
  for (const Field& leader : items)
    policy.leaders.push_back(read_policy_leader(leader, file.network, warnings));
  return file;
}

}  // namespace nasp
