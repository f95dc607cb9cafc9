"""The back ends, through the program."""

import json
import os
import subprocess

import h5py
import pytest

OPENMP = ["--backend", "openmp"]
PATHS = [[*OPENMP, "--simd", "portable", "--threads", "1"], [*OPENMP, "--threads", "2"],
         [*OPENMP, "--threads", "13"], ["--backend", "opencl"]]


def output_of(forewatch, *words, **environment):
    done = subprocess.run([forewatch, *map(str, words), "--json"], stdout=subprocess.PIPE,
                          env={**os.environ, **environment}, check=True)
    return json.loads(done.stdout)


def histograms(result):
    return [world["hits"] for world in (result["evaluation"], *result.get("regimes", {}).values())]


@pytest.mark.parametrize("graph, tasks, adversaries", [
    ("random-32-32-10.map", "random-32-32-10-random-1.scen", 150),
    ("zoo-Abilene.graphml", None, 6)])
def test_public_graphs_give_the_same_bits_on_every_path(
        forewatch, shared, tmp_path, graph, tasks, adversaries):
    robots = {"count": 2, **({"file": str(shared / "graphs" / tasks)} if tasks else {})}
    (tmp_path / "s.json").write_text(json.dumps({
        "graph": {"file": str(shared / "graphs" / graph)}, "robots": robots,
        "adversaries": {"count": adversaries}, "dynamics": {"stay": 0.5},
        "regimes": {"same": {}, "hunted": {"pursuit": 0.2, "support_failure": 0.5}}}))
    runs = [output_of(forewatch, "run", "s.json", "--trials", 10007, "-o", "s.h5", *path)
            for path in PATHS]
    planning, same, hunted = histograms(runs[0])
    assert planning == same != hunted
    assert all(histograms(run) == [planning, same, hunted] for run in runs)
    assert len({run["plan"]["j_exp"] for run in runs}) == 1
    with h5py.File("s.h5") as file:
        assert file.attrs["backend"] in ("opencl", b"opencl")


def test_two_devices_count_what_one_does(forewatch, root):
    run = ("run", root / "data" / "fragile.json", "--trials", 3000017)
    both = output_of(forewatch, *run, "--device", "0,1", POCL_DEVICES="pthread pthread")
    assert " + " in both["device"]
    assert histograms(both) == histograms(output_of(forewatch, *run, *OPENMP))


def test_trials_past_32_bits_are_all_counted(forewatch, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps({
        "graph": {"edges": [["A", "B"]]}, "robots": [{"start": "A", "goal": "B"}],
        "adversaries": [{"edge": ["A", "B"]}], "dynamics": {"stay": 0.5}}))
    trials = 2 ** 32 + 5
    assert histograms(output_of(forewatch, "run", "s.json", "--trials", trials, *OPENMP)) == [
        [0, trials]]


def test_bench_gives_a_figure_for_openmp_and_each_device(forewatch):
    devices = output_of(forewatch, "devices")["devices"]
    rows = output_of(forewatch, "bench")["devices"]
    assert [row["backend"] for row in rows] == ["openmp"] + ["opencl"] * len(devices)
    assert len({row["checksum"] for row in rows}) == 1
    for row in rows:
        assert row["steps_per_second"] == pytest.approx(row["trials"] * 64 * 39 / row["seconds"])
