"""The simulator that a researcher would write in JAX: one jitted scan over the steps, on a block of
trials. It runs on JAX's default device; JAX_PLATFORMS=cpu keeps it on the processor.

Usage: jax_peer.py SCENARIO.json PLAN.json TRIALS

Compiling is not timed. Draws are float32, as is usual in JAX. Needs `pip install jax`.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np

sys.path.insert(0, str(Path(__file__).parent / "reference"))
import model  # noqa: E402

# Positions per block: few enough to stay in the cache.
BLOCK = 1 << 16


def simulator(scenario: model.Scenario, exposures: model.Exposures,
              trials: int) -> Callable[[int], int]:
    """A function from a block's number to the hits of its `trials` trials."""
    rows = [[f for _, f in scenario.arcs[u] + scenario.arcs[v] if f != e] or [e]
            for e, (u, v) in enumerate(scenario.edges)]
    degree = jnp.array([len(row) for row in rows])
    first = jnp.cumsum(degree) - degree
    near = jnp.array(np.concatenate(rows))
    steps = [[e for (when, e), robots in exposures.items() if when == t for _ in range(robots)]
             for t in range(max(t for t, _ in exposures) + 1)]
    widest = max(map(len, steps))
    exposed = jnp.array([edges + [-1] * (widest - len(edges)) for edges in steps])
    starts = jnp.array(scenario.adversaries)

    def hits_on(where: jax.Array, edges: jax.Array) -> jax.Array:
        return (where == edges[:, None, None]).any(axis=1).sum()

    def step(where: jax.Array, given: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        key, edges = given
        draw = jax.random.uniform(key, where.shape)
        share = jnp.maximum(draw - scenario.stay, 0) / ((1 - scenario.stay) or 1)
        choice = jnp.minimum((share * degree[where]).astype(jnp.int32), degree[where] - 1)
        where = jnp.where(draw < scenario.stay, where, near[first[where] + choice])
        return where, hits_on(where, edges)

    @jax.jit
    def block(number: int) -> jax.Array:
        keys = jax.random.split(jax.random.fold_in(jax.random.key(1), number), len(steps) - 1)
        where = jnp.broadcast_to(starts[:, None], (len(starts), trials))
        return hits_on(where, exposed[0]) + jax.lax.scan(step, where, (keys, exposed[1:]))[1].sum()

    return lambda number: int(block(number))


def main() -> None:
    scenario = model.Scenario(json.loads(Path(sys.argv[1]).read_text()))
    plan = json.loads(Path(sys.argv[2]).read_text())["plan"]["robots"]
    wanted = int(float(sys.argv[3]))
    certain, exposures = model.replay(scenario, [[] for _ in scenario.edges], plan)
    # Blocks have one shape, so that one compilation serves; the trials are rounded up to fill them.
    blocks = -(-wanted // max(1, BLOCK // len(scenario.adversaries)))
    size = -(-wanted // blocks)
    hits_of = simulator(scenario, exposures, size)
    hits_of(0)
    began = time.perf_counter()
    # XLA spreads so small a block poorly over the cores, so each core gets blocks of its own.
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        hits = sum(pool.map(hits_of, range(blocks)))
    trials = blocks * size
    print(json.dumps({"trials": trials, "j_real": certain + scenario.penalty * hits / trials,
                      "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main()
