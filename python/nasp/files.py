"""Paths, and the temporary folders of runs."""
from __future__ import annotations

import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Any, TypeAlias

from ._core import InputError

AnyPath: TypeAlias = "str | bytes | os.PathLike[str] | os.PathLike[bytes]"


def encoded(word: str) -> bytes:
    """A path or an option, as the solver takes it."""
    try:
        if "\0" not in word:
            return os.fsencode(word)
    except UnicodeError:
        pass
    raise InputError(f"{word!r:.80} has a character that no path, name or option can hold")


def path_text(path: AnyPath) -> str:
    if not isinstance(path, (str, bytes, os.PathLike)) or not os.fspath(path):
        raise InputError(f"expected a path, but found {type(path).__name__} {path!r:.60}")
    encoded(text := os.fsdecode(path))
    return text


def write_text(path: AnyPath, text: str) -> None:
    Path(path_text(path)).write_text(text, encoding="utf-8")


def remove_if_owner(folder: Path, owner: int) -> None:
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


class Scratch:
    """A folder that goes with this object, but not with its copy in a forked process. A pickle holds its files."""

    def __init__(self, files: dict[str, bytes] | None = None) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="nasp-"))
        weakref.finalize(self, remove_if_owner, self.path, os.getpid())
        for name, contents in (files or {}).items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            (self.path / name).write_bytes(contents)

    def __reduce__(self) -> tuple[Any, ...]:
        return Scratch, ({str(file.relative_to(self.path)): file.read_bytes()
                          for file in self.path.rglob("*") if file.is_file()},)
