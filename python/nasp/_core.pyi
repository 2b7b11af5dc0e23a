version: str


class InputError(ValueError):
    ...


class Solved:
    labels: str

    def json(self) -> str:
        ...

    def summary(self) -> str:
        ...

    def report(self, plots: list[str], /) -> str:
        ...

    def table(self, name: str, /) -> str:
        ...

    def save(self, path: bytes, /) -> None:
        ...


class PolicyModel:
    text: str
    warnings: list[str]
    leaders: list[str]

    def __init__(self, text: str, /) -> None:
        ...

    def outcome(self, choices: list[list[tuple[float, float]]], /) -> tuple[list[list[float]], float]:
        ...

    def curve(self, leader: int, choices: list[list[tuple[float, float]]], /) -> list[list[float]]:
        ...


def solve(words: list[bytes], text: str | None, /) -> Solved:
    ...


def load(path: bytes, definitions: list[list[tuple[str, float]]], /) -> Solved:
    ...


def read_run(path: bytes, part: str, /) -> tuple[str, bool, list[str]]:
    ...


def check(words: list[bytes], text: str, /) -> None:
    ...
