"""Times the exact figures: the CPU time that one more world adds to a run of one trial."""

import argparse
import json
import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Any

Json = dict[str, Any]
ROOT = Path(__file__).resolve().parents[1]
EXTRA_WORLDS = 8
REPEATS = 3


def on_grid(side: int, robots: Any, adversaries: int, horizon: int) -> Json:
    return {
        "graph": {"generate": "grid", "width": side, "height": side},
        "robots": robots,
        "adversaries": {"count": adversaries},
        "dynamics": {"stay": 0.5},
        "horizon": horizon,
        "support": {"method": "none"},
    }


def run(program: Path, scenario: Json, *arguments: str) -> tuple[float, Json]:
    """The CPU seconds of one command, and what it printed."""
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(scenario, file)
        file.flush()
        command = [str(program), *arguments, file.name, "--json", "--quiet", "--trials", "1"]
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.check_output([*command, "--backend", "openmp", "--threads", "1"])
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, json.loads(output)


def print_row(program: Path, name: str, scenario: Json, *arguments: str) -> None:
    repeated: Json = {**scenario, "regimes": {str(i): {} for i in range(EXTRA_WORLDS)}}
    alone, with_more = (
        min(run(program, case, *arguments)[0] for _ in range(REPEATS))
        for case in (scenario, repeated)
    )
    result = run(program, scenario, *arguments)[1]
    exact = result["evaluation"]["exact"]
    figures = "none" if exact is None else "law" if "law" in exact else "moments"
    print(
        f"| {name} | {result['graph']['edges']:,} | {len(result['evaluation']['hits']) - 1:,} "
        f"| {figures} | {1000 * (with_more - alone) / EXTRA_WORLDS:.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "forewatch")
    program = parser.parse_args().program
    print("| workload | edges | exposures | exact figures | ms |\n|---|---|---|---|---|")
    corner_to_corner = [{"start": "0,0", "goal": "8,8"}]
    print_row(program, "1 robot, 140 adversaries", on_grid(9, corner_to_corner, 140, 16), "run")
    team = {"count": 50, "task": "dsdg"}
    print_row(program, "50 robots, 100 adversaries", on_grid(30, team, 100, 64), "run")
    mid_map = [{"start": "130,130", "goal": "160,160"}]
    print_row(program, "1 robot, 100 adversaries", on_grid(300, mid_map, 100, 60), "run")
    large = ROOT / "bench" / "workloads" / "large.scenario.json"
    plan = str(large.with_name("large.plan.json"))
    name = "`large`: 8 robots, 64 adversaries"
    print_row(program, name, json.loads(large.read_text()), "evaluate", "--plan", plan)


if __name__ == "__main__":
    main()
