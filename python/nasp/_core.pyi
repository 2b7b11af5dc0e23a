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

    def save(self, path: bytes, /) -> None:
        ...


def solve(words: list[bytes], text: str | None, /) -> Solved:
    ...


def load(path: bytes, definitions: list[list[tuple[str, float]]], /) -> Solved:
    ...


def read_run(path: bytes, part: str, /) -> tuple[str, bool, list[str]]:
    ...


def check(words: list[bytes], text: str, /) -> None:
    ...
