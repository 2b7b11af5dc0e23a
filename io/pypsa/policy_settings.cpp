#include "io/pypsa/policy_settings.hpp"

#include <map>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/energy/attributes.hpp"
#include "io/formats/scenario_format.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

/// An attribute that a key can set, with the texts by which a key can select its component.
struct Settable {
  const Attribute* attribute;
  const ComponentView* view;

  [[nodiscard]] std::string_view text(std::string_view column) const {
    if (same_letters(column, "name")) return view->component->name;
    for (const Attribute& other : view->attributes) {
      if (other.as<std::string>() != nullptr && same_letters(other.name, column))
        return *other.as<std::string>();
    }
    return {};
  }
};

using Settables = std::vector<Settable>;

/// Those with this text in a column: in its exact spelling, or else in any letter case.
Settables with_text(const Settables& all, std::string_view column, std::string_view text) {
  Settables found;
  for (const bool exact : {true, false}) {
    std::copy_if(all.begin(), all.end(), std::back_inserter(found), [&](const Settable& one) {
      return !text.empty() && (exact ? one.text(column) == text : same_letters(one.text(column), text));
    });
    if (!found.empty()) break;
  }
  return found;
}

/// How much a key names. One that names more goes over one that names less.
enum class Naming : std::uint8_t { attribute, list, group, component };

/// Keeps those that a name, a carrier or COLUMN:TEXT selects.
Naming narrow_to(Settables& all, std::string_view selector) {
  Settables named = with_text(all, "name", selector);
  Settables grouped = with_text(all, "carrier", selector);
  const auto is_same = [](const Settable& a, const Settable& b) { return a.attribute == b.attribute; };
  if (!named.empty() && !grouped.empty() && !std::ranges::equal(named, grouped, is_same)) {
    throw InputError(fmt::format("{0} is both a name and a carrier; write name:{1} or carrier:{1}",
                                 in_quotes(selector), selector));
  }
  if (const std::size_t colon = selector.find(':');
      named.empty() && grouped.empty() && colon < selector.size()) {
    const std::string_view column = trim(selector.substr(0, colon));
    (same_letters(column, "name") ? named : grouped) =
        with_text(all, column, trim(selector.substr(colon + 1)));
  }
  if (named.empty() && grouped.empty()) {
    std::vector<std::string_view> known;
    for (const Settable& one : all) known.insert(known.end(), {one.text("name"), one.text("carrier")});
    throw InputError(fmt::format("nothing with the attribute {} has the name or the carrier {}{}",
                                 all.front().attribute->name, in_quotes(selector),
                                 suggestion(selector, known)));
  }
  const Naming naming = named.empty() ? Naming::group : Naming::component;
  all = std::move(naming == Naming::group ? grouped : named);
  return naming;
}

void set_attribute(const Attribute& attribute, const std::string& value) {
  const std::optional<double> number = parse_number(value);
  if (auto* flag = attribute.as<bool>()) {
    if (!parse_truth(value) && number != 0.0 && number != 1.0) throw InputError("expected true or false");
    *flag = parse_truth(value).value_or(number == 1.0);
  } else if (const auto factor = factor_in(value)) {
    for (double& entry : attribute.numbers()) entry = std::isinf(entry) ? entry : entry * *factor;
  } else if (!number && (value != "null" || attribute.admits != Admits::limit)) {
    throw InputError("expected a number or a factor such as x1.1, but found " + value);
  } else if (auto* series = attribute.as<TimeSeries>()) {
    *series = number.value_or(infinity);
  } else {
    *attribute.as<double>() = number.value_or(infinity);
  }
}

/// The policy's numbers as two more lists beside the network's.
class PolicyChanger {
 public:
  explicit PolicyChanger(PolicyFile& file)
      : policy_(file.policy),
        elasticity_(policy_.elasticity.value_or(infinity)),
        lost_load_(policy_.lost_load.value_or(infinity)),
        names_(policy_.leaders.size() + 1),
        lists_(lists_of(file.network)) {
    ComponentList leaders{"leaders", {}};
    leaders.views.reserve(policy_.leaders.size());
    for (NetworkPolicy::Leader& leader : policy_.leaders) {
      Network::Component& named = names_[leaders.views.size()];
      named.name = leader.name;
      const std::string_view both = leader.is_firm ? "markup" : "carbon_price";
      leaders.views.push_back({&named,
                               {{"damage", &leader.damage},
                                {both, &leader.range.lower},
                                {both, &leader.range.upper},
                                {leader.is_firm ? "markup_min" : "carbon_price_min", &leader.range.lower},
                                {leader.is_firm ? "markup_max" : "carbon_price_max", &leader.range.upper}}});
    }
    lists_.push_back(std::move(leaders));
    lists_.push_back({"demand",
                      {{&names_.back(),
                        {{"reference_price", &policy_.reference_price},
                         {"elasticity", &elasticity_, Admits::limit},
                         {"lost_load", &lost_load_, Admits::limit},
                         {"offer_rise", &policy_.offer_rise}}}}});
  }

  /// A key is [LIST/][SELECTOR/]ATTRIBUTE, and a selector may itself hold slashes.
  void add(const Setting& setting) {
    const std::string_view key = setting.key;
    const std::size_t slash = key.rfind('/');
    std::string_view selector = slash < key.size() ? key.substr(0, slash) : "";
    const std::string_view first = trim(selector.substr(0, selector.find('/')));
    const bool has_list = std::any_of(lists_.begin(), lists_.end(), [&](const ComponentList& list) {
      return same_letters(list.name, first);
    });
    if (has_list) selector.remove_prefix(std::min(selector.find('/'), selector.size() - 1) + 1);
    Settables found = with_attribute(has_list ? first : "", trim(key.substr(slash + 1)));
    Naming naming = has_list ? Naming::list : Naming::attribute;
    if (selector = trim(selector); !selector.empty() && selector != "*") naming = narrow_to(found, selector);
    for (const Settable& one : found) {
      const std::string_view name = one.attribute->name;
      const Change change{
          {naming, name.ends_with("_min") || name.ends_with("_max")}, one.attribute, &setting};
      const auto [earlier, is_new] = changes_.emplace(one.attribute->place, change);
      if (!is_new && earlier->second.rank == change.rank)
        throw InputError("it sets the same number as " + in_quotes(earlier->second.setting->key));
      if (earlier->second.rank < change.rank) earlier->second = change;
    }
  }

  void apply() {
    for (const auto& [place, change] : changes_) {
      try {
        set_attribute(*change.attribute, change.setting->value);
      } catch (const InputError& error) {
        throw InputError("the key " + in_quotes(change.setting->key) + ": " + error.what());
      }
    }
    // A number for one kind of demand replaces the file's other kind.
    if (std::isfinite(elasticity_) && std::isfinite(lost_load_)) {
      if (!changes_.contains(&elasticity_)) elasticity_ = infinity;
      if (!changes_.contains(&lost_load_) && changes_.contains(&elasticity_)) lost_load_ = infinity;
    }
    policy_.elasticity = std::isinf(elasticity_) ? std::nullopt : std::optional(elasticity_);
    policy_.lost_load = std::isinf(lost_load_) ? std::nullopt : std::optional(lost_load_);
  }

 private:
  struct Change {
    std::pair<Naming, bool> rank;  ///< One end of a range goes over both.
    const Attribute* attribute;
    const Setting* setting;
  };

  /// In one list, or in all.
  [[nodiscard]] Settables with_attribute(std::string_view only, std::string_view name) const {
    Settables found;
    std::vector<std::string_view> known;
    for (const ComponentList& list : lists_) {
      if (!only.empty() && !same_letters(list.name, only)) continue;
      if (!only.empty() && list.views.empty())
        throw InputError("the network has no " + std::string(list.name));
      for (const ComponentView& view : list.views) {
        for (const Attribute& attribute : view.attributes) {
          if (attribute.as<std::string>() != nullptr) continue;
          if (same_letters(attribute.name, name)) found.push_back({&attribute, &view});
          if (&view == &list.views.front() || &view == &list.views.back()) known.push_back(attribute.name);
        }
      }
    }
    if (found.empty()) throw InputError("there is no attribute " + in_quotes(name) + suggestion(name, known));
    return found;
  }

  NetworkPolicy& policy_;
  double elasticity_;  ///< Like the next, infinite if there is none.
  double lost_load_;
  std::vector<Network::Component> names_;
  std::vector<ComponentList> lists_;
  std::map<decltype(Attribute::place), Change> changes_;
};

}  // namespace

void change_policy(PolicyFile& file, const Scenario& scenario) {
  if (scenario.empty()) return;
  PolicyChanger changer(file);
  for (const Setting& setting : scenario) {
    try {
      if (!is_note(setting.key)) changer.add(setting);
    } catch (const InputError& error) {
      throw InputError("the key " + in_quotes(setting.key) + " does not fit: " + error.what());
    }
  }
  changer.apply();
}

}  // namespace nasp
