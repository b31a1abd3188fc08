"""An independent collapse analysis for small frames, which shares no code or method with unzipping.

It lists every mechanism of the frame from its kinematics alone, and samples their virtual work.
"""

import itertools

import numpy as np
from scipy import linalg, stats

HELD = {"fixed": (0, 1, 2), "pinned": (0, 1), "roller": (1,)}


def mechanisms(job):
    """Rows of hinge rotations, and of the nodal movements that go with them."""
    first = {name: 3 * index for index, name in enumerate(job["nodes"])}
    unit = np.eye(3 * len(first))
    still = [unit[first[node] + axis] for node, support in job["supports"].items() for axis in HELD[support]]
    rotations = []
    for member in job["members"].values():
        i, j = first[member["from"]], first[member["to"]]
        dx, dy = np.subtract(job["nodes"][member["to"]], job["nodes"][member["from"]])
        du, dv = unit[j] - unit[i], unit[j + 1] - unit[i + 1]
        still.append(dx * du + dy * dv)
        chord = (dx * dv - dy * du) / (dx * dx + dy * dy)
        rotations += [unit[i + 2] - chord, unit[j + 2] - chord]
    movements = linalg.null_space(np.array(still))
    rotations = np.array(rotations) @ movements
    freedoms = movements.shape[1]
    # A mechanism has one degree of freedom: all but one are taken away by sections that stay rigid.
    rigid = np.array(list(itertools.combinations(range(len(rotations)), freedoms - 1)))
    _, gains, directions = np.linalg.svd(rotations[rigid])
    shapes = directions[gains[:, -1] > 1e-9, -1]
    _, distinct = np.unique(np.abs(shapes @ rotations.T) > 1e-9, axis=0, return_index=True)
    return shapes[distinct] @ rotations.T, shapes[distinct] @ movements.T


def draw(law, rng, count):
    mean = law["mean"]
    std = law.get("std") or law["cov"] * mean
    if law["dist"] == "normal":
        return rng.normal(mean, std, count)
    if law["dist"] == "uniform":
        return mean + std * np.sqrt(3) * rng.uniform(-1, 1, count)
    if law["dist"] == "gumbel":
        scale = std * np.sqrt(6) / np.pi
        return rng.gumbel(mean - np.euler_gamma * scale, scale, count)
    shape = np.sqrt(np.log1p((std / mean) ** 2))
    return stats.lognorm.rvs(shape, scale=mean * np.exp(-(shape**2) / 2), size=count, random_state=rng)


def collapse_probability(job, blocks=40, block=25_000):
    """The estimate and its standard error."""
    rotations, movements = mechanisms(job)
    rng, nodes, failures = np.random.default_rng(7), list(job["nodes"]), 0
    for _ in range(blocks):
        values = {name: draw(law, rng, block) for name, law in job["variables"].items()}
        loads = np.zeros((3 * len(nodes), block))
        for load, (axis, key) in itertools.product(job["loads"], enumerate(("fx", "fy", "mz"))):
            loads[3 * nodes.index(load["node"]) + axis] += eval(str(load.get(key, 0)), dict(values))
        drawn, strengths = {}, []
        for (name, member), end in itertools.product(job["members"].items(), ("from", "to")):
            law = job["sections"][member["section"]]["plastic_moment"]
            owner = {"hinge": (name, end), "member": (name,), "section": member["section"]}[law["per"]]
            strengths.append(drawn.setdefault(owner, draw(law, rng, block)))
        failures += (np.abs(rotations) @ np.array(strengths) < np.abs(movements @ loads)).any(axis=0).sum()
    return failures / (blocks * block), np.sqrt(failures) / (blocks * block)
