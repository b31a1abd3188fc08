"""Two rules for import-linter, which has none like them. `pyproject.toml` applies them."""

import graphlib

from importlinter import Contract, ContractCheck, output


class _RuleWithFaults(Contract):
    """A contract that is kept if `faults` finds none."""

    def faults(self, graph):
        raise NotImplementedError

    def check(self, graph, verbose):
        faults = sorted(self.faults(graph))
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)


class PrivateModules(_RuleWithFaults):
    """A module or a package whose name begins with an underscore is imported only from beside it."""

    def faults(self, graph):
        for imported in graph.modules:
            parts = imported.split(".")
            private = [depth for depth, part in enumerate(parts) if depth and part.startswith("_")]
            if not private:
                continue
            owner = parts[: private[-1]]
            for importer in graph.find_modules_that_directly_import(imported):
                if importer.split(".")[: len(owner)] != owner:
                    yield f"{importer} imports {imported}, which is private to {'.'.join(owner)}"


class NoCycles(_RuleWithFaults):
    """No module imports itself through others, not even late or only for its annotations."""

    def faults(self, graph):
        imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
        try:
            graphlib.TopologicalSorter(imports).prepare()
        except graphlib.CycleError as error:
            yield " imports ".join(reversed(error.args[1]))
