"""Four countries on a chain of lines. Each sets one carbon tax for three load periods, and trades in each period.

The figures are invented. Quantities are in GW, and prices in euros a MWh. It writes load_periods.svg.
"""
import nasp

# The share of the year, and the price at which demand ends.
PERIODS = {"night": (0.4, 160), "day": (0.45, 220), "peak": (0.15, 300)}
# Each plant's capacity, cost, and tonnes of CO2 a MWh.
COUNTRIES = {"North": {"hydro": (14, 8, 0), "gas": (6, 70, 0.4)}, "East": {"coal": (16, 35, 0.9), "gas": (8, 65, 0.4)},
             "South": {"solar": (7, 2, 0), "gas": (14, 68, 0.4)}, "West": {"wind": (9, 3, 0), "coal": (10, 40, 0.9)}}
LINES = {("North", "East"): 3, ("East", "South"): 2, ("South", "West"): 2}
SLOPE, DAMAGE, PRICE_CAP, LINE_COST = 8, 90, 185, 1.5

game = nasp.Game("load periods")
prices = {(country, period): game.market(f"{country}_{period}") for country in COUNTRIES for period in PERIODS}
surplus: dict[tuple[str, str], list[nasp.Expression]] = {key: [] for key in prices}
for country, plants in COUNTRIES.items():
    regulator = game.leader(country)
    tax = regulator.variable("tax", 0, 120)
    neighbours = {a if b == country else b: most for (a, b), most in LINES.items() if country in (a, b)}
    costs = []
    for period, (share, choke) in PERIODS.items():
        sold = regulator.variable(f"export_{period}", 0)
        bought = {other: regulator.variable(f"from_{other}_{period}", 0, most) for other, most in neighbours.items()}
        firms = {plant: regulator.follower(f"{plant}_{period}") for plant in plants}
        output = {plant: firm.variable(firm.name, 0, plants[plant][0]) for plant, firm in firms.items()}
        price = choke - SLOPE * (sum(output.values()) + sum(bought.values()) - sold)
        regulator.constrain(price <= PRICE_CAP, price >= 0)
        for plant, (_, cost, carbon) in plants.items():
            firms[plant].maximize((price - cost - carbon * tax) * output[plant])
            costs.append(share * DAMAGE * carbon * output[plant])
        costs.append(-share * prices[country, period] * sold)
        surplus[country, period].append(sold)
        for other, amount in bought.items():
            costs.append(share * (prices[other, period] + LINE_COST) * amount)
            surplus[other, period].append(-amount)
    regulator.minimize(sum(costs))
for key, market_price in prices.items():
    game.clear(market_price, sum(surplus[key], nasp.Expression()) == 0)

result = nasp.solve(game, time_limit=60)
print(result.status, {name: round(player.mean["tax"], 2) for name, player in result.players.items()})
axes = result.plot()
axes.figure.set_size_inches(7, 12)
axes.figure.savefig("load_periods.svg")
