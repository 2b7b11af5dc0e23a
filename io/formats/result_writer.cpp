#include "io/formats/policy_results.hpp"
#include "io/formats/result_format.hpp"
#include "io/names.hpp"
#include "io/text/json_writer.hpp"

namespace nasp {
namespace {

void write_values(const std::vector<std::string>& names, std::span<const double> values, JsonWriter& out) {
  out.object();
  for (std::size_t v = 0; v < values.size(); ++v) out.key(names.at(v)).number(values[v]);
  out.end();
}

void write_player(const Result& result, std::size_t index, JsonWriter& out) {
  const PlayerResult& player = result.players[index];
  out.object().key("name").text(player.name);
  if (!player.support.empty())
    out.key("objective").number(player.objective).key("regret").number(player.regret);
  out.key("polyhedra").integer(player.polyhedra);
  if (!player.support.empty()) {
    write_values(player.variables, player.mean, out.key("mean"));
    if (!player.definitions.empty()) {
      out.key("definitions").object();
      for (const auto& [name, mean] : player.definitions) out.key(name).number(mean);
      out.end();
    }
    out.key("support").array();
    for (const SupportPoint& point : player.support) {
      write_values(player.variables, point.values,
                   out.object().key("probability").number(point.probability).key("values"));
      out.end();
    }
    out.end();
  }
  if (!result.policy.empty()) write_policy_keys(result.policy, index, out);
  out.end();
}

void write_responses(const Result& result, JsonWriter& out) {
  out.key("responses").array();
  for (const CommonResponse& response : result.responses) {
    out.object().key("strategies").array();
    for (const int strategy : response.strategies) out.integer(strategy);
    write_values(result.common_variables, response.values, out.end().key("values"));
    out.end();
  }
  out.end();
}

void write_country(const CountryOutcome& country, JsonWriter& out) {
  out.object().key("name").text(country.name);
  for (const auto& [key, member] : country_figures) {
    // Any other figure is infinite only if a run was stored without it.
    if (!std::isinf(country.*member) || member == &CountryOutcome::price_limit)
      out.key(key).number(country.*member);
  }
  out.key("producers").array();
  for (const ProducerOutcome& producer : country.producers) {
    out.object().key("name").text(producer.name);
    for (const auto& [key, member] : producer_figures) out.key(key).number(producer.*member);
    out.end();
  }
  out.end().key("flows").array();
  for (const Flow& flow : country.flows)
    out.object().key("from").text(flow.from).key("amount").number(flow.amount).end();
  out.end().end();
}

void write_evidence(const Result& result, JsonWriter& out) {
  const Certificate& certificate = result.certificate;
  out.key("certificate")
      .object()
      .key("passed")
      .truth(certificate.passed)
      .key("method")
      .text(certificate.method);
  // A result that was stored before format 7 has neither.
  if (!result.methods.empty()) out.key("independent").truth(certificate.independent);
  if (result.status == Status::equilibrium) {
    out.key("constraint_error")
        .number(certificate.constraint_error)
        .key("follower_error")
        .number(certificate.follower_error);
    out.key("market_error").number(certificate.market_error).key("regret").number(certificate.regret);
    out.key("tolerance").number(certificate.tolerance).end();
    return;
  }
  const Proof& proof = result.proof;
  out.end().key("proof").object().key("kind").text(name_of(proof.kind));
  if (proof.player >= 0) out.key("player").integer(proof.player);
  if (proof.kind == ProofKind::imbalance) {
    out.key("gap").number(proof.gap).key("weights").array();
    for (const double weight : proof.weights) out.number(weight);
    out.end();
  }
  out.end();
}

}  // namespace

std::string write_result(const Record& record) {
  const Result& result = record.result;
  JsonWriter out;
  out.object().key("instance").text(record.instance).key("scenario").object();
  for (const Setting& setting : record.scenario) {
    out.key(setting.key);
    is_note(setting.key) ? out.text(setting.value) : out.literal(setting.value);
  }
  out.end().key("status").text(name_of(result.status));
  if (result.status != Status::equilibrium) out.key("reason").text(result.reason);
  out.key("pure").truth(result.pure && result.status == Status::equilibrium);
  if (result.limit) out.key("limit").truth(true);
  out.key("seconds").number(result.seconds).key("iterations").integer(length(result.rounds));
  if (!result.methods.empty()) {
    out.key("methods").array();
    for (const std::string& method : result.methods) out.text(method);
    out.end();
  }
  if (result.has_strategies()) out.key("total_objective").number(result.total());
  if (result.has_strategies() && std::isfinite(result.gap)) out.key("gap").number(result.gap);
  if (std::isfinite(result.epsilon)) out.key("epsilon").number(result.epsilon);
  out.key("prices").object();
  for (const Price& price : result.prices) out.key(price.name).number(price.value);
  out.end().key("players").array();
  for (std::size_t i = 0; i < result.players.size(); ++i) write_player(result, i, out);
  out.end();
  if (!result.policy.empty()) write_policy_keys(result, out);
  if (!record.ranges.empty()) {
    out.key("ranges").object();
    for (const auto& [name, values] : record.ranges)
      out.key(name).array().number(values.lower).number(values.upper).end();
    out.end();
  }
  if (!result.responses.empty()) write_responses(result, out);
  if (!record.countries.empty()) {
    out.key("countries").array();
    for (const CountryOutcome& country : record.countries) write_country(country, out);
    out.end();
  }
  if (!record.units.empty()) {
    out.key("units").object();
    for (const Setting& unit : record.units) out.key(unit.key).text(unit.value);
    out.end();
  }
  if (result.decided()) write_evidence(result, out);
  if (!record.warnings.empty()) {
    out.key("warnings").array();
    for (const std::string& warning : record.warnings) out.text(warning);
    out.end();
  }
  return out.end().finish();
}

}  // namespace nasp
