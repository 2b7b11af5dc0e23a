version: str


class InputError(ValueError):
    ...


class Solved:
    def json(self) -> str:
        ...

    def summary(self) -> str:
        ...

    def report(self, plots: list[str], /) -> str:
        ...

    def table(self, name: str, /) -> str:
        ...


def solve(words: list[str], text: str | None, /) -> Solved:
    ...


def sweep(words: list[str], /) -> None:
    ...


def report(words: list[str], /) -> None:
    ...


def read_run(path: str, part: str, /) -> tuple[str, bool]:
    ...


def check(text: str, /) -> None:
    ...
