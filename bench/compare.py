"""Times `compare` of eight plans against `evaluate` of one: whole commands, in CPU seconds."""

import argparse
import json
import random
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parents[1]
CANDIDATES = 8
REPEATS = 3
WORLDS: dict[str, Json] = {
    "planning model": {},
    "and switching": {"alarm": {"switching": {
        "stay": [0.9, 0.1], "initial": [0.5, 0.5], "transition": [[0.8, 0.2], [0.2, 0.8]]}}},
    "and pursuit": {"hunted": {"pursuit": 0.3}},
}
TRIALS = {"small": 10_000_000, "large": 1_000_000}


def random_plan(scenario: Json, chance: random.Random) -> list[list[Any]]:
    """Each robot wanders for as long as it can still reach its goal, so plans share few sites."""
    neighbours: dict[Any, list[Any]] = {}
    for u, v in scenario["graph"]["edges"]:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    paths = []
    for robot in scenario["robots"]:
        hops, queue = {robot["goal"]: 0}, [robot["goal"]]
        for node in queue:
            for near in neighbours[node]:
                if near not in hops:
                    hops[near] = hops[node] + 1
                    queue.append(near)
        path = [robot["start"]]
        for left in reversed(range(scenario["horizon"])):
            moves = [near for near in neighbours[path[-1]] if hops[near] <= left]
            path.append(chance.choice(moves or path[-1:]))
        paths.append(path)
    return paths


def cpu_seconds(*command: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*map(str, command), "--json", "--quiet", "--backend", "openmp", "--threads=1"],
                   stdout=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "forewatch")
    parser.add_argument("--repeats", type=int, default=REPEATS)
    arguments = parser.parse_args()
    print("| workload | trials | worlds | one, s | eight, s | ratio |\n|---|---|---|---|---|---|")
    for workload, all_trials in TRIALS.items():
        base = json.loads((ROOT / "bench" / "workloads" / f"{workload}.scenario.json").read_text())
        with tempfile.TemporaryDirectory() as folder:
            scenario, plans = Path(folder, "scenario.json"), []
            for number in range(CANDIDATES):
                plan = Path(folder, f"{number}.json")
                plan.write_text(json.dumps(random_plan(base, random.Random(number))))
                plans.append(f"--plan={plan}")
            for worlds, regimes in WORLDS.items():
                scenario.write_text(json.dumps({**base, "regimes": regimes}))
                trials = all_trials // 10 if regimes else all_trials
                one, eight = (
                    min(cpu_seconds(arguments.program, *words, scenario, "--trials", trials)
                        for _ in range(arguments.repeats))
                    for words in (("evaluate", plans[0]), ("compare", *plans)))
                print(f"| `{workload}` | {trials:,} | {worlds} | {one:.2f} | {eight:.2f} "
                      f"| {eight / one:.1f} |", flush=True)


if __name__ == "__main__":
    main()
