"""How time grows with the blocks of a nearly separable bilevel program."""
from pathlib import Path

from measure import print_table
from peers import own_outcome
from structured import BLOCK_COLUMNS, Link, block_program

COLUMNS = (2_000, 20_000)
LINKS: dict[Link, str] = {"none": "None", "variable": "A variable that all blocks see", "budget": "A loose budget"}


def scale_blocks(scratch: Path, limit: float) -> None:
    def seconds(columns: int, link: Link) -> float | str:
        mps, aux = block_program(columns // BLOCK_COLUMNS, 1, link)
        (scratch / "blocks.mps").write_text(mps)
        (scratch / "blocks.aux").write_text(aux)
        outcome = own_outcome(scratch / "blocks.mps", limit)
        return "unsolved" if outcome.value is None else outcome.seconds

    def row(link: Link) -> list[object]:
        small, large = (seconds(columns, link) for columns in COLUMNS)
        return [LINKS[link], small, large, "-" if isinstance(small, str) or isinstance(large, str) else large / small]

    print_table(f"Bilevel programs of small blocks, in seconds of whole commands, with a limit of {limit:g} s",
                ["Link", *(f"{columns:,} columns" for columns in COLUMNS), "Ratio"], map(row, LINKS))
