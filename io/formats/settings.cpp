#include <algorithm>
#include <array>
#include <functional>

#include "core/base/error.hpp"
#include "io/formats/instance.hpp"
#include "io/formats/scenario_format.hpp"
#include "io/text/field.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// A key of the energy format, and the object of a country that holds it.
struct EnergyKey {
  std::string_view name;
  std::string_view group;
};

constexpr std::array<EnergyKey, 17> energy_keys{{
    {"Alpha", "DemandParam"},
    {"Beta", "DemandParam"},
    {"ImportLimit", "LeaderParam"},
    {"ExportLimit", "LeaderParam"},
    {"PriceLimit", "LeaderParam"},
    {"TaxationType", "LeaderParam"},
    {"TaxRevenue", "LeaderParam"},
    {"ExactRevenue", "LeaderParam"},
    {"WelfareWeight", "LeaderParam"},
    {"TradeAllowed", "LeaderParam"},
    {"Capacities", "Followers"},
    {"LinearCosts", "Followers"},
    {"QuadraticCosts", "Followers"},
    {"EmissionCosts", "Followers"},
    {"TaxCaps", "Followers"},
    {"TransportationCosts", ""},
    {"LineCapacities", ""},
}};

/// What a setting makes of a value, given the file's own.
using Change = std::function<Json(const Json* original, bool is_limit)>;

Change change_of(const Setting& setting) {
  return [&setting](const Json* original, bool is_limit) -> Json {
    if (const auto number = parse_number(setting.value)) return {*number};
    if (const auto truth = parse_truth(setting.value)) return {*truth};
    const auto factor = factor_in(setting.value);
    if (!factor || original == nullptr || original->is_null()) return {nullptr};
    const double number = Field(*original).number();
    // A negative limit means none, and stays so.
    return {is_limit && number < 0 ? number : number * *factor};
  };
}

std::string_view name_in(const Json* json) {
  const auto* text = json != nullptr ? json->as<std::string>() : nullptr;
  return text != nullptr ? trim(*text) : std::string_view();
}

/// The position of a name: of its exact spelling, or else of the only one that differs in letter case.
std::size_t position_of(std::string_view name, const std::vector<std::string_view>& names,
                        const std::string& what) {
  for (const bool exact : {true, false}) {
    const auto matches = [&](std::string_view other) {
      return exact ? other == name : same_letters(other, name);
    };
    const auto count = std::count_if(names.begin(), names.end(), matches);
    if (count > 1) throw InputError("more than one " + what + " is named " + in_quotes(name));
    if (count == 1)
      return static_cast<std::size_t>(std::find_if(names.begin(), names.end(), matches) - names.begin());
  }
  throw InputError("there is no " + what + " " + in_quotes(name) + suggestion(name, names));
}

std::vector<std::string_view> producers_of(const Json& country) {
  const Json* followers = country.find("Followers");
  const Json* list = followers != nullptr ? followers->find("Names") : nullptr;
  std::vector<std::string_view> names;
  if (list == nullptr || list->as<Json::Array>() == nullptr) return names;
  for (const Json& name : *list->as<Json::Array>()) names.push_back(name_in(&name));
  return names;
}

/// What a malformed document lacks is left for its reader to report.
Json::Array* array_at(Json* parent, std::string_view key) {
  Json* found = parent != nullptr ? parent->find(key) : nullptr;
  return found != nullptr ? found->as<Json::Array>() : nullptr;
}

/// Sets a key of one country. `part` is a producer, a country that it exports to, or empty for all of them.
void set_in_country(Json& country, const Json& original, const EnergyKey& key, std::string_view part,
                    const Change& change, const std::vector<std::string_view>& countries) {
  Json* group = key.group.empty() ? &country : country.find(key.group);
  if (group == nullptr || group->as<Json::Object>() == nullptr) return;
  const Json* before = (key.group.empty() ? &original : original.find(key.group))->find(key.name);
  const bool is_limit =
      key.name.ends_with("Limit") || key.name.ends_with("Capacities") || key.name == "TaxCaps";
  const auto member = [&]() -> Json& {
    if (group->find(key.name) == nullptr) group->as<Json::Object>()->push_back({std::string(key.name), {}});
    return *group->find(key.name);
  };
  const bool is_link = key.group.empty();
  if (!is_link && key.group != "Followers") {
    if (!part.empty()) throw InputError(std::string(key.name) + " belongs to a country, not to a producer");
    member() = change(before, is_limit);
    return;
  }
  if (key.name == "LineCapacities" && member().is_null())
    member() = {Json::Array(countries.size(), {nullptr})};
  Json::Array* entries = array_at(group, key.name);
  if (entries == nullptr) return;
  const Json::Array* originals = before != nullptr ? before->as<Json::Array>() : nullptr;
  const auto set = [&](std::size_t at) {
    (*entries)[at] = change(originals != nullptr ? &(*originals)[at] : nullptr, is_limit);
  };
  for (std::size_t at = 0; at < entries->size() && part.empty(); ++at) {
    const Json& entry = (*entries)[at];
    const double cost =
        entry.as<double>() != nullptr ? *entry.as<double>() : parse_number(name_in(&entry)).value_or(0);
    if (key.name != "TransportationCosts" || cost != 0) set(at);
  }
  if (part.empty()) return;
  const std::size_t at = is_link ? position_of(part, countries, "country")
                                 : position_of(part, producers_of(country), "producer");
  if (at < entries->size()) set(at);
}

void set_in_market(Json::Array& countries, const Json::Array& originals, std::string_view path,
                   const Change& change) {
  const std::size_t slash = path.rfind('/');
  const std::string_view last = trim(slash == std::string_view::npos ? path : path.substr(slash + 1));
  const EnergyKey& key =
      energy_keys.at(position_of(last.substr(last.rfind('.') + 1), names_in(energy_keys), "energy key"));
  std::vector<std::string_view> names;
  for (const Json& country : countries) names.push_back(name_in(country.find("Name")));
  // A name may itself hold a slash, so the longest name that fits is the country's.
  const std::string_view place = slash == std::string_view::npos ? "*" : trim(path.substr(0, slash));
  std::size_t end = place.size();
  while (end > place.find('/') &&
         std::find(names.begin(), names.end(), place.substr(0, end)) == names.end()) {
    end = place.rfind('/', end - 1);
  }
  const std::string_view country = trim(place.substr(0, end));
  std::string_view part = trim(place.substr(std::min(end + 1, place.size())));
  if (part == "*" && key.group != "DemandParam" && key.group != "LeaderParam") part = {};
  if (country != "*" ||
      (slash != std::string_view::npos && std::find(names.begin(), names.end(), country) != names.end())) {
    const std::size_t at = position_of(country, names, "country");
    return set_in_country(countries[at], originals[at], key, part, change, names);
  }
  std::vector<std::string_view> all_producers;
  bool fitted = false;
  for (std::size_t at = 0; at < countries.size(); ++at) {
    const std::vector<std::string_view> producers = producers_of(originals[at]);
    all_producers.insert(all_producers.end(), producers.begin(), producers.end());
    const auto is_named = [&](std::string_view name) { return same_letters(name, part); };
    if (key.group == "Followers" && !part.empty() &&
        std::none_of(producers.begin(), producers.end(), is_named))
      continue;
    set_in_country(countries[at], originals[at], key, part, change, names);
    fitted = true;
  }
  if (!fitted && !part.empty())
    throw InputError("no country has a producer " + in_quotes(part) + suggestion(part, all_producers));
}

/// A key that names more goes over one that names less, and one for a country over one for a producer of all.
std::pair<int, bool> narrowness(const Setting& setting) {
  const std::vector<std::string> parts = split(setting.key, '/');
  const auto is_named = [](const std::string& part) { return trim(part) != "*"; };
  return {static_cast<int>(std::count_if(parts.begin(), parts.end(), is_named)), is_named(parts.front())};
}

void set_parameter(Json& document, std::string_view name, const Change& change) {
  Json* found = document.find("parameters");
  Json::Object none;
  Json::Object& parameters =
      found != nullptr && found->as<Json::Object>() != nullptr ? *found->as<Json::Object>() : none;
  Json& value = parameters[position_of(name, names_in(parameters), "parameter")].value;
  value = change(&value, /*is_limit=*/false);
  if (const auto* truth = value.as<bool>()) value = Json{*truth ? 1.0 : 0.0};
}

}  // namespace

Json with_scenario(const Json& original, const Scenario& scenario) {
  Json document = original;
  Scenario ordered = scenario;
  std::erase_if(ordered, [](const Setting& setting) { return is_note(setting.key); });
  std::stable_sort(ordered.begin(), ordered.end(),
                   [](const Setting& a, const Setting& b) { return narrowness(a) < narrowness(b); });
  for (const Setting& setting : ordered) {
    try {
      // Energy keys ignore letter case, so two spellings would set one value twice.
      const auto is_twin = [&](const Setting& other) {
        return &other != &setting && same_letters(other.key, setting.key);
      };
      if (document.find("Countries") != nullptr && std::any_of(ordered.begin(), ordered.end(), is_twin))
        throw InputError("it is given twice");
      if (Json::Array* countries = array_at(&document, "Countries")) {
        set_in_market(*countries, *original.find("Countries")->as<Json::Array>(), setting.key,
                      change_of(setting));
      } else {
        set_parameter(document, setting.key, change_of(setting));
      }
    } catch (const InputError& error) {
      throw InputError("the key " + in_quotes(setting.key) + " does not fit: " + error.what());
    }
  }
  return document;
}

}  // namespace nasp
