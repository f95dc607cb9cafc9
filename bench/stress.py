"""Times `forewatch stress` with its defaults, on the sample and on a given plan for a large map."""

import argparse
import json
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
SIDE, ROBOTS, ADVERSARIES = 32, 8, 150


def crossing_path(robot: int) -> list[str]:
    """From one side of the map to the opposite one and along it, with no wait and so no cover."""
    x = robot * (SIDE - 1) // (ROBOTS - 1)
    step = 1 if 2 * x < SIDE else -1
    cells = [(x, y) for y in range(SIDE)]
    cells += [(i, SIDE - 1) for i in range(x + step, SIDE - 1 - x + step, step)]
    return [f"{a},{b}" if robot % 2 else f"{b},{a}" for a, b in cells]


def large_case(directory: Path) -> list[Any]:
    paths = [crossing_path(robot) for robot in range(ROBOTS)]
    scenario = {
        "graph": {"generate": "grid", "width": SIDE, "height": SIDE},
        "robots": [{"start": path[0], "goal": path[-1]} for path in paths],
        "adversaries": {"count": ADVERSARIES},
        "dynamics": {"stay": 0.8},
    }
    (directory / "large.json").write_text(json.dumps(scenario))
    (directory / "plan.json").write_text(json.dumps(paths))
    return [directory / "large.json", "--plan", directory / "plan.json"]


def print_row(program: Path, name: str, arguments: list[Any]) -> None:
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    output = subprocess.check_output([program, "stress", *arguments, "--json", "--quiet"])
    seconds, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    result = json.loads(output)
    points = [p["j_real"] for curve in result["curves"].values() for p in curve["points"]]
    steps = len(result["plan"]["robots"][0]["actions"])
    print(f"| {name} | {steps} | {len(points)} | {seconds:.2f} | {cpu:.2f} | {sum(points):.10g} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "forewatch")
    program = parser.parse_args().program
    print("| workload | steps | points | seconds | CPU seconds | sum of means |")
    print("|---|---|---|---|---|---|")
    print_row(program, "`data/fragile.json`", [ROOT / "data" / "fragile.json"])
    with tempfile.TemporaryDirectory() as directory:
        name = f"{ROBOTS} robots, {ADVERSARIES} adversaries, {SIDE} × {SIDE}"
        print_row(program, name, large_case(Path(directory)))


if __name__ == "__main__":
    main()
