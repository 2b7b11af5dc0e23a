"""What the package was built with. Any Python 3 must be able to read this file, to be told that it is the wrong one."""
import ctypes
import json
import os
import re
import sys
from importlib.machinery import EXTENSION_SUFFIXES

FOLDER = os.path.dirname(os.path.abspath(__file__))


def read_facts() -> "dict[str, str]":
    try:
        with open(os.path.join(FOLDER, "build.json"), encoding="utf-8") as file:
            return dict(json.load(file))
    except FileNotFoundError:
        raise ImportError(f"{FOLDER} has only the sources of nasp. Build it, and then import the package in "
                          "build/python, or install it with pip") from None


def require_this_python() -> None:
    if not any(os.path.exists(os.path.join(FOLDER, "_core" + suffix)) for suffix in EXTENSION_SUFFIXES):
        raise ImportError(f"the package nasp in {FOLDER} was built for Python {FACTS['python_version']} "
                          f"({FACTS['python']}), but this is Python {sys.version.split()[0]} ({sys.executable}). Start "
                          "that Python, or run this one's pip install in the sources of nasp-mpi")


def prefer_own_libstdcxx() -> None:
    """A process has one libstdc++. If the system's came first, a conda environment's matplotlib would fail to load."""
    def version(path: str) -> "list[int]":
        return [int(number) for number in re.findall(r"\d+", os.path.basename(path))]

    own = os.path.realpath(os.path.join(sys.base_prefix, "lib", "libstdc++.so.6"))
    if os.path.exists(own) and version(own) >= version(FACTS["libstdc++"]):
        ctypes.CDLL(own)


FACTS = read_facts()
require_this_python()
prefer_own_libstdcxx()
