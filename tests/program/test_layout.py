import re

from driver import PROJECT

LAYERS = ["base", "lp", "model", "search", "hull", "equilibrium", "certify", "restricted", "select", "solver", "energy"]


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
