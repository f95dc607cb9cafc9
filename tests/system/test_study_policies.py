"""Studies of objectives, and of teams that react."""

import json
import shutil
import sys

import pytest

from studies import BASE, call, datasets, run_study, study_command, table, write_study
from test_cluster import OPEN_MPI

SMALL = {
    "graph": {"edges": [[0, 1], [1, 2], [2, 3], [0, 4], [4, 3], [1, 4]]},
    "robots": [{"start": 0, "goal": 3}, {"start": 2, "goal": 0}],
    "adversaries": [{"edge": [4, 3]}, {"edge": [1, 2]}],
    "dynamics": {"stay": 0.3},
    "horizon": 5,
}


def test_differences_are_paired_by_objective(forewatch):
    write_study(vary={"dynamics.stay": [0.2, 0.8], "objective.minimize": ["mean", "worst", "cvar"]},
                base={**BASE, "regimes": {"jam": {"support_failure": 1}}}, repeats=4)
    summary = run_study(forewatch, "out.h5")
    rows = table(forewatch, "out.h5")
    assert summary["compared"] == "objective.minimize"
    assert (rows.objective_name == rows["objective.minimize"]).all()
    means = rows.groupby(["regime", "objective.minimize"])[["exact_mean", "cvar_0.95"]].mean()
    assert len(summary["differences"]) == 6
    for pair in summary["differences"]:
        own = means.loc[pair["regime"]]
        assert [pair["cost"]["mean"], pair["cvar"]["mean"]] == pytest.approx(
            list(own.loc[pair["value"]] - own.loc[pair["minus"]]), abs=1e-8)
    worst = rows.pivot_table("exact_mean", ["repeat", "dynamics.stay"], "objective.minimize", "max")
    assert (worst.worst < worst["mean"] + 1e-9).all()
    assert (worst.worst < worst["mean"] - 0.1).any()
    command = study_command(forewatch, "out.h5", "--objective", "worst")
    assert "--objective cannot set it" in call(*command, status=2).stderr


def test_the_cost_by_delay_is_the_oracles(forewatch, root):
    sys.path.insert(0, str(root / "bench/reference"))
    import model
    import policy

    write_study(base={**SMALL, "policy": {"kind": "optimal"}}, vary={"policy.delay": [0, 1, 5]},
                repeats=2)
    groups = run_study(forewatch, "out.h5")["means"][0]["groups"]
    scenario = model.Scenario(SMALL)
    allocation = model.allocate(scenario, model.forecast(scenario), "forecast")
    for group in groups:
        best = policy.optimum(scenario, allocation, group["values"][0])
        assert group["cost"]["mean"] == pytest.approx(best, abs=1e-8)
        assert group["gain"]["mean"] == pytest.approx(group["j_exp"]["mean"] - best, abs=1e-8)
    assert groups[0]["gain"]["mean"] > 0.01 and groups[2]["gain"]["mean"] == 0


def test_every_policy_key_varies_and_refused_cases_are_told(forewatch):
    vary = {"policy.kind": ["fixed", "optimal", "replan"], "policy.range": [1, None],
            "policy.detection": [0.5, 1]}
    write_study(base=SMALL, vary=vary, repeats=1, trials=100)
    run_study(forewatch, "out.h5")
    write_study(base=SMALL, vary=vary, repeats=2, trials=100)
    done = call(*study_command(forewatch, "out.h5", "--resume"))
    assert "3 of 12 combinations are recorded as refused" in done.stderr
    assert done.stderr.count("refused") == 1 and "replan" in done.stderr
    summary, rows = json.loads(done.stdout), table(forewatch, "out.h5")
    run_study(forewatch, "whole.h5")
    assert rows.equals(table(forewatch, "whole.h5"))
    blind = (rows["policy.range"] != "unlimited") | (rows["policy.detection"] < 1)
    assert ((rows.status == "refused") == (blind & (rows.policy_kind == "optimal"))).all()
    assert summary["status"]["refused"] == 6
    replans = rows[rows.policy_kind == "replan"]
    group = summary["means"][0]["groups"][2]
    assert [group["cost"]["mean"], group["gain"]["mean"]] == pytest.approx(
        [replans.policy_j_real.mean(), replans.policy_gain.mean()])
    pair = summary["differences"][1]
    assert (pair["value"], pair["minus"]) == ("replan", "fixed")
    assert pair["cost"]["mean"] == pytest.approx((replans.policy_j_real - replans.j_exp).mean())

    write_study(base={**SMALL, "policy": {"kind": "optimal"}}, vary={"policy.range": [0, 1]})
    assert "replan" in call(forewatch, "study", "study.json", "--dry-run", status=2).stderr


@pytest.mark.parametrize("trials", [None, 60])
def test_an_exported_case_has_the_same_reacting_team(forewatch, trials):
    write_study(base=SMALL, vary={"policy.detection": [0.5, 1]}, repeats=1, trials=trials)
    run_study(forewatch, "out.h5", "--policy", "replan")
    row = table(forewatch, "out.h5").iloc[0]
    notes = call(forewatch, "export", "out.h5", "--case", 0, "-o", "case.json").stderr
    command = notes.split("again: forewatch ")[1].splitlines()[0].split()
    alone = json.loads(call(forewatch, *command, "--json").stdout)["policy"]["evaluation"]
    assert (alone["trials"], alone["j_real"]) == (trials or 10000, row.policy_j_real)


@pytest.mark.skipif(not shutil.which("mpirun"), reason="mpirun is not installed")
def test_ranks_extend_a_study_of_plans_and_policies_to_the_same_file(forewatch, root):
    study = {"base": str(root / "data/fragile.json"), "trials": 50,
             "vary": {"plan": [None, str(root / "data/fragile.plan.json")],
                      "policy": [{}, {"kind": "replan", "range": 1},
                                 {"kind": "optimal", "range": 1}]}}
    for repeats in (1, 2):
        write_study(**study, repeats=repeats)
        done = call(*OPEN_MPI, "-n", 3, *study_command(forewatch, "out.h5", "--resume"))
        assert done.stderr.count("2 of 6 combinations are recorded as refused") == 1
    run_study(forewatch, "whole.h5")
    assert datasets("out.h5") == datasets("whole.h5")
