#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "io/formats/instance.hpp"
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

Json value_of(const Setting& setting) {
  if (const auto number = parse_number(setting.value)) return {*number};
  if (const auto truth = parse_truth(setting.value)) return {*truth};
  return {nullptr};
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

/// What a malformed document lacks is left for its reader to report.
Json::Array* array_at(Json* parent, std::string_view key) {
  Json* found = parent != nullptr ? parent->find(key) : nullptr;
  return found != nullptr ? found->as<Json::Array>() : nullptr;
}

/// Sets a key of one country. `part` is a producer, a country that it exports to, or empty for all of them.
void set_in_country(Json& country, const EnergyKey& key, std::string_view part, const Json& value,
                    const std::vector<std::string_view>& countries) {
  Json* group = key.group.empty() ? &country : country.find(key.group);
  if (group == nullptr || group->as<Json::Object>() == nullptr) return;
  const auto member = [&]() -> Json& {
    if (group->find(key.name) == nullptr) group->as<Json::Object>()->push_back({std::string(key.name), {}});
    return *group->find(key.name);
  };
  const bool is_link = key.group.empty();
  if (!is_link && key.group != "Followers") {
    if (!part.empty()) throw InputError(std::string(key.name) + " belongs to a country, not to a producer");
    member() = value;
    return;
  }
  if (key.name == "LineCapacities" && member().is_null())
    member() = {Json::Array(countries.size(), {nullptr})};
  Json::Array* entries = array_at(group, key.name);
  if (entries == nullptr) return;
  if (part.empty()) {
    for (Json& entry : *entries) {
      const double cost =
          entry.as<double>() != nullptr ? *entry.as<double>() : parse_number(name_in(&entry)).value_or(0);
      if (key.name != "TransportationCosts" || cost != 0) entry = value;
    }
    return;
  }
  std::vector<std::string_view> producers;
  if (const Json::Array* names = array_at(group, "Names")) {
    for (const Json& name : *names) producers.push_back(name_in(&name));
  }
  const std::size_t at =
      is_link ? position_of(part, countries, "country") : position_of(part, producers, "producer");
  if (at < entries->size()) (*entries)[at] = value;
}

void set_in_market(Json::Array& countries, std::string_view path, const Json& value) {
  const std::size_t slash = path.rfind('/');
  const std::string_view last = trim(slash == std::string_view::npos ? path : path.substr(slash + 1));
  const EnergyKey& key =
      energy_keys.at(position_of(last.substr(last.rfind('.') + 1), names_in(energy_keys), "energy key"));
  std::vector<std::string_view> names;
  for (const Json& country : countries) names.push_back(name_in(country.find("Name")));
  if (slash == std::string_view::npos) {
    for (Json& country : countries) set_in_country(country, key, {}, value, names);
    return;
  }
  // A name may itself hold a slash, so the longest name that fits is the country's.
  const std::string_view place = trim(path.substr(0, slash));
  std::size_t end = place.size();
  while (end > place.find('/') &&
         std::find(names.begin(), names.end(), place.substr(0, end)) == names.end()) {
    end = place.rfind('/', end - 1);
  }
  Json& country = countries[position_of(trim(place.substr(0, end)), names, "country")];
  set_in_country(country, key, trim(place.substr(std::min(end + 1, place.size()))), value, names);
}

void set_parameter(Json& document, std::string_view name, const Json& value) {
  Json* found = document.find("parameters");
  Json::Object none;
  Json::Object& parameters =
      found != nullptr && found->as<Json::Object>() != nullptr ? *found->as<Json::Object>() : none;
  const auto* truth = value.as<bool>();
  parameters[position_of(name, names_in(parameters), "parameter")].value =
      truth != nullptr ? Json{*truth ? 1.0 : 0.0} : value;
}

}  // namespace

Json with_scenario(Json document, const Scenario& scenario) {
  Scenario ordered = scenario;
  std::erase_if(ordered, [](const Setting& setting) { return is_note(setting.key); });
  std::stable_sort(ordered.begin(), ordered.end(), [](const Setting& a, const Setting& b) {
    return std::count(a.key.begin(), a.key.end(), '/') < std::count(b.key.begin(), b.key.end(), '/');
  });
  for (const Setting& setting : ordered) {
    try {
      // Energy keys ignore letter case, so two spellings would set one value twice.
      const auto is_twin = [&](const Setting& other) {
        return &other != &setting && same_letters(other.key, setting.key);
      };
      if (document.find("Countries") != nullptr && std::any_of(ordered.begin(), ordered.end(), is_twin))
        throw InputError("it is given twice");
      if (Json::Array* countries = array_at(&document, "Countries")) {
        set_in_market(*countries, setting.key, value_of(setting));
      } else {
        set_parameter(document, setting.key, value_of(setting));
      }
    } catch (const InputError& error) {
      throw InputError("the key " + in_quotes(setting.key) + " does not fit: " + error.what());
    }
  }
  return document;
}

}  // namespace nasp
