"""The two rules that we add to import-linter can be broken."""

import runpy

import grimp
import pytest

from support import ROOT

CONTRACTS = runpy.run_path(str(ROOT / "tools" / "import_contracts.py"))


def faults(contract, *imports):
    graph = grimp.ImportGraph()
    for importer, imported in imports:
        graph.add_import(importer=importer, imported=imported)
    return CONTRACTS[contract]("rule", {}, {}).check(graph, verbose=False).metadata["faults"]


@pytest.mark.parametrize(
    ("importer", "imported", "allowed"),
    [
        ("hull.sea.waves", "hull.sea._land", True),
        ("hull.sea", "hull.sea._land", True),
        ("hull.jobs.ship.plan", "hull.jobs._common.sea.life", True),
        ("hull.jobs.ship.plan", "hull.sea._land", False),
        ("hull.seakeeping.strips", "hull.sea._land", False),
        ("hull_api.page", "hull.jobs._common.results", False),
        ("hull_api.page", "hull._solve", False),
    ],
)
def test_a_private_module_is_imported_only_inside_its_package(importer, imported, allowed):
    assert (faults("PrivateModules", (importer, imported)) == []) == allowed


def test_a_cycle_of_imports_is_named():
    chain = [("hull.a", "hull.b"), ("hull.b", "hull.c")]
    assert faults("NoCycles", *chain) == []
    [cycle] = faults("NoCycles", *chain, ("hull.c", "hull.a"))
    assert "hull.a imports hull.b" in cycle
