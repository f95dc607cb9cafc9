"""`forewatch compare`, against what `run` and `evaluate` print for each candidate alone."""

import io
import itertools
import json
import shutil
import statistics
from fractions import Fraction
from pathlib import Path

import h5py
import pandas as pd
import pytest
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select

from browser import start_browser
from studies import call
from test_cluster import OPEN_MPI

QUICK = ("--backend", "openmp", "--threads", 1)
SQUARE = {
    "graph": {"edges": [["A", "B"], ["B", "D"], ["A", "C"], ["C", "D"], ["D", "E"], ["F", "B"]]},
    "robots": [{"start": "A", "goal": "E"}, {"start": "F", "goal": "B"}],
    "adversaries": [{"edge": ["B", "D"]}, {"edge": ["D", "E"]}],
    "dynamics": {"stay": 0.6},
    "costs": {"penalty": 0.3, "wait": 0.1},
    "horizon": 8,
    "support": {"hops": 2, "per_edge": 6},
    "regimes": {"hunted": {"pursuit": 0.5}, "jammed": {"support_failure": 0.5},
                "alarm": {"exclusion": True}},
}
# Three waits cost what one hit does, but not in floating point.
PLANS = {"north.json": [list("ABDE"), list("FB")], "south.json": [list("ACDE"), list("FB")],
         "late.json": [list("AAAABDE"), list("FB")]}


def write(name, document):
    Path(name).write_text(json.dumps(document))
    return name


@pytest.fixture
def square():
    """The scenario and its candidates."""
    return [write("s.json", SQUARE),
            *(word for name, plan in PLANS.items() for word in ("--plan", write(name, plan)))]


def output(forewatch, *words):
    return json.loads(call(forewatch, *words, "--json", *QUICK).stdout)


def timeless(value):
    """Without what depends on the clock or the machine."""
    if isinstance(value, list):
        return [timeless(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {key: timeless(item) for key, item in value.items()
            if key not in ("seconds", "trials_per_second", "backend", "device", "driver")}


def own_parts(result):
    return timeless([result[key] for key in ("plan", "evaluation", "regimes")])


def world_of(candidate, regime):
    return candidate["regimes"][regime] if regime else candidate["evaluation"]


def test_each_candidate_is_what_run_or_evaluate_prints(forewatch, root):
    scenario, plan = root / "data" / "fragile.json", root / "data" / "fragile.plan.json"
    options = ("--trials", 5003, "--seed", 7, "--budget", 20, "--exposures", "--trace", 3)
    given = [("--method", "none"), ("--plan", plan),
             ("--objective", "worst"), ("--method", "joint")]
    result = output(forewatch, "compare", scenario, *itertools.chain(*given), *options)
    assert [c["name"] for c in result["candidates"]] == [str(value) for _, value in given]
    for candidate, words in zip(result["candidates"], given):
        command = "evaluate" if words[0] == "--plan" else "run"
        assert own_parts(candidate) == own_parts(
            output(forewatch, command, scenario, *words, *options))
    assert len(result["differences"]) == 6 * 7


def test_a_gap_is_that_of_the_candidates_own_objective(forewatch, root):
    scenario = root / "data" / "fragile.json"
    alone = call(forewatch, "plan", scenario, "--objective", "worst", *QUICK).stdout
    text = call(forewatch, "compare", scenario, "--objective", "mean", "--objective", "worst",
                "--trials", 10, *QUICK).stdout
    assert "on the objective, gap 0%" in alone and "feasible, gap 0% (worst)" in text


@pytest.mark.parametrize("support", [(), ("--add-support",)])
def test_counts_are_those_of_the_traces(forewatch, square, support):
    trials = 24
    traces = [output(forewatch, "compare", *square, *support, "--trials", 1, "--trace", i)
              for i in range(trials)]
    result = output(forewatch, "compare", *square, *support, "--trials", trials)

    def cost(trace, candidate, regime):
        own = trace["candidates"][candidate]
        hits = len(world_of(own, regime)["trace"]["hits"])
        return Fraction(f"{own['plan']['certain_cost']:.9f}") + Fraction("0.3") * hits

    ties_across_hits = 0
    for d in result["differences"]:
        each = [cost(t, d["candidate"], d["regime"]) - cost(t, d["minus"], d["regime"])
                for t in traces]
        assert (d["lower"], d["higher"]) == (sum(x < 0 for x in each), sum(x > 0 for x in each))
        assert d["value"] == pytest.approx(float(statistics.mean(each)), abs=1e-12)
        assert d["stderr"] == pytest.approx(statistics.stdev(each) / trials ** 0.5, abs=1e-12)
        assert d["joint_interval"][0] <= d["interval"][0] <= d["value"] <= d["interval"][1]
        ties_across_hits += each.count(0) if d["candidate"] == 2 else 0
    assert ties_across_hits > 0


@pytest.mark.parametrize("stopping", [("--trials", 1), ("--trials", 999), ("--precision", 1e-9)])
def test_a_plan_against_itself_differs_by_exactly_nothing(forewatch, square, stopping):
    result = output(forewatch, "compare", "s.json", "--plan", "late.json", "--plan", "late.json",
                    "--add-support", *stopping)
    assert len(result["differences"]) == 4
    for d in result["differences"]:
        assert [d[key] for key in ("value", "stderr", "interval", "exact", "lower", "higher")] == [
            0, 0, [0, 0], 0, 0, 0]
    assert all(best["contenders"] == [0, 1] for best in result["best"])


def test_the_precision_applies_to_the_differences(forewatch, square):
    result = output(forewatch, "compare", *square, "--precision", 0.004)
    assert result["precision"] == {"target": 0.004, "reached": True}
    widest = max(abs(end - d["value"]) for d in result["differences"] for end in d["interval"])
    assert 0.003 < widest <= 0.004
    fixed = output(forewatch, "compare", *square, "--trials", result["trials"])
    assert [d["value"] for d in fixed["differences"]] == [d["value"] for d in result["differences"]]
    for d in result["differences"]:
        assert d["exact"] is None or d["interval"][0] <= d["exact"] <= d["interval"][1]
    capped = output(forewatch, "compare", *square, "--precision", 0.004, "--trials", 1000)
    assert (capped["trials"], capped["precision"]["reached"]) == (1000, False)


def test_few_trials_tell_no_one_from_the_best_unless_means_are_exact(forewatch, square):
    few, many = ({best["regime"]: best for best in
                  output(forewatch, "compare", *square, "--trials", trials)["best"]}
                 for trials in (3, 1e5))
    assert (few["hunted"]["contenders"], few["hunted"]["exact"]) == ([0, 1, 2], False)
    assert many["hunted"]["contenders"] == [many["hunted"]["candidate"]]
    assert few[""] == many[""] == {"regime": "", "candidate": 1, "contenders": [1], "exact": True}


@pytest.mark.parametrize("own_method", ["forecast", "no-risk"])
def test_no_risk_meets_the_adversaries_of_the_others(forewatch, square, own_method):
    write("blind.json", output(forewatch, "plan", "s.json", "--method", "no-risk"))
    alone = output(forewatch, "evaluate", "s.json", "--plan", "blind.json", "--trials", 500)
    write("own.json", {**SQUARE, "support": {"method": own_method}})
    done = call(forewatch, "compare", "own.json", "--method", "no-risk", "--plan", "blind.json",
                "--method", "none", "--trials", 500, "--json", *QUICK)
    result = json.loads(done.stdout)
    assert "meets the same adversaries" in done.stderr
    assert own_parts(result["candidates"][0]) == own_parts(result["candidates"][1]) == own_parts(
        alone)
    assert alone["plan"]["j_exp"] > alone["plan"]["certain_cost"]


def test_a_solvers_paths_lend_their_team_and_must_agree(forewatch, root):
    scenario, paths = root / "data" / "aisle.json", root / "data" / "aisle.paths.txt"
    Path("slow.txt").write_text(paths.read_text().replace("0: (0,0)->", "0: " + "(0,0)->" * 9))
    result = output(forewatch, "compare", scenario, "--method", "forecast", "--plan", paths,
                    "--plan", "slow.txt", "--add-support", "--trials", 500)
    for candidate, plan in zip(result["candidates"][1:], (paths, "slow.txt")):
        assert own_parts(candidate) == own_parts(output(
            forewatch, "evaluate", scenario, "--plan", plan, "--add-support", "--trials", 500))
    ends = [[(robot["path"][0], robot["path"][-1]) for robot in c["plan"]["robots"]]
            for c in result["candidates"]]
    assert ends[0] == ends[1] == ends[2]

    Path("other.txt").write_text(paths.read_text().replace("->(0,4)", ""))
    Path("lone.txt").write_text(paths.read_text().splitlines()[0])
    for plan, cause in (("other.txt", 'robot 0 goes from "0,0" to "3,0"'),
                        ("lone.txt", "its team of 1")):
        done = call(forewatch, "compare", scenario, "--plan", paths, "--plan", plan, status=2)
        assert f"{plan}: {cause}" in done.stderr


@pytest.mark.parametrize("words, cause", [
    ((), "needs candidates"), (("--method", "best"), "--method"),
    (("--plan", "north.json", "--plan", "absent.json"), "absent.json"),
    (("--plan", "north.json", "--plan", "south.json", "-o", "north.json"), "is an input"),
    (("--method", "none") * 65, "64"), (("--method", "none", "--policy", "replan"), "--policy")])
def test_bad_usage_is_refused(forewatch, square, words, cause):
    assert cause in call(forewatch, "compare", "s.json", *words, status=2).stderr


def test_a_policy_is_said_to_take_no_part(forewatch, square):
    write("s.json", {**SQUARE, "policy": {"kind": "replan"}})
    done = call(forewatch, "compare", *square, "--trials", 10, *QUICK)
    assert done.stdout.startswith("Best        south.json (1) costs least: exactly")
    assert "takes no part" in done.stdout and "takes no part" in done.stderr
    assert output(forewatch, "compare", *square, "--trials", 10)["unused_policy"] == "replan"


@pytest.mark.parametrize("stopping", [("--trials", 20011), ("--precision", 0.01)])
def test_back_ends_and_ranks_give_the_same_bits(forewatch, square, stopping):
    words = ("compare", *square, "--method", "forecast", "--method", "no-risk", *stopping, "--json")
    others = [(forewatch, *words, "--backend", "opencl"),
              (forewatch, *words, "--backend", "openmp", "--simd", "portable", "--threads", 3)]
    if shutil.which("mpirun"):
        others.append((*OPEN_MPI, "-n", 3, forewatch, *words, *QUICK))
    expected = timeless(output(forewatch, *words))
    for command in others:
        assert timeless(json.loads(call(*command).stdout)) == expected


@pytest.mark.skipif(not shutil.which("mpirun"), reason="mpirun is not installed")
def test_ranks_with_other_candidates_are_refused(forewatch, square):
    plan, method = ("--plan", "north.json"), ("--method", "none")
    for other in ((*method, *plan), plan, ("--plan", "south.json", *method)):
        done = call(*OPEN_MPI, "-n", 1, forewatch, "compare", "s.json", *plan, *method, *QUICK, ":",
                    "-n", 1, forewatch, "compare", "s.json", *other, *QUICK, status=2)
        assert "different" in done.stderr


def test_the_file_and_its_table_hold_what_json_does(forewatch, square):
    shutil.copy("north.json", "=1+1,\".json")
    result = output(forewatch, "compare", *square, "--plan", "=1+1,\".json", "--trials", 999,
                    "-o", "c.h5")
    table = pd.read_csv(io.StringIO(call(forewatch, "export", "c.h5").stdout),
                        float_precision="round_trip").fillna({"regime": ""})
    with h5py.File("c.h5") as file:
        for key in ("candidate", "minus", "value", "stderr", "lower", "higher"):
            assert list(table[key]) == list(file["differences"][key]) == [
                d[key] for d in result["differences"]]
        assert file["candidates/2/j_real"][0] == file["j_real"][0, 2] == (
            result["candidates"][2]["evaluation"]["j_real"])
    assert table[["regime", "low", "high"]].values.tolist() == [
        [d["regime"], *d["interval"]] for d in result["differences"]]
    assert table["name"].iloc[-1] == "'=1+1,\".json"


@pytest.mark.parametrize("dataset, value", [
    ("differences/minus", 9), ("differences/value", float("nan")), ("differences/lower", 10**6),
    ("candidates/1/run/path", 99), ("candidates/2", None), ("name", None)])
def test_a_damaged_file_is_refused(forewatch, square, dataset, value):
    output(forewatch, "compare", *square, "--trials", 9, "-o", "c.h5")
    with h5py.File("c.h5", "r+") as file:
        if value is None:
            del file[dataset]
        else:
            file[dataset][0] = value
    done = call(forewatch, "export", "c.h5", status=2)
    assert "damaged" in done.stderr and not done.stdout


def test_the_page_shows_the_answer_and_fits_a_phone(forewatch, square):
    name = "<b>{{x}}&.json"
    shutil.copy("south.json", name)
    result = output(forewatch, "compare", *square, "--plan", name, "--trials", 9999,
                    "--budget", 5, "-o", "c.h5", "--omit-forecast")
    call(forewatch, "report", "c.h5", "-o", "c.html")
    browser = start_browser()
    try:
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": 375, "height": 800, "deviceScaleFactor": 1, "mobile": True})
        browser.get(Path("c.html").resolve().as_uri())
        assert f"south.json (1) ties with {name} (3)" in browser.find_element(By.ID, "verdict").text
        cells = browser.find_elements(By.CSS_SELECTOR, ".world tbody tr:first-child td")
        first = result["differences"][0]
        assert [cell.get_attribute("textContent") for cell in cells[3:5]] == [
            f"{first['higher']:,}", f"{first['lower']:,}"]
        Select(browser.find_element(By.CSS_SELECTOR, "#differences select")).select_by_index(1)
        assert len(browser.find_elements(By.CSS_SELECTOR, ".canvas > svg")) == 2
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 375
        assert not browser.get_log("browser")
    finally:
        browser.quit()
