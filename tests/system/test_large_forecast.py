"""A map large enough for the truncated forecast, and for the quick way into the run file."""

import csv
import json
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

STAY, HORIZON = 0.8, 120
SCENARIO = {"graph": {"generate": "grid", "width": 60, "obstacles": 0.1}, "horizon": HORIZON,
            "robots": {"count": 1}, "adversaries": {"count": 400}, "dynamics": {"stay": STAY}}


@pytest.fixture
def call(forewatch):
    Path("map.json").write_text(json.dumps(SCENARIO))
    return lambda *words: subprocess.run([forewatch, *words, "--quiet"], check=True, text=True,
                                         stdout=subprocess.PIPE).stdout


def test_the_stored_risks_are_those_of_the_model(call):
    """With all adversaries on one edge, the risk is 1 - (1 - q)^N of one distribution."""
    call("forecast", "map.json", "-o", "a.h5")
    with h5py.File("a.h5") as file:
        u, v = file["run/edge_u"][:], file["run/edge_v"][:]
        names = [bytes(row).rstrip(b"\0").decode() for row in file["run/node_name"][:]]
    together = [{"edge": [names[u[0]], names[v[0]]]}] * 400
    Path("map.json").write_text(json.dumps({**SCENARIO, "adversaries": together}))
    call("forecast", "map.json", "-o", "b.h5")
    with h5py.File("b.h5") as file:
        risk, risky = file["run/risk"][:], file["run/risky"][:]
        assert file["run/risk"].fletcher32
        assert file["run/risk"].id.get_storage_size() < risk.nbytes / 2
    degree = np.bincount(np.concatenate([u, v]))
    q = np.eye(1, len(u))[0]
    for t in range(HORIZON):
        out = q * (1 - STAY) / np.maximum(degree[u] + degree[v] - 2, 1)
        sums = np.bincount(np.concatenate([u, v]), np.concatenate([out, out]))
        q = STAY * q + (sums[u] - out) + (sums[v] - out)
        np.testing.assert_allclose(risk[t + 1], -np.expm1(400 * np.log1p(-q)), 1e-12, 1e-15)
    assert np.array_equal(risky, q > 0)
    assert (risky & (risk[-1] == 0)).any(), "this case should be truncated"


def test_a_run_without_its_forecast_exports_and_makes_a_report(call):
    run = json.loads(call("run", "map.json", "--method", "none", "--trials", "100", "--json",
                          "--exposures", "--omit-forecast", "-o", "run.h5"))
    with h5py.File("run.h5") as file:
        assert "risk" not in file["run"] and "risky" in file["run"]
    row, = csv.DictReader(call("export", "run.h5").splitlines())
    assert float(row["j_exp"]) == run["plan"]["j_exp"]
    call("report", "run.h5", "-o", "run.html")
    assert Path("run.html").stat().st_size > 10000


def test_an_omitted_forecast_gives_the_same_page(call):
    pages = []
    for options in [], ["--omit-forecast"]:
        call("forecast", "map.json", "-o", "map.h5", *options)
        call("report", "map.h5", "-o", "map.html")
        pages.append(Path("map.html").read_bytes())
    assert pages[0] == pages[1]
