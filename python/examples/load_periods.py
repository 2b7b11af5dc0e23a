"""Four countries on a chain of lines. Each sets one carbon tax for a whole day, and trades in each hour.

The figures are invented. Quantities are in GW, and prices in euros a MWh. It writes load_periods.svg.
"""
import argparse

import numpy
import pandas

import nasp

PLANTS = pandas.DataFrame(
    [("North", "hydro", 14, 8, 0), ("North", "gas", 6, 70, 0.4), ("East", "coal", 16, 35, 0.9),
     ("East", "gas", 8, 65, 0.4), ("South", "solar", 7, 2, 0), ("South", "gas", 14, 68, 0.4),
     ("West", "wind", 9, 3, 0), ("West", "coal", 10, 40, 0.9)],
    columns=["Country", "Name", "Capacity", "Cost", "Carbon"]).set_index("Name")
LINES = {("North", "East"): 3, ("East", "South"): 2, ("South", "West"): 2}
SLOPE, DAMAGE, PRICE_CAP, LINE_COST = 8, 90, 185, 1.5

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("hours", nargs="?", type=int, default=24, choices=range(1, 25), metavar="HOURS",
                    help="how many hours, spread over the day (default 24)")
hours = pandas.Index(numpy.linspace(0, 24, parser.parse_args().hours, endpoint=False, dtype=int), name="Hour")
# The price at which demand ends is lowest at 4 in the morning.
choke = 230 - 70 * numpy.cos((hours.to_series() - 4) * numpy.pi / 12)

game = nasp.Game("load periods")
countries = list(PLANTS.Country.unique())
export_price = pandas.DataFrame({country: [game.market(f"{country}_{hour}") for hour in hours]
                                 for country in countries}, index=hours)
surplus = dict.fromkeys(countries, pandas.Series(0, index=hours))
taxes, prices = {}, {}
for country in countries:
    plants = PLANTS[PLANTS.Country == country]
    lines = {a if b == country else b: most for (a, b), most in LINES.items() if country in (a, b)}
    regulator = game.leader(country)
    tax = taxes[country] = regulator.variable("tax", 0, 120)
    sold = regulator.variables("export", 0, index=hours)
    bought = regulator.variables("import", 0, pandas.DataFrame(lines, index=hours))
    firms = {plant: regulator.follower(plant) for plant in plants.index}
    output = pandas.DataFrame({plant: firm.variables(plant, 0, plants.Capacity[plant], index=hours)
                               for plant, firm in firms.items()})
    supply = output.sum(axis=1) + bought.sum(axis=1) - sold
    price = prices[country] = regulator.define("price", choke - SLOPE * supply)
    regulator.constrain(price >= 0, price <= PRICE_CAP)
    for plant, firm in firms.items():
        firm.maximize(((price - plants.Cost[plant] - plants.Carbon[plant] * tax) * output[plant]).sum())
    trade = ((export_price[bought.columns] + LINE_COST) * bought).sum(axis=1) - export_price[country] * sold
    regulator.minimize((DAMAGE * (output @ plants.Carbon) + trade).sum())
    surplus[country] = surplus[country] + sold
    for neighbour in lines:
        surplus[neighbour] = surplus[neighbour] - bought[neighbour]
for country in countries:
    for hour in hours:
        game.clear(export_price[country][hour], surplus[country][hour] == 0)

result = nasp.solve(game, time_limit=60)
if result.status != "equilibrium":
    raise SystemExit(f"{result.status}: {result.reason}")
print(result.status, {country: round(tax, 2) for country, tax in result.value(taxes).items()})
axes = result.value(pandas.DataFrame(prices)).plot(marker="o", ylabel="Domestic price, EUR/MWh")
axes.figure.savefig("load_periods.svg")
