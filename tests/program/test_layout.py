import re
import subprocess

from driver import BUILD, PROJECT

LAYERS = ["base", "model", "equilibrium", "check", "lp", "prepare", "tree", "rules", "cells", "dispatch", "search",
          "hull", "certify", "restricted", "select", "contest", "solver", "energy"]


def test_the_folders_of_core_depend_one_way():
    assert {path.parent.name for path in PROJECT.glob("core/*/*pp")} == {*LAYERS, "include"}
    for height, layer in enumerate(LAYERS):
        for path in (PROJECT / "core" / layer).iterdir():
            used = set(re.findall(r'#include "core/(\w+)/', path.read_text()))
            assert used <= set(LAYERS[:height + 1]), path


def test_only_lp_sees_clp_and_cbc():
    users = {path.parent.name for path in PROJECT.glob("core/*/*pp")
             if re.search("#include <(Clp|Cbc|Osi|Coin)", path.read_text())}
    assert users == {"lp"}


def files_with(pattern, folders="core/*"):
    return {str(path.relative_to(PROJECT / "core")) for path in PROJECT.glob(f"{folders}/*pp")
            if re.search(pattern, re.sub(r'"[^"\n]*"|//.*', "", path.read_text()))}


def test_tolerances_are_named_in_one_file():
    assert files_with(r"\de-(\d\d|[5-9])") == {"base/tolerances.hpp"}


def test_only_the_plan_chooses_methods():
    assert files_with(r"\b(Algorithm|Restricted)::") == {"equilibrium/options.hpp", "equilibrium/options.cpp",
                                                         "solver/planning.cpp"}


def test_the_store_knows_nothing_of_the_search():
    for path in PROJECT.glob("io/store/*pp"):
        assert set(re.findall(r'#include "core/(\w+)/', path.read_text())) <= {"base", "model", "equilibrium"}, path


def test_only_the_symbols_of_installed_headers_are_visible():
    table = subprocess.check_output(["readelf", "--wide", "--demangle", "--symbols", BUILD / "core/libnasp.a"],
                                    text=True)
    visible = set(re.findall(r"FUNC +GLOBAL DEFAULT +\d+ nasp::(\w+)", table))
    installed = re.search(r"foreach\(header (.*?)\)", (PROJECT / "core/CMakeLists.txt").read_text(), re.S)[1].split()
    declared = set(re.findall(r"\w+", "".join((PROJECT / f"core/{name}.hpp").read_text() for name in installed)))
    assert {"solve", "verify", "GameBuilder", "energy_game"} <= visible <= declared | {"operator"}
