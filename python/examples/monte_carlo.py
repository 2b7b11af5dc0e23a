"""How emissions in two trading countries depend on uncertain gas prices and wind.

The figures are invented. It writes monte_carlo.h5 and monte_carlo.svg, and goes on where it was if it is run again.
"""
import numpy
import pandas

import nasp

countries = pandas.DataFrame({"Name": ["Lowland", "Upland"], "Alpha": [300, 260], "Beta": [0.04, 0.06],
                              "PriceLimit": [175, 150], "TaxationType": 2, "ExactRevenue": True})
plants = pandas.DataFrame([("Lowland", "Coal", 2500, 32, 80), ("Lowland", "Gas", 2000, 58, 35),
                           ("Lowland", "Wind", 900, 3, 0), ("Upland", "Hydro", 1800, 6, 0),
                           ("Upland", "Gas", 1500, 62, 38)],
                          columns=["Country", "Name", "Capacity", "LinearCost", "EmissionCost"])
lines = pandas.DataFrame({"From": ["Lowland"], "To": ["Upland"], "Cost": [2], "Capacity": [400]})
market = nasp.market(countries, plants, lines, units={"Quantity": "MWh", "Money": "EUR"})

random = numpy.random.default_rng(1)
draws = pandas.DataFrame({"*/Gas/LinearCosts": random.uniform(40, 90, 300),
                          "Lowland/Wind/Capacities": random.uniform(400, 1400, 300)})
run = nasp.sweep(market, scenarios=draws, output="monte_carlo.h5", resume=True)

print(run.table("countries").groupby("country")["emissions"].quantile([0.05, 0.5, 0.95]).unstack().round())
run.plot("Lowland/Wind/Capacities", "emissions", by="country", table="countries").figure.savefig("monte_carlo.svg")
