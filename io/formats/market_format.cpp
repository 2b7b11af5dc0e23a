#include "io/formats/market_format.hpp"

#include <set>

#include <fmt/format.h>

#include "core/equilibrium/reasons.hpp"
#include "core/model/builder.hpp"
#include "core/prepare/residues.hpp"
#include "io/limits.hpp"
#include "io/text/field.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::size_t most_warnings = 10;

double quantity(const Field& field, const char* advice = "") {
  const double value = field.number();
  if (std::abs(value) > 1e15) field.expected(std::string("a number of at most 1e15 in size") + advice);
  return value;
}

/// A limit that is null, negative or huge means none, unless it is a rounding residue beside `size`.
double limit(const Field& field, double size, Warnings& warnings) {
  if (field.json().is_null() || std::abs(field.number()) >= no_bound) return infinity;
  const double value = quantity(field, "; write null or -1 for no limit");
  if (is_residue(value, size)) {
    warn_of_residue(field.path(), value, warnings);
    return 0;
  }
  if (value < 0 && value != -1 && warnings.size() < most_warnings)
    warnings.push_back(fmt::format("{} is {:g}, which means no limit; write null or -1 if that is meant",
                                   field.path(), value));
  return value < 0 ? infinity : value;
}

/// How large a country's quantities and prices are. With sizes of 0, no limit is a residue.
struct CountrySizes {
  double quantity = 0;
  double price = 0;
};

void check_count(const Field& parent, std::string_view key, std::size_t count, std::string_view array) {
  const auto stated = parent.maybe(key);
  if (stated && stated->number() != static_cast<double>(count)) {
    stated->expected(fmt::format("{}, the number of entries in {}", count, array));
  }
}

std::vector<Producer> read_producers(const Field& followers, const Country& country, CountrySizes sizes,
                                     Warnings& warnings) {
  const double beta = country.beta;
  const bool per_emission = country.scheme == TaxScheme::carbon;
  followers.allow_only(
      {"Names", "Capacities", "LinearCosts", "QuadraticCosts", "EmissionCosts", "TaxCaps", "Labels"});
  constexpr std::string_view column = "an array with one entry for each producer";
  const Field capacities = followers.at("Capacities", column);
  std::vector<Producer> producers(capacities.items().size());
  const auto read = [&](const Field& array, const auto& store) {
    const std::vector<Field> items = array.items();
    if (items.size() != producers.size()) {
      array.fail(
          fmt::format("expected {} entries, as in Capacities, but found {}", producers.size(), items.size()));
    }
    for (std::size_t p = 0; p < items.size(); ++p) store(items[p], producers[p]);
  };
  read(capacities, [&](const Field& item, Producer& producer) {
    producer.capacity = limit(item, sizes.quantity, warnings);
  });
  read(followers.at("LinearCosts", column),
       [](const Field& item, Producer& producer) { producer.linear_cost = quantity(item); });
  read(followers.at("QuadraticCosts", column), [&](const Field& item, Producer& producer) {
    producer.quadratic_cost = quantity(item);
    if (producer.quadratic_cost < -2 * beta)
      item.expected(fmt::format("at least -2 * Beta = {}, for a convex producer", -2 * beta));
  });
  read(followers.at("EmissionCosts", column),
       [](const Field& item, Producer& producer) { producer.emission_cost = quantity(item); });
  read(followers.at("TaxCaps", column), [&](const Field& item, Producer& producer) {
    const double factor = per_emission && producer.emission_cost != 0 ? std::abs(producer.emission_cost) : 1;
    producer.tax_cap = limit(item, sizes.price / factor, warnings);
  });
  for (std::size_t p = 0; p < producers.size(); ++p) producers[p].name = fmt::format("producer_{}", p + 1);
  if (const auto names = followers.maybe("Names")) {
    read(*names, [](const Field& item, Producer& producer) { producer.name = item.name(); });
  }
  if (const auto labels = followers.maybe("Labels")) {
    // They are for the Python package's tables, so only their shape matters here.
    for (const Field& label : labels->members()) {
      static_cast<void>(label.key());  // throws unless it is a name
      read(label, [](const Field& item, const Producer& /*producer*/) {
        if (item.json().as<Json::Array>() != nullptr || item.json().as<Json::Object>() != nullptr)
          item.expected("text, a number, true, false or null");
      });
    }
  }
  return producers;
}

void read_policy(const Field& policy, Country& country, CountrySizes sizes, Warnings& warnings) {
  policy.allow_only({"ImportLimit", "ExportLimit", "PriceLimit", "TaxationType", "TaxRevenue", "ExactRevenue",
                     "WelfareWeight", "TradeAllowed"});
  if (const auto field = policy.maybe("ImportLimit"))
    country.import_limit = limit(*field, sizes.quantity, warnings);
  if (const auto field = policy.maybe("ExportLimit"))
    country.export_limit = limit(*field, sizes.quantity, warnings);
  if (const auto field = policy.maybe("PriceLimit"))
    country.price_limit = limit(*field, sizes.price, warnings);
  if (const auto field = policy.maybe("TaxationType"))
    country.scheme = static_cast<TaxScheme>(field->integer(0, 2));
  if (const auto field = policy.maybe("TaxRevenue")) country.tax_revenue = field->truth();
  if (const auto field = policy.maybe("ExactRevenue")) country.exact_revenue = field->truth();
  if (const auto field = policy.maybe("WelfareWeight")) {
    country.welfare_weight = quantity(*field);
    if (country.welfare_weight < 0) field->expected("a weight of at least 0");
  }
  if (const auto field = policy.maybe("TradeAllowed")) country.trade_allowed = field->truth();
}

std::vector<Field> one_for_each_country(const Field& array, std::size_t countries) {
  std::vector<Field> entries = array.items();
  if (entries.size() != countries) {
    array.fail(
        fmt::format("expected {} entries, one for each country, but found {}", countries, entries.size()));
  }
  return entries;
}

std::vector<Link> read_links(const Field& field, int from, std::size_t countries, double size,
                             Warnings& warnings) {
  const Field transport = field.at("TransportationCosts", "an array with one cost for each country");
  const std::vector<Field> costs = one_for_each_country(transport, countries);
  const auto lines = field.maybe("LineCapacities");
  const std::vector<Field> capacities =
      lines ? one_for_each_country(*lines, countries) : std::vector<Field>();
  std::vector<Link> links;
  for (int to = 0; to < length(costs); ++to) {
    const double cost = costs[to].json().is_null() ? 0 : quantity(costs[to]);
    const double capacity = lines ? limit(capacities[to], size, warnings) : infinity;
    if (cost != 0 && to != from) links.push_back({to, cost, capacity});
  }
  return links;
}

Country read_country(const Field& field, int index, std::size_t countries, Residues residues,
                     Warnings& warnings) {
  field.allow_only({"Name", "nFollowers", "DemandParam", "TransportationCosts", "LineCapacities",
                    "LeaderParam", "Followers"});
  Country country;
  const auto name = field.maybe("Name");
  country.name = name ? name->name() : fmt::format("country_{}", index + 1);
  const Field demand = field.at("DemandParam", "an object with Alpha and Beta");
  demand.allow_only({"Alpha", "Beta"});
  country.alpha = quantity(demand.at("Alpha", "a number, the price at no consumption"));
  const Field beta = demand.at("Beta", "a positive number, the slope of the demand curve");
  country.beta = quantity(beta);
  if (country.beta <= 0) beta.expected("a positive number, as the price must fall with consumption");
  const double price = residues == Residues::cleared ? std::abs(country.alpha) : 0;
  const CountrySizes sizes{price / country.beta, price};
  read_policy(field.at("LeaderParam", "an object with the regulator's limits, which may be empty"), country,
              sizes, warnings);
  country.producers =
      read_producers(field.at("Followers", "an object with the producers' arrays"), country, sizes, warnings);
  check_count(field, "nFollowers", country.producers.size(), "Followers.Capacities");
  country.links = read_links(field, index, countries, sizes.quantity, warnings);
  return country;
}

/// Each producer's objective holds every producer and link of its country. Welfare holds their squares.
void check_size(const EnergyMarket& market, const Field& list) {
  std::vector<std::size_t> sources(market.countries.size());
  for (const Country& country : market.countries) {
    for (const Link& link : country.links) ++sources[link.to];
  }
  std::size_t terms = 0;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    const std::size_t producers = market.countries[i].producers.size();
    terms += (producers + 5) * (producers + sources[i] + 3);
    if (market.countries[i].welfare_weight != 0) terms += (producers + sources[i]) * (producers + sources[i]);
  }
  if (terms > limits::market_terms)
    list.fail(
        fmt::format("the market expands to {} terms, over the limit of {}", terms, limits::market_terms));
}

void warn_of_idle_settings(const EnergyMarket& market, Warnings& warnings) {
  std::vector<bool> is_linked(market.countries.size(), market.countries.size() == 1);
  for (std::size_t i = 0; i < market.countries.size(); ++i) {
    for (const Link& link : market.countries[i].links) is_linked[i] = is_linked[link.to] = true;
  }
  std::vector<std::string> isolated;
  bool overcapped = false;
  for (std::size_t i = 0; i < market.countries.size(); ++i) {
    const Country& country = market.countries[i];
    if (!is_linked[i] && country.trade_allowed) isolated.push_back(country.name);
    const auto differs = [&](const Producer& producer) {
      return producer.tax_cap != country.producers[0].tax_cap && producer.tax_cap < infinity;
    };
    if (country.scheme != TaxScheme::per_producer &&
        std::any_of(country.producers.begin(), country.producers.end(), differs))
      overcapped = true;
  }
  if (!isolated.empty())
    warnings.push_back(
        "nothing can be traded with " + listed(isolated) +
        ", as a transport cost of 0 means no link; give a free link a tiny cost, such as 1e-6");
  if (overcapped)
    warnings.emplace_back(
        "under TaxationType 1 and 2 only the first of a country's TaxCaps counts, so the others that differ "
        "from it have no effect");
}

void warn_of_doubtful_objectives(const EnergyMarket& market, Warnings& warnings) {
  std::vector<std::string> counting_twice;
  std::vector<std::string> falling;
  for (const Country& country : market.countries) {
    if (country.welfare_weight > 0 && (country.exact_revenue || country.tax_revenue))
      counting_twice.push_back(country.name);
    for (const Producer& producer : country.producers) {
      if (producer.quadratic_cost < 0) falling.push_back(country.name + "/" + producer.name);
    }
  }
  if (!counting_twice.empty())
    warnings.push_back(
        "tax revenue counts twice in " + listed(counting_twice) +
        ": the welfare under WelfareWeight already holds it, and ExactRevenue or TaxRevenue adds it again");
  if (!falling.empty())
    warnings.push_back("QuadraticCosts is negative for " + listed(falling) +
                       ", so the marginal cost falls as output rises; check the sign");
}

}  // namespace

EnergyMarket read_market(const Json& document, Warnings& warnings, Residues residues) {
  const Field root(document);
  root.allow_only({"nCountries", "Countries", "Units", "Description", "$schema"});
  const Field list = root.at("Countries", "an array of countries");
  const std::vector<Field> countries = list.items();
  if (countries.empty()) list.fail("expected at least one country");
  check_count(root, "nCountries", countries.size(), "Countries");
  EnergyMarket market;
  std::set<std::string> names;
  for (const Field& field : countries) {
    const Country& country = market.countries.emplace_back(
        read_country(field, length(market.countries), countries.size(), residues, warnings));
    if (!names.insert(country.name).second)
      field.fail("the Name " + in_quotes(country.name) + " is repeated; expected one name for each country");
  }
  check_size(market, list);
  warn_of_idle_settings(market, warnings);
  warn_of_doubtful_objectives(market, warnings);
  if (const auto units = root.maybe("Units")) {
    units->allow_only({"Quantity", "Money"});
    if (const auto unit = units->maybe("Quantity")) market.quantity_unit = unit->name();
    if (const auto unit = units->maybe("Money")) market.money_unit = unit->name();
  }
  return market;
}

std::string producer_labels(const Json& document) {
  JsonWriter out;
  out.array();
  if (document.find("Countries") == nullptr) return out.end().finish();
  const Field root(document);
  const Field countries = root.at("Countries", "an array");
  for (const Field& country : countries.items()) {
    const Field followers = country.at("Followers", "an object");
    const Field capacities = followers.at("Capacities", "an array");
    const auto labels = followers.maybe("Labels");
    const std::vector<Field> columns = labels ? labels->members() : std::vector<Field>();
    std::vector<std::vector<Field>> cells;
    cells.reserve(columns.size());
    for (const Field& column : columns) cells.push_back(column.items());
    for (std::size_t p = 0, count = capacities.items().size(); p < count; ++p) {
      out.object();
      for (std::size_t c = 0; c < columns.size(); ++c) out.key(columns[c].key()).value(cells[c].at(p).json());
      out.end();
    }
  }
  return out.end().finish();
}

std::string write_market(const EnergyMarket& market) {
  JsonWriter out(4);
  // The authors' files write -1 for no limit.
  const auto write_limit = [&](double value) { out.number(std::isinf(value) ? -1 : value); };
  out.object().key("nCountries").integer(length(market.countries));
  if (!market.quantity_unit.empty() && !market.money_unit.empty())
    out.key("Units")
        .object(true)
        .key("Quantity")
        .text(market.quantity_unit)
        .key("Money")
        .text(market.money_unit)
        .end();
  out.key("Countries").array();
  for (const Country& country : market.countries) {
    out.object().key("Name").text(country.name).key("nFollowers").integer(length(country.producers));
    out.key("DemandParam")
        .object(true)
        .key("Alpha")
        .number(country.alpha)
        .key("Beta")
        .number(country.beta)
        .end();
    const auto write_links = [&](const char* key, double Link::*member, double absent) {
      std::vector<double> values(market.countries.size(), absent);
      for (const Link& link : country.links) values[link.to] = link.*member;
      out.key(key).array(true);
      for (const double value : values) write_limit(value);
      out.end();
    };
    write_links("TransportationCosts", &Link::cost, 0);
    const auto is_limited = [](const Link& link) { return link.capacity < infinity; };
    if (std::any_of(country.links.begin(), country.links.end(), is_limited))
      write_links("LineCapacities", &Link::capacity, infinity);
    out.key("LeaderParam").object(true);
    for (const auto& [key, value] :
         {std::pair("ImportLimit", country.import_limit), std::pair("ExportLimit", country.export_limit),
          std::pair("PriceLimit", country.price_limit)}) {
      out.key(key);
      write_limit(value);
    }
    out.key("TaxationType")
        .integer(static_cast<int>(country.scheme))
        .key("TaxRevenue")
        .truth(country.tax_revenue);
    if (country.exact_revenue) out.key("ExactRevenue").truth(true);
    if (country.welfare_weight != 0) out.key("WelfareWeight").number(country.welfare_weight);
    if (!country.trade_allowed) out.key("TradeAllowed").truth(false);
    out.end().key("Followers").object().key("Names").array();
    for (const Producer& producer : country.producers) out.text(producer.name);
    out.end();
    for (const auto& [key, member] :
         {std::pair("Capacities", &Producer::capacity), std::pair("LinearCosts", &Producer::linear_cost),
          std::pair("QuadraticCosts", &Producer::quadratic_cost),
          std::pair("EmissionCosts", &Producer::emission_cost), std::pair("TaxCaps", &Producer::tax_cap)}) {
      out.key(key).array();
      for (const Producer& producer : country.producers) write_limit(producer.*member);
      out.end();
    }
    out.end().end();
  }
  return out.end().end().finish();
}

}  // namespace nasp
