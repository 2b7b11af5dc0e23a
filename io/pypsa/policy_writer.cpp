#include "io/pypsa/policy_writer.hpp"

#include <fmt/format.h>

#include "core/energy/attributes.hpp"
#include "io/text/json_writer.hpp"

namespace nasp {
namespace {

using FolderTexts = std::map<std::string, std::string>;

std::string plain_cell(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string cell = "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

/// An attribute that varies has its default here.
std::string static_cell(const Attribute& attribute, const Attribute& usual) {
  if (const auto* text = attribute.as<std::string>()) return plain_cell(*text);
  if (const auto* flag = attribute.as<bool>()) return *flag ? "True" : "False";
  return fmt::format("{}", (attribute.numbers().size() > 1 ? usual : attribute).numbers().front());
}

/// Like PyPSA, it leaves out the columns that hold only defaults.
std::string static_table(const ComponentList& list, const ComponentView& defaults) {
  std::string text = "name";
  std::vector<int> columns;
  for (int k = 0; k < length(defaults.attributes); ++k) {
    const Attribute& usual = defaults.attributes[k];
    const auto differs = [&](const ComponentView& view) {
      return static_cell(view.attributes[k], usual) != static_cell(usual, usual);
    };
    if (std::none_of(list.views.begin(), list.views.end(), differs)) continue;
    columns.push_back(k);
    text.append(",").append(usual.name);
  }
  for (const auto& [component, attributes] : list.views) {
    text += '\n' + plain_cell(component->name);
    for (const int k : columns) text += ',' + static_cell(attributes[k], defaults.attributes[k]);
  }
  return text + '\n';
}

/// Empty if the attribute varies for no component.
std::string series_table(const ComponentList& list, int attribute) {
  std::string text;
  std::vector<std::span<const double>> columns;
  for (const auto& [component, attributes] : list.views) {
    if (attributes[attribute].numbers().size() <= 1) continue;
    columns.emplace_back(attributes[attribute].numbers());
    text += ',' + plain_cell(component->name);
  }
  if (columns.empty()) return text;
  for (std::size_t t = 0; t < columns.front().size(); ++t) {
    fmt::format_to(std::back_inserter(text), "\n{}", t);
    for (const std::span<const double> column : columns)
      fmt::format_to(std::back_inserter(text), ",{}", column[t]);
  }
  return text + '\n';
}

FolderTexts network_texts(Network& network) {
  FolderTexts files{{"network.csv", fmt::format("name,pypsa_version\n{},1.1.2\n", plain_cell(network.name))}};
  std::string& snapshots = files["snapshots.csv"] = ",snapshot,objective,stores,generators\n";
  for (int t = 0; t < length(network.snapshots); ++t) {
    snapshots += fmt::format("{0},{1},{2},{3},{2}\n", t, plain_cell(network.snapshots[t]), network.weights[t],
                             network.store_weights[t]);
  }
  const std::vector<ComponentList> lists = lists_of(network);
  for (std::size_t l = 0; l < lists.size(); ++l) {
    if (lists[l].views.empty()) continue;
    const ComponentView& defaults = default_lists()[l].views.front();
    files[fmt::format("{}.csv", lists[l].name)] = static_table(lists[l], defaults);
    for (int k = 0; k < length(defaults.attributes); ++k) {
      if (std::string text = series_table(lists[l], k); !text.empty())
        files[fmt::format("{}-{}.csv", lists[l].name, defaults.attributes[k].name)] = std::move(text);
    }
  }
  return files;
}

/// Without files, the network is the policy file's own folder.
std::string policy_text(const NetworkPolicy& policy, const FolderTexts& files) {
  JsonWriter out(2);
  out.object().key("format").text(policy_format).key("version").integer(1);
  out.key("offer_rise").number(policy.offer_rise);
  out.key("demand").object(/*one_line=*/true).key("reference_price").number(policy.reference_price);
  if (policy.elasticity) out.key("elasticity").number(*policy.elasticity);
  if (policy.lost_load) out.key("lost_load").number(*policy.lost_load);
  out.end().key("leaders").array();
  for (const NetworkPolicy::Leader& leader : policy.leaders) {
    out.object().key("name").text(leader.name).key(leader.is_firm ? "owners" : "countries").array();
    for (const std::string& member : leader.members) out.text(member);
    out.end().key(leader.is_firm ? "markup" : "carbon_price");
    out.array().number(leader.range.lower).number(leader.range.upper).end();
    if (leader.damage != 0) out.key("damage").number(leader.damage);
    out.end();
  }
  out.end().key("network");
  if (files.empty()) return out.text(".").end().finish();
  out.object();
  for (const auto& [name, text] : files) out.key(name).text(text);
  return out.end().end().finish();
}

}  // namespace

std::map<std::string, std::string> write_policy_folder(PolicyFile file) {
  FolderTexts files = network_texts(file.network);
  files[std::string(policy_file_name)] = policy_text(file.policy, {});
  return files;
}

std::string write_policy(PolicyFile file) { return policy_text(file.policy, network_texts(file.network)); }

}  // namespace nasp
