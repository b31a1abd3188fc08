"""A batch's source of random numbers."""

import numpy as np

from hullsure.arrays import Floats


class Sampler:
    """One independent stream for each seed and batch. Methods fill `out` in place."""

    def __init__(self, seed: int, batch: int = 0) -> None:
        self.rng = np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(batch,))))

    def normal(self, out: Floats, mean: float = 0.0, std: float = 1.0) -> Floats:
        self.rng.standard_normal(out=out)
        out *= std
        out += mean
        return out

    def gumbel(self, out: Floats, location: float, scale: float) -> Floats:
        np.log(self.rng.standard_exponential(out=out), out=out)
        out *= -scale
        out += location
        return out

    def exponentiate(self, out: Floats) -> None:
        np.exp(out, out=out)


class CompiledSampler(Sampler):
    """Nearly twice as fast, but it takes a process most of a second to load."""

    def __init__(self, seed: int, batch: int = 0) -> None:
        from hullsure.probability import _kernels

        super().__init__(seed, batch)
        self._kernels = _kernels

    def normal(self, out: Floats, mean: float = 0.0, std: float = 1.0) -> Floats:
        self._kernels.uniform_to_normal(self.rng.random(out=out), mean, std)
        return out

    def gumbel(self, out: Floats, location: float, scale: float) -> Floats:
        self._kernels.uniform_to_gumbel(self.rng.random(out=out), location, scale)
        return out

    def exponentiate(self, out: Floats) -> None:
        self._kernels.exponentiate(out)
