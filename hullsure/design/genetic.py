"""pymoo's genetic search in the unit cube, a generation at a time."""

from collections.abc import Generator, Sequence
from typing import Any

import numpy as np

from hullsure.arrays import Floats


def evolve(
    start: Sequence[float], *, sizes: Sequence[int | None], objectives: int, population: int, seed: int
) -> Generator[Floats, tuple[Floats, Floats], None]:
    """Evolve a population that includes `start`, until nothing is left to try.

    It yields a row of genes for each design, and is sent their objectives and their violations. `sizes` has
    the length of each gene's catalogue, or None for a range. A catalogue's entries lie at the middles of
    equal parts of the unit interval.
    """
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.config import Config
    from pymoo.core.problem import Problem
    from pymoo.core.repair import Repair
    from pymoo.core.termination import NoTermination
    from pymoo.operators.mutation.pm import PM
    from pymoo.problems.static import StaticProblem
    from scipy.stats import qmc

    Config.warnings["not_compiled"] = False
    counts = np.array([size or 0 for size in sizes])

    def snapped(genes: Floats) -> Floats:
        entries = np.minimum(genes * counts // 1, counts - 1)
        return np.where(counts > 0, (entries + 0.5) / np.maximum(counts, 1), genes)

    class Snap(Repair):  # type: ignore[misc]
        def _do(self, problem: Any, genes: Floats, **_: Any) -> Floats:
            return snapped(genes)

    first = qmc.LatinHypercube(len(sizes), seed=np.random.default_rng(seed)).random(population)
    first[0] = start
    problem = Problem(n_var=len(sizes), n_obj=objectives, n_ieq_constr=1, xl=0.0, xu=1.0)
    # The usual mutation is too small to reach the next entry of a short catalogue.
    mutation = PM(eta=3 if counts.any() else 20)
    algorithm = NSGA2 if objectives > 1 else GA
    search = algorithm(population, sampling=snapped(first), mutation=mutation, repair=Snap())
    search.setup(problem, termination=NoTermination(), seed=seed)
    while (offspring := search.ask()) is not None and len(offspring):
        values, violations = yield offspring.get("X")
        search.evaluator.eval(StaticProblem(problem, F=values, G=violations[:, None]), offspring)
        search.tell(infills=offspring)
