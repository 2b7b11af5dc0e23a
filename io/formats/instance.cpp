#include "io/formats/instance.hpp"

#include "core/base/error.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/market_format.hpp"
#include "io/pypsa/policy_settings.hpp"
#include "io/text/field.hpp"

namespace nasp {
namespace {

Instance read_market_or_game(const Json& document, Warnings& warnings, Residues residues) {
  if (document.find("status") != nullptr && document.find("instance") != nullptr)
    throw InputError("this is a result, where a market or a game is expected");
  if (document.find("Countries") != nullptr || document.find("nCountries") != nullptr) {
    EnergyMarket market = read_market(document, warnings, residues);
    EnergyGame built = energy_game(market);
    return {std::move(built.game), std::move(market), std::move(built.variables)};
  }
  if (document.as<Json::Object>() == nullptr) Field(document).expected("an object");
  if (document.find("format") == nullptr && document.find("players") == nullptr) {
    throw InputError(
        R"(expected an energy market, with the key 'Countries', or a game, with "format": "nasp-game" or "nasp-policy")");
  }
  if (document.find("network") != nullptr && document.find("leaders") != nullptr)
    Field(document).at("format", policy_format).expected(R"("nasp-policy")");
  return {read_game(document, warnings), std::nullopt, {}};
}

}  // namespace

Instance read_instance(const Json& document, const Scenario& scenario, Warnings& warnings,
                       Residues residues) {
  if (is_policy(document)) {
    PolicyFile file = read_policy(document, warnings);
    change_policy(file, scenario);
    return {policy_game(std::move(file.network), file.policy), std::nullopt, {}};
  }
  if (!scenario.empty()) return read_instance(with_scenario(document, scenario), {}, warnings, residues);
  Instance instance = read_market_or_game(document, warnings, residues);
  if (residues == Residues::cleared) clear_residues(instance.game, warnings);
  if (std::any_of(warnings.begin(), warnings.end(), is_residue_warning)) instance.with_residues = document;
  return instance;
}

void require_keys(const Json& document, const Scenario& scenario) {
  if (is_policy(document)) {
    Warnings ignored;
    PolicyFile file = read_policy(document, ignored);
    change_policy(file, scenario);
  } else {
    with_scenario(document, scenario);
  }
}

}  // namespace nasp
