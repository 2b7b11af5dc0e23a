"""How long a large model takes to build in Python and to read. As a script, it builds one: PLANTS PERIODS FILE."""
import sys
from collections.abc import Iterator
from pathlib import Path

from measure import PROGRAM, measure, nasp, print_table


def save_periods(plants: int, periods: int, path: str) -> None:
    """One regulator taxes a Cournot follower for each plant and period, whose objective has that period's price."""
    sys.path.insert(0, str(Path(PROGRAM).parent / "python"))
    import numpy

    from nasp import Game

    random = numpy.random.default_rng(1)
    cost, carbon = random.uniform(4, 105, plants).round(2), random.uniform(0, 1.1, plants).round(2)
    game = Game("periods")
    regulator = game.leader("regulator")
    tax, costs = regulator.variable("tax", 0, 150), []
    for period in range(periods):
        firms = [regulator.follower(f"plant{plant}_{period}") for plant in range(plants)]
        capacity = (random.uniform(30, 90, plants) / plants).round(2)
        output = numpy.array([firm.variable(firm.name, 0, most) for firm, most in zip(firms, capacity)])
        price = regulator.define(f"price_{period}", 230 + 50 * numpy.sin(period * numpy.pi / 12) - 5 * output.sum())
        regulator.constrain(price >= 0, price <= 260)
        for firm, profit in zip(firms, (price - cost - carbon * tax) * output):
            firm.maximize(profit)
        costs.append(18 * price + 90 * carbon @ output)
    regulator.minimize(sum(costs))
    game.save(path)


def building_rows(scratch: Path) -> Iterator[list[object]]:
    file = scratch / "periods.json"
    for plants, periods in [(50, 24), (200, 96), (200, 168)]:
        built = measure([sys.executable, __file__, plants, periods, file], codes=(0,))
        read = nasp("convert", file, codes=(0,))
        yield [plants, periods, file.stat().st_size / 1e6, built.seconds, read.seconds, built.seconds + read.seconds,
               max(built.megabytes, read.megabytes)]


def time_building(scratch: Path) -> None:
    print_table("One regulator over many periods, in seconds: Python starts, builds, checks and saves the game, and "
                "nasp-mpi convert reads and prints it",
                ["Plants", "Periods", "File MB", "Python", "Program", "In all", "Peak MB"], building_rows(scratch))


if __name__ == "__main__":
    save_periods(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3])
