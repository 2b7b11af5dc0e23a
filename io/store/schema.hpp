#pragma once

#include <array>
#include <string_view>

#include "core/equilibrium/state.hpp"
#include "core/model/system.hpp"
#include "io/record.hpp"
#include "io/store/run_header.hpp"

// The named fields of everything that is stored in HDF5 or sent between ranks. `fields(visit, x)` calls
// visit(name, member) for each. The names are paths in stored runs: changing them takes a new format version.

namespace nasp {

template <class T>
inline constexpr bool is_vector = false;
template <class T>
inline constexpr bool is_vector<std::vector<T>> = true;

// clang-format off
void fields(auto& f, Interval& x) { f("lower", x.lower); f("upper", x.upper); }
void fields(auto& f, Term& x) { f("column", x.index); f("coefficient", x.coefficient); }
void fields(auto& f, Slack& x) { f("index", x.index); f("is_row", x.is_row); f("to_upper", x.to_upper); }
void fields(auto& f, Pair& x) { f("slack", x.first); f("multiplier", x.second); }
void fields(auto& f, Lpcc& x) {
  Polyhedron& lp = x.relaxation;
  f("columns", lp.columns); f("rows", lp.rows); f("row_ends", lp.row_ends); f("entries", lp.entries); f("pairs", x.pairs);
}
void fields(auto& f, KktSystem& x) {
  fields(f, x.problem); f("primal", x.primal); f("column_of", x.column_of); f("units", x.units); f("origins", x.origins);
}
void fields(auto& f, Piece& x) {
  f("player", x.player); f("kind", x.kind); f("polyhedron", x.polyhedron); f("values", x.values);
}

void fields(auto& f, Setting& x) { f("key", x.key); f("value", x.value); }
void fields(auto& f, Price& x) { f("name", x.name); f("value", x.value); }
void fields(auto& f, SupportPoint& x) { f("probability", x.probability); f("values", x.values); }
void fields(auto& f, PlayerResult& x) {
  f("name", x.name); f("objective", x.objective); f("regret", x.regret); f("polyhedra", x.polyhedra);
  f("variables", x.variables); f("mean", x.mean); f("support", x.support);
}
void fields(auto& f, CommonResponse& x) { f("strategies", x.strategies); f("values", x.values); }
void fields(auto& f, Proof& x) { f("kind", x.kind); f("player", x.player); f("weights", x.weights); f("gap", x.gap); }
void fields(auto& f, Certificate& x) {
  f("passed", x.passed); f("method", x.method); f("constraint_error", x.constraint_error);
  f("follower_error", x.follower_error); f("market_error", x.market_error); f("regret", x.regret);
  f("tolerance", x.tolerance); f("independent", x.independent);
}
void fields(auto& f, Round& x) { f("polyhedra", x.polyhedra); f("regret", x.regret); }
void fields(auto& f, Flow& x) { f("from", x.from); f("amount", x.amount); }
void fields(auto& f, ProducerOutcome& x) {
  f("name", x.name);
  for (const auto& [name, member] : producer_figures) f(name, x.*member);
}
void fields(auto& f, CountryOutcome& x) {
  f("name", x.name);
  for (const auto& [name, member] : country_figures) f(name, x.*member);
  f("producers", x.producers); f("flows", x.flows);
}
void fields(auto& f, Account& x) {
  f("objective", x.objective); f("tonnes", x.tonnes); f("mean_price", x.mean_price); f("energy", x.energy);
}
void fields(auto& f, PolicyOutcome& x) { f("players", x.players); f("tonnes", x.tonnes); f("energy", x.energy); }
void fields(auto& f, Prospect& x) { f("values", x.values); f("payoffs", x.payoffs); f("flat", x.flat); f("leakage", x.leakage); }
void fields(auto& f, PolicyResult& x) {
  f("turnover", x.turnover); f("carriers", x.carriers); f("played", x.played); f("no_policy", x.no_policy);
  f("cooperative", x.cooperative); f("cooperative_price", x.cooperative_price); f("prospects", x.prospects);
}
void fields(auto& f, EquilibriumRange& x) { f("name", x.name); fields(f, x.values); }
void fields(auto& f, Record& x) {
  Result& r = x.result;
  f("index", x.index); f("input", x.input); f("instance", x.instance); f("scenario", x.scenario);
  f("time_limit", x.time_limit); f("status", r.status); f("reason", r.reason); f("pure", r.pure); f("limit", r.limit);
  f("seconds", r.seconds); f("prices", r.prices); f("players", r.players); f("proof", r.proof);
  f("certificate", r.certificate); f("rounds", r.rounds); f("countries", x.countries); f("warnings", x.warnings);
  f("systems", x.systems); f("pieces", x.pieces); f("gap", r.gap); f("units", x.units); f("methods", r.methods);
  f("common_variables", r.common_variables); f("responses", r.responses); f("epsilon", r.epsilon);
  f("policy", r.policy); f("ranges", x.ranges);
}

void fields(auto& f, RunOptions& x) {
  SolveOptions& s = x.solver;
  f("algorithm", s.algorithm); f("restricted", s.restricted); f("extend", s.extend); f("extend_count", s.extend_count);
  f("pure", s.pure); f("select", s.selection); f("criterion", x.criterion); f("tolerance", s.tolerance);
  f("seed", s.seed); f("time_limit", s.time_limit); f("memory_limit", s.memory_limit); f("hulls", x.hulls);
  f("turnover_tolerance", s.turnover_tolerance); f("ranges", x.ranges);
}
void fields(auto& f, Axis& x) { f("key", x.key); f("values", x.values); }
void fields(auto& f, InputFile& x) {
  f("path", x.path); f("fingerprint", x.fingerprint); f("problem", x.problem); f("warnings", x.warnings);
  f("is_policy_game", x.is_policy_game);
}
void fields(auto& f, RunHeader& x) {
  f("options", x.options); f("inputs", x.inputs); f("vary", x.axes); f("table", x.table.columns);
}

void fields(auto& f, Limit& x) { f("column", x.column); fields(f, x.range); }
void fields(auto& f, Halfspace& x) { f("terms", x.terms); f("constant", x.constant); f("is_strict", x.is_strict); }
void fields(auto& f, Node& x) {
  f("encoding", x.encoding); f("bound", x.bound); f("limits", x.limits); f("faces", x.faces); f("cuts", x.cuts);
}
void fields(auto& f, Solution& x) { f("encoding", x.encoding); f("point", x.point); f("ray", x.ray); }
void fields(auto& f, Leaf& x) { f("encoding", x.encoding); f("closure", x.closure); }
void fields(auto& f, Arc& x) {
  f("from", x.from); f("to", x.to); f("origin", x.origin); f("value", x.value); f("slope", x.slope); f("bend", x.bend);
  f("source", x.source);
}
void fields(auto& f, Segment& x) { f("encoding", x.encoding); f("start", x.start); f("end", x.end); }
void fields(auto& f, Ledger& x) {
  f("balance", x.balance); f("subject", x.subject); f("reliefs", x.reliefs); f("least", x.least); f("floor", x.floor);
}
void fields(auto& f, KnownReply& x) { f("follower", x.follower); f("values", x.values); f("is_best", x.is_best); }
void fields(auto& f, Search& x) {
  f("open", x.open); f("cutoff", x.cutoff); f("solutions", x.solutions); f("leaves", x.leaves); f("nodes", x.nodes);
  f("ledger", x.ledger); f("curve", x.curve); f("segments", x.segments); f("seen", x.seen); f("replies", x.replies);
}
void fields(auto& f, Profile& x) { f("means", x.means); f("prices", x.prices); }
void fields(auto& f, Share& x) { f("weight", x.weight); f("amount", x.amount); f("polyhedron", x.polyhedron); }
void fields(auto& f, Mixture& x) { f("shares", x.shares); f("profile", x.profile); }
void fields(auto& f, KnownBound& x) { f("cost", x.cost); f("least", x.least); f("ledger", x.ledger); }
void fields(auto& f, JournalEntry& x) { f("key", x.key); f("search", x.search); f("parts", x.parts); }
void fields(auto& f, Attempt& x) {
  Approximation& a = x.approximation;
  f("careful", x.careful); f("stage", x.stage); f("pieces", a.pieces); f("complete", a.complete);
  f("listings", a.listings); f("extensions", a.extensions); f("bounds", a.bounds); f("clears", a.clears);
  f("basis_columns", a.basis.columns); f("basis_rows", a.basis.rows); f("last", a.last); f("price_steps", a.price_steps);
  f("mixture", x.finding.mixture); f("proof", x.finding.proof); f("journal", x.journal.entries); f("polyhedra", x.polyhedra);
  f("candidate", x.candidate); f("candidate_regrets", x.candidate_regrets); f("candidate_regret", x.candidate_regret);
  f("rounds", x.rounds); f("nodes", x.journal.nodes); f("methods", x.methods); f("replies", x.journal.replies);
}
void fields(auto& f, Standing& x) {
  f("strategies", x.strategies); f("responses", x.responses); f("regrets", x.regrets); f("regret", x.regret);
}
void fields(auto& f, Sample& x) { fields(f, x.point); f("idle", x.idle); }
void fields(auto& f, Rivalry& x) {
  f("method", x.method); f("round", x.round); f("samples", x.samples); f("found", x.found); f("best", x.best);
  f("corrections", x.corrections); f("corrected_at", x.corrected_at);
}
void fields(auto& f, SolveState& x) {
  fields(f, static_cast<Attempt&>(x)); f("recheck", x.recheck); f("seconds", x.seconds);
  f("finds_far_limits", x.finds_far_limits); f("drops_far_limits", x.drops_far_limits);
  f("screens_sizes", x.screens_sizes); f("rivalry", x.rivalry);
}
// clang-format on

/// Parts of the paths of the datasets that older formats lack, each with the first format that has it.
/// There a list reads as empty, a real number as infinite, and any other as 0.
inline constexpr std::array<std::pair<std::string_view, int>, 34> later_datasets{{
    {"results/systems/origins/count", 2},
    {"results/gap", 3},
    {"results/countries/consumer_surplus", 3},
    {"results/countries/production_cost", 3},
    {"/journal/parts/count", 3},
    {"results/units/count", 4},
    {"/open/limits/count", 4},
    {"/open/faces/count", 4},
    {"_far_limits", 5},
    {"/certificate/independent", 7},
    {"/methods/count", 7},
    {"/screens_sizes", 7},
    {"/ledger/balance", 7},
    {"/ledger/subject", 7},
    {"/ledger/reliefs", 7},
    {"/ledger/least", 7},
    {"/ledger/floor/count", 8},
    {"/curve/count", 8},
    {"/segments/count", 8},
    {"results/common_variables/count", 9},
    {"results/responses/count", 9},
    {"results/epsilon", 9},
    {"/open/cuts/count", 9},
    {"/seen/count", 9},
    {"/rivalry/", 9},
    {"results/policy/", 10},
    {"results/ranges/count", 10},
    {"results/countries/carbon_tax", 10},
    {"/options/turnover_tolerance", 10},
    {"/options/ranges", 10},
    {"/inputs/is_policy_game", 10},
    {"/rivalry/corrections", 10},
    {"/rivalry/corrected_at/count", 10},
    {"/replies/count", 11},
}};

}  // namespace nasp
