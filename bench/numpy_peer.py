"""The simulator that a researcher would write in NumPy: arrays over trials and adversaries.

Usage: numpy_peer.py SCENARIO.json PLAN.json TRIALS
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent / "reference"))
import model  # noqa: E402

# Positions per block; larger blocks fall out of the cache and are slower.
BLOCK = 1 << 16


def total_hits(scenario: model.Scenario, exposures: model.Exposures, trials: int) -> int:
    rows = [[f for _, f in scenario.arcs[u] + scenario.arcs[v] if f != e] or [e]
            for e, (u, v) in enumerate(scenario.edges)]
    degree = np.array([len(row) for row in rows])
    first = np.cumsum(degree) - degree
    near = np.concatenate(rows)
    steps = [[(e, robots) for (when, e), robots in exposures.items() if when == t]
             for t in range(max(t for t, _ in exposures) + 1)]
    random = np.random.default_rng(1)
    block = BLOCK // len(scenario.adversaries)
    hits = 0
    for done in range(0, trials, block):
        where = np.repeat(np.array(scenario.adversaries)[:, None], min(block, trials - done), 1)
        for t, crossings in enumerate(steps):
            if t:
                share = (random.random(where.shape) - scenario.stay) / (1 - scenario.stay)
                choice = (np.maximum(share, 0) * degree[where]).astype(np.intp)
                where = np.where(share < 0, where, near[first[where] + choice])
            hits += sum(robots * int((where == e).any(axis=0).sum()) for e, robots in crossings)
    return hits


def main() -> None:
    scenario = model.Scenario(json.loads(Path(sys.argv[1]).read_text()))
    plan = json.loads(Path(sys.argv[2]).read_text())["plan"]["robots"]
    trials = int(float(sys.argv[3]))
    certain, exposures = model.replay(scenario, [[] for _ in scenario.edges], plan)
    began = time.perf_counter()
    hits = total_hits(scenario, exposures, trials)
    print(json.dumps({"trials": trials, "j_real": certain + scenario.penalty * hits / trials,
                      "seconds": time.perf_counter() - began}))


if __name__ == "__main__":
    main()
