"""Studies that answer a question: break-even, files as inputs, more repeats, and single cases."""

import io
import json
import random
import shlex
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from studies import (BASE, SLOWLY, await_checkpoint, call, checkpointed, datasets, export,
                     run_study, start, study_command, table, unbroken, write_study,
                     write_study_lasting)

JAM = "regimes.jam.support_failure"


def change_study(**keys):
    study = json.loads(Path("study.json").read_text())
    Path("study.json").write_text(json.dumps({**study, **keys}))


def run_again(forewatch, path, case):
    """Exports a case, and runs the command that is told."""
    notes = call(forewatch, "export", path, "--case", case, "-o", "the case.json").stderr
    command = shlex.split(notes.split("again: ")[1].splitlines()[0])
    return json.loads(call(forewatch, *command[1:], "--json").stdout)


def check_case(forewatch, path, rows, case):
    alone = run_again(forewatch, path, case)
    for _, row in rows[rows.case == case].iterrows():
        world = alone["regimes"][row.regime] if row.regime else alone["evaluation"]
        assert (alone["plan"]["j_exp"], world["j_real"], world["stddev"], world["trials"]) == (
            row.j_exp, row.j_real, row.stddev, row.trials)
    return alone


def test_differences_by_value_count_each_worlds_cost(forewatch):
    base = {**BASE, "regimes": {**BASE["regimes"], "jam": {}}}
    write_study(base=base, vary={JAM: [1, 0, 0.5], "support.method": ["forecast", "none"]})
    summary = run_study(forewatch, "out.h5")
    rows = table(forewatch, "out.h5")
    rows["cost"] = rows.exact_mean.fillna(rows.j_real)
    wide = rows.pivot(index=["regime", JAM, "repeat"], columns="support.method", values="cost")
    costs = (wide.none - wide.forecast).round(9)
    assert [point["at"] for point in summary["differences_by"]] == [0, 0.5, 1] * 3
    for point in summary["differences_by"] + summary["differences"]:
        own = costs[point["regime"]]
        own = own[point["at"]] if "at" in point else own
        assert (point["lower"], point["higher"]) == ((own < 0).sum(), (own > 0).sum())
        by_repeat = own.groupby("repeat").mean()
        interval = stats.t.interval(0.95, 9, by_repeat.mean(), stats.sem(by_repeat))
        assert [point["cost"]["mean"], *point["cost"]["interval"]] == pytest.approx(
            [by_repeat.mean(), *interval], abs=1e-8)
    with h5py.File("out.h5") as file:
        assert list(file["differences_by/cost_low"]) == [
            point["cost"]["interval"][0] for point in summary["differences_by"]]
        assert list(file["differences/higher"]) == [
            pair["higher"] for pair in summary["differences"]]


def test_the_break_even_study_says_where_support_stops_paying(forewatch, root):
    shutil.copy(root / "data/breakeven.study.json", "study.json")
    (crossing,) = run_study(forewatch, "out.h5", "--trials", 10)["break_even"]
    jam = table(forewatch, "out.h5").query("regime == 'jam'")
    means = jam.pivot_table("exact_mean", index=JAM, columns="support.method")
    at = np.interp(0, means.forecast - means.none, means.index)
    assert crossing["at"] == pytest.approx(at) and crossing["clear"]
    assert crossing["interval"][0] < at < crossing["interval"][1]
    text = call(forewatch, "study", "study.json", "-o", "out.h5", "--trials", 10, "--resume").stdout
    assert f"in jam, forecast costs less than none until {JAM} reaches {at:.3f}" in text
    with h5py.File("out.h5") as file:
        assert list(file["break_even/at"]) == [crossing["at"]]


def test_one_repeat_does_not_take_the_luck_of_its_trials_for_a_crossing(forewatch, root):
    def text(**keys):
        write_study(base=str(root / "data/fragile.json"), repeats=1, **keys)
        return call(forewatch, "study", "study.json", "-o", "out.h5", "--confidence", 0.999).stdout

    for name in ("a.json", "b.json"):
        shutil.copy(root / "data/fragile.plan.json", name)
    hunted = {"exclusion": True, "adversaries": {"count": 9}}
    same = text(vary={"regimes": [{"hunted": hunted}], "plan": ["a.json", "b.json"],
                      "regimes.hunted.pursuit": [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]})
    assert "Break-even   none" in same
    crossings = summary_table(forewatch, "break_even")
    assert len(crossings) > 0 and not crossings.clear.any()

    exact = text(vary={"regimes": [{"jam": {}}], JAM: [0, 1],
                       "support.method": ["forecast", "none"]})
    (crossing,) = summary_table(forewatch, "break_even").itertuples()
    assert [crossing.at_low, crossing.at_high] == pytest.approx([crossing.at] * 2)
    assert crossing.clear and "(interpolated between 0 and 1)" in exact


def summary_table(forewatch, name):
    text = call(forewatch, "export", "out.h5", "--table", name).stdout
    return pd.read_csv(io.StringIO(text), float_precision="round_trip", keep_default_na=False,
                       na_values=[""])


def test_the_differences_are_exported_as_the_summary_and_the_file_have_them(forewatch):
    write_study(base={**BASE, "regimes": {"jam": {}}},
                vary={JAM: [0, 1], "costs": [{"penalty": 20}, {"penalty": 30}],
                      "support.method": ["forecast", "none"]})
    summary = run_study(forewatch, "out.h5")
    for name in ("differences", "differences_by", "break_even"):
        rows = summary_table(forewatch, name)
        assert len(rows) == len(summary[name]) > 0
        assert list(rows.world) == [item["regime"] or "planning model" for item in summary[name]]
        with h5py.File("out.h5") as file:
            assert set(rows) - set(file[name]) == {"world"}
            for column in rows.columns[:-1]:
                stored = file[name][column]
                if h5py.check_string_dtype(stored.dtype):
                    assert list(rows[column].fillna("")) == [b"".join(letters).decode()
                                                             for letters in stored]
                else:
                    np.testing.assert_array_equal(rows[column], stored)
    points = summary_table(forewatch, "differences_by")
    assert list(zip(points["at"].fillna(points.at_name), points.cost, points.higher)) == [
        (item["at"], item["cost"]["mean"], item["higher"]) for item in summary["differences_by"]]


def test_tables_that_are_empty_or_do_not_apply(forewatch, root):
    def refusal(path, *options):
        return call(forewatch, "export", path, "--table", "differences", *options, status=2).stderr

    write_study(repeats=1, vary={"support.method": ["none", "no-risk"], "horizon": [8, 9]})
    run_study(forewatch, "out.h5")
    crossings = summary_table(forewatch, "break_even")
    assert crossings.empty and "at_low" in crossings
    assert "give one of the two" in refusal("out.h5", "--case", 0)
    write_study(repeats=1, vary={"dynamics.stay": [0.2, 0.8]})
    run_study(forewatch, "out.h5")
    assert "has no pairs" in refusal("out.h5")
    call(forewatch, "run", root / "data/corridor.json", "--trials", 10, "-o", "run.h5")
    assert "is for a study" in refusal("run.h5")


def test_a_comparison_is_not_resumed_as_a_study(forewatch, root):
    call(forewatch, "compare", root / "data/corridor.json", "--method", "none", "--trials", 10,
         "-o", "out.h5")
    write_study()
    done = call(*study_command(forewatch, "out.h5", "--resume"), status=2)
    assert "holds a comparison, not a study" in done.stderr


def test_any_varied_key_can_be_the_compared_one(forewatch):
    write_study(compare="dynamics.stay")
    (pair, _) = run_study(forewatch, "out.h5")["differences"]
    means = table(forewatch, "out.h5").groupby("dynamics.stay").j_exp.mean()
    assert (pair["value"], pair["minus"]) == (0.8, 0.2)
    assert pair["j_exp"]["mean"] == pytest.approx(means[0.8] - means[0.2])
    check_case(forewatch, "out.h5", table(forewatch, "out.h5"), 3)
    write_study(compare="stay")
    assert 'found "stay"' in call(*study_command(forewatch, "out.h5"), status=2).stderr


@pytest.fixture
def aisle(root):
    """A study whose base, map and plans are all in files."""
    Path("site").mkdir()
    for name in ("aisle.json", "aisle.map", "aisle.paths.txt"):
        shutil.copy(root / "data" / name, "site")
    write_study(base="site/aisle.json", plan="site/aisle.paths.txt", repeats=2,
                vary={"dynamics.stay": [0.2, 0.8]})


@pytest.mark.parametrize("options", [(), ("--add-support",)])
def test_a_given_plan_costs_what_evaluate_says(forewatch, aisle, options):
    assert run_study(forewatch, "out.h5", *options)["status"]["given"] == 4
    rows = table(forewatch, "out.h5")
    alone = json.loads(call(forewatch, "evaluate", "site/aisle.json", "--json", "--plan",
                            "site/aisle.paths.txt", "--trials", 1, *options).stdout)
    assert set(rows[rows["dynamics.stay"] == 0.8].j_exp) == {alone["plan"]["j_exp"]}
    check_case(forewatch, "out.h5", rows, 2)


def test_given_plans_are_paired_with_the_planners_own(forewatch, root):
    plan = root / "data/fragile.plan.json"
    write_study(base=str(root / "data/fragile.json"), vary={"plan": [None, str(plan)]}, repeats=1)
    summary = run_study(forewatch, "out.h5")
    assert summary["compared"] == "plan" and summary["differences"][0]["minus"] == "(planned)"
    assert list(table(forewatch, "out.h5").query("regime == ''").status) == ["optimal", "given"]


def test_a_schedule_keeps_its_agents_in_an_exported_case(forewatch):
    Path("site").mkdir()
    Path("site/instance.yaml").write_text(json.dumps({
        "map": {"dimensions": [2, 2], "obstacles": []},
        "agents": [{"name": "zed", "start": [0, 0], "goal": [1, 0]},
                   {"name": "abe", "start": [0, 1], "goal": [1, 1]}]}))
    steps = {name: [{"x": t, "y": y, "t": t} for t in (0, 1)]
             for name, y in (("abe", 1), ("zed", 0))}
    Path("schedule.json").write_text(json.dumps({"schedule": steps}))
    write_study(base={"graph": {"file": "site/instance.yaml"}, "adversaries": {"count": 1},
                      "dynamics": {"stay": 0.5}}, vary={}, plan="schedule.json")
    run_study(forewatch, "out.h5")
    check_case(forewatch, "out.h5", table(forewatch, "out.h5"), 7)


@pytest.mark.parametrize("name, old, new, cause", [
    ("aisle.json", "0.8", "0.7", "base.dynamics.stay was 0.8"),
    ("aisle.map", "octile", "octile ", "the file site/aisle.map"),
    ("aisle.paths.txt", "Agent 0:", "Agent 0: ", "the file site/aisle.paths.txt"),
])
def test_a_studys_files_are_protected_and_part_of_it(forewatch, aisle, name, old, new, cause):
    run_study(forewatch, "out.h5")
    path = Path("site", name)
    text = path.read_text()
    for command in (study_command(forewatch, path),
                    study_command(forewatch, "out.h5", "--report", path),
                    (forewatch, "export", "out.h5", "--case", 0, "-o", path)):
        assert "is an input" in call(*command, status=2).stderr
    assert path.read_text() == text
    path.write_text(text.replace(old, new))
    assert cause in call(*study_command(forewatch, "out.h5", "--resume"), status=2).stderr
    if name != "aisle.json":  # which the result holds
        assert cause in call(forewatch, "export", "out.h5", "--case", 0, status=2).stderr


@pytest.mark.parametrize("keys, cause", [
    ({"base": "none.json"}, "base: none.json"),
    ({"base": "study.json"}, "study.json is not a scenario"),
    ({"base": 3}, "a scenario, or the name of its file"),
    ({"plan": "-"}, "standard input"),
    ({"plan": ["a", "b"]}, "vary.plan"),
    ({"plan": "site/aisle.map"}, "site/aisle.map: not a plan"),
    ({"vary": {"plan": ["site/aisle.paths.txt"]}}, "keep one of the two"),
    ({"vary": {"horizon": [30, 2]}}, "past the horizon of 2"),
    ({"vary": {"dynamics.stay": [2]}}, "whose base is site/aisle.json"),
])
def test_mistakes_in_files_stop_a_dry_run(forewatch, aisle, keys, cause):
    change_study(**keys)
    assert cause in call(forewatch, "study", "study.json", "--dry-run", status=2).stderr


def test_more_repeats_give_the_file_of_one_longer_run(forewatch):
    vary = {"support.method": ["forecast", "none"], "horizon": [1, 5]}
    small = {**BASE, "graph": {"generate": "random", "nodes": 5, "ratio": 1.2}}
    write_study(base=small, vary=vary, repeats=1100, trials=5)
    unbroken(forewatch)
    for repeats, before in ((3, 0), (1030, 3), (1100, 1030)):
        change_study(repeats=repeats)
        assert run_study(forewatch, "out.h5", "--resume")["resumed"] == 4 * before
    assert datasets("out.h5") == datasets("whole.h5")
    for keys, cause in (({"repeats": 1099}, "repeats was 1100 and is now 1099"),
                        ({"repeats": 1200, "seed": 2}, "changed: seed was 1 and is now 2.")):
        change_study(**keys)
        assert cause in call(*study_command(forewatch, "out.h5", "--resume"), status=2).stderr
    assert datasets("out.h5") == datasets("whole.h5") and not Path("out.h5.journal").exists()


def test_a_growing_study_survives_kills_and_cannot_shrink(forewatch):
    write_study_lasting(forewatch, 1.5)
    expected = unbroken(forewatch)
    change_study(repeats=20)
    run_study(forewatch, "out.h5")
    short, moments = export(forewatch, "out.h5"), random.Random(1)
    command = study_command(forewatch, "out.h5", "--resume", *SLOWLY)
    for repeats, patient in ((300, False), (300, True), (350, False), (400, True)):
        change_study(repeats=repeats)
        process = start(*command)
        if patient:
            await_checkpoint(process, max(checkpointed(), 120) + 10)
        else:
            time.sleep(moments.uniform(0, 0.05))
        process.kill()
        process.communicate()
        assert process.returncode == -signal.SIGKILL and export(forewatch, "out.h5") == short
    journal = Path("out.h5.journal").read_bytes()
    change_study(repeats=300)
    assert "and is now 300, and a study can only grow" in call(*command, status=2).stderr
    assert Path("out.h5.journal").read_bytes() == journal
    change_study(repeats=400)
    assert run_study(forewatch, "out.h5", "--resume")["resumed"] >= 135
    assert export(forewatch, "out.h5") == expected


def test_a_journal_cut_short_while_it_took_over_a_file_is_completed_from_it(forewatch):
    write_study(trials=10 ** 5, repeats=4)
    run_study(forewatch, "out.h5")
    change_study(repeats=100000)
    process = start(*study_command(forewatch, "out.h5", "--resume", *SLOWLY))
    await_checkpoint(process, 24)
    process.kill()
    process.communicate()
    with open("out.h5.journal", "r+b") as journal:
        journal.truncate(8000)
    process = start(*study_command(forewatch, "out.h5", "--resume", *SLOWLY))
    notes = [process.stderr.readline() for _ in range(2)]
    process.kill()
    process.communicate()
    assert "24 of 600000 cases are done" in notes[1]


@pytest.mark.parametrize("finished", [True, False])
def test_a_study_of_release_1_grows(forewatch, root, finished):
    fixtures = root / "tests/fixtures"
    if finished:
        shutil.copy(fixtures / "format-1-study.h5", "out.h5")
        with h5py.File("out.h5") as file:
            study = json.loads(file["input/json"][()].tobytes())["study"]
        check_case(forewatch, "out.h5", table(forewatch, "out.h5"), 3)
    else:
        shutil.copy(fixtures / "format-1.h5.journal", "out.h5.journal")
        study = json.loads((fixtures / "format-1.study.json").read_text())
    write_study(**{**study, "repeats": 6})
    options = () if finished else ("--budget", 9, "--levels", "0.9,0.99")
    summary = run_study(forewatch, "out.h5", "--resume", *options)
    assert summary["resumed"] == (8 if finished else 10) and summary["versions"][0] == "1.0.0"
    run_study(forewatch, "whole.h5", *options)
    grown, whole = datasets("out.h5"), datasets("whole.h5")
    for column in ("case", "status", "j_exp", "j_real", "trial_seed", "histograms/hits"):
        assert grown[column] == whole[column]


@pytest.mark.parametrize("options", [
    ("--method", "random", "--seed", 9, "--levels", "0.5,0.8", "--budget", 7.5),
    ("--precision", 0.2, "--confidence", 0.9, "--time-limit", 90),
    ("--work-limit", 1, "--method", "no-risk"),
    ("--work-limit", 300, "--heuristic", "risk-blind"),
])
def test_an_exported_case_gives_its_rows_again(forewatch, options):
    write_study(vary={"robots.count": [2, 4]}, repeats=3, trials=None if "--precision" in options
                else 700)
    run_study(forewatch, "out.h5", *options)
    rows = table(forewatch, "out.h5")
    for case in (0, 5):
        check_case(forewatch, "out.h5", rows, case)


def test_cases_that_cannot_be_exported(forewatch, root):
    write_study(vary={"horizon": [1]}, repeats=2)
    run_study(forewatch, "out.h5")
    done = call(forewatch, "export", "out.h5", "--case", 1)
    assert json.loads(done.stdout)["horizon"] == 1 and "no result" in done.stderr
    assert "cases are 0 to 1" in call(forewatch, "export", "out.h5", "--case", 2, status=2).stderr
    run = root / "tests/fixtures/format-1-run.h5"
    assert "is for a study" in call(forewatch, "export", run, "--case", 0, status=2).stderr
