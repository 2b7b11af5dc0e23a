"""pypsa_networks.py FOLDER: runs where PyPSA is installed. It exports networks, each with a policy file whose carbon
prices are fixed, and with PyPSA's own optimum at those prices in expected.json."""
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

pypsa.options.general.allow_network_requests = False
BUSES = ["north", "east", "south", "west"]
CARBON_PRICES = {"north": 40, "east": 0, "south": 15, "west": 70}
HOURS = 8


def base(draw):
    """Four buses without branches, each a country of its own that can serve its load."""
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-06-01", periods=HOURS, freq="3h"))
    n.snapshot_weightings["objective"] = n.snapshot_weightings["generators"] = draw.uniform(1, 5, HOURS)
    n.snapshot_weightings["stores"] = draw.uniform(1, 3, HOURS)
    n.add("Carrier", ["coal", "gas", "wind", "AC", "DC"], co2_emissions=[0.34, 0.2, 0, 0, 0])
    for bus in BUSES:
        n.add("Bus", bus, v_nom=380, country=bus)
        n.add("Load", bus, bus=bus, p_set=draw.uniform(2000, 6000, HOURS))
        n.add("Load", f"{bus} industry", bus=bus, p_set=draw.uniform(100, 500))
        n.add("Generator", f"{bus} wind", bus=bus, carrier="wind", p_nom=5000, p_max_pu=draw.uniform(0, 1, HOURS))
        n.add("Generator", f"{bus} coal", bus=bus, carrier="coal", p_nom=draw.uniform(1500, 3000), p_min_pu=0.1,
              marginal_cost=draw.uniform(20, 35), efficiency=draw.uniform(0.3, 0.45))
        n.add("Generator", f"{bus} gas", bus=bus, carrier="gas", p_nom=7000, marginal_cost=draw.uniform(50, 90, HOURS),
              efficiency=draw.uniform(0.4, 0.6, HOURS))
    return n


def ring(n, component, **attributes):
    n.add(component, [f"{bus} out" for bus in BUSES], bus0=BUSES, bus1=np.roll(BUSES, 1), **attributes)


def links(n, draw):
    ring(n, "Link", p_nom=draw.uniform(300, 900, 4), p_min_pu=[-1, -0.5, 0, 0], marginal_cost=[0, 0, 2, 1])
    n.add("Link", "lossy", bus0="east", bus1="west", p_nom=800, p_min_pu=-0.3, efficiency=draw.uniform(0.8, 1, HOURS),
          p_max_pu=draw.uniform(0.5, 1, HOURS))
    n.add("Link", "planned", bus0="east", bus1="north", p_nom=5000, active=False)
    n.add("Generator", "sink", bus="west", sign=-0.5, p_nom=600, marginal_cost=-45)


def lines(n, draw):
    n.buses.loc["south", "v_nom"] = 220
    ring(n, "Line", x=draw.uniform(5, 40, 4), r=1, s_nom=draw.uniform(400, 1200, 4))
    n.add("Line", "across", bus0="north", bus1="south", x=20, s_nom=900, s_max_pu=draw.uniform(0.5, 1, HOURS))
    n.add("Line", "beside", bus0="south", bus1="north", x=12, s_nom=700)


def direct_current(n, draw):
    n.buses["carrier"] = "DC"
    ring(n, "Line", x=draw.uniform(5, 40, 4), r=draw.uniform(1, 9, 4), s_nom=draw.uniform(400, 1200, 4))


def line_types(n, draw):
    n.add("LineType", "own", x_per_length=0.4, r_per_length=0.05)
    ring(n, "Line", type=["Al/St 240/40 4-bundle 380.0", "own", "490-AL1/64-ST1A 380.0", "HTLS 4-bundle 380.0"],
         length=draw.uniform(50, 200, 4), num_parallel=[1, 2, 1.5, 1], s_nom=draw.uniform(400, 1200, 4))


def transformers(n, draw):
    ring(n, "Line", x=draw.uniform(5, 40, 4), s_nom=draw.uniform(800, 1500, 4))
    n.add("Transformer", "plain", bus0="north", bus1="south", x=0.1, r=0.01, b=0.01, s_nom=500, tap_ratio=1.2,
          phase_shift=10, s_max_pu=draw.uniform(0.6, 1, HOURS))
    n.add("Transformer", "standard", bus0="east", bus1="west", type="160 MVA 380/110 kV", tap_position=5,
          num_parallel=2)
    n.add("TransformerType", "own", s_nom=400, vsc=15, vscr=4, tap_neutral=1, tap_step=3)
    n.add("Transformer", "own", bus0="west", bus1="east", type="own", tap_position=-3)


def storage_units(n, draw):
    ring(n, "Link", p_nom=300, p_min_pu=-1)
    n.add("StorageUnit", "pumped", bus="north", p_nom=900, max_hours=4, efficiency_store=0.9, p_min_pu=-0.7,
          efficiency_dispatch=draw.uniform(0.8, 0.95, HOURS), standing_loss=0.02, cyclic_state_of_charge=True,
          state_of_charge_initial=500, marginal_cost=1.5)
    n.add("StorageUnit", "dam", bus="west", p_nom=600, max_hours=3, p_min_pu=0, inflow=draw.uniform(0, 1600, HOURS),
          spill_cost=2, state_of_charge_initial=1000, standing_loss=draw.uniform(0, 0.05, HOURS),
          marginal_cost_storage=0.3, p_max_pu=draw.uniform(0.6, 1, HOURS))


def stores(n, draw):
    n.add("Bus", "hydrogen", country="east")
    n.add("Link", "electrolysis", bus0="east", bus1="hydrogen", p_nom=900, efficiency=0.8)
    n.add("Link", "turbine", bus0="hydrogen", bus1="west", p_nom=700, efficiency=0.7)
    n.add("Store", "cavern", bus="hydrogen", e_nom=4000, e_cyclic=True, e_min_pu=0.1, standing_loss=0.01)
    n.add("Store", "tank", bus="south", e_nom=2500, e_initial=1500, e_max_pu=draw.uniform(0.6, 1, HOURS),
          marginal_cost=draw.uniform(0, 3, HOURS), marginal_cost_storage=0.2, standing_loss=0.03)
    n.add("Store", "half", bus="north", e_nom=3000, e_initial=2000, sign=0.5)


def quadratic_costs(n, draw):
    n.generators["marginal_cost_quadratic"] = draw.uniform(0.001, 0.004, len(n.generators))
    ring(n, "Link", p_nom=900, p_min_pu=-1, marginal_cost_quadratic=0.01)
    n.add("StorageUnit", "battery", bus="north", p_nom=500, state_of_charge_initial=400, marginal_cost_quadratic=0.02)
    n.add("Store", "tank", bus="south", e_nom=2000, e_initial=500, marginal_cost_quadratic=0.01)


def optimized(n, draw):
    """Each capacity ends at a bound, since one that only just suffices leaves the prices open."""
    ring(n, "Line", x=draw.uniform(5, 40, 4), s_nom_extendable=True, s_nom_min=draw.uniform(400, 1200, 4),
         capital_cost=1e5)
    n.add("Generator", "new wind", bus="west", carrier="wind", p_nom_extendable=True, capital_cost=400, p_nom_max=1234,
          p_max_pu=draw.uniform(0.3, 1, HOURS))
    n.add("Link", "unbuilt", bus0="east", bus1="west", p_nom=500, p_nom_extendable=True, capital_cost=1e6)
    n.add("Store", "tank", bus="south", e_nom_extendable=True, e_nom_max=789, capital_cost=1, e_cyclic=True)
    n.optimize(solver_name="highs")


def export(n, folder):
    n.export_to_csv_folder(folder)
    leaders = [{"name": bus, "countries": [bus], "carbon_price": [price] * 2} for bus, price in CARBON_PRICES.items()]
    (folder / "policy.json").write_text(json.dumps({
        "format": "nasp-policy", "version": 1, "network": ".", "offer_rise": 0.001,
        "demand": {"reference_price": 60, "lost_load": 3000}, "leaders": leaders}))

    n.optimize.fix_optimal_capacities()
    rates = n.generators.carrier.map(n.carriers.co2_emissions).fillna(0) / n.get_switchable_as_dense(
        "Generator", "efficiency")
    taxes = rates * n.generators.bus.map(CARBON_PRICES)
    n.generators_t["marginal_cost"] = n.get_switchable_as_dense("Generator", "marginal_cost") + taxes
    assert n.optimize(solver_name="highs") == ("ok", "optimal")
    weights, output = n.snapshot_weightings["objective"], n.generators_t["p"]
    (folder / "expected.json").write_text(json.dumps({
        "cost": n.objective - (weights @ (taxes * output)).sum(), "tonnes": (weights @ (rates * output)).sum(),
        "prices": n.buses_t["marginal_price"][BUSES].to_dict("list")}))


if __name__ == "__main__":
    for seed, extend in enumerate([links, lines, direct_current, line_types, transformers, storage_units, stores,
                                   quadratic_costs, optimized]):
        generator = np.random.default_rng(seed)
        network = base(generator)
        extend(network, generator)
        export(network, Path(sys.argv[1], extend.__name__))
