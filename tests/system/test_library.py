"""The shared library inside a host program whose locale writes 0,5 for one half."""

import json
import os
import subprocess
import sys
from pathlib import Path

HOST = """
import ctypes, locale, sys
locale.setlocale(locale.LC_ALL, sys.argv[2])
point = locale.localeconv()["decimal_point"]
fw = ctypes.CDLL(sys.argv[1])
fw.fw_context_create.restype = ctypes.c_void_p
fw.fw_error.restype = ctypes.c_char_p
context = ctypes.c_void_p(fw.fw_context_create())
scenario, result = ctypes.c_void_p(), ctypes.c_void_p()
TEXT, JSON = 0, 1

def call(name, *arguments):
    assert getattr(fw, name)(context, *arguments) == 0, fw.fw_error(context)
    assert locale.localeconv()["decimal_point"] == point

seen = set()
@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_double)
def progress(user, stage, fraction):
    seen.add(locale.localeconv()["decimal_point"])
    return 0

fw.fw_on_progress(context, progress, None)
call("fw_set", b"confidence", b"0.5")
call("fw_set", b"threads", b"4")
call("fw_scenario_load", b"../scenario.json", ctypes.byref(scenario))
call("fw_run", scenario, ctypes.byref(result))
call("fw_result_save", result, JSON, b"run.json")
call("fw_result_save", result, TEXT, b"run.txt")
call("fw_study", b"../study.json", b"study.h5", ctypes.byref(result))
call("fw_export", b"study.h5", b"study.csv", None)
assert seen == {point}
print(point)
"""

SCENARIO = {
    "graph": {"file": "roads.csv"},
    "robots": [{"start": "A", "goal": "C"}],
    "adversaries": [{"edge": ["B", "C"]}],
    "dynamics": {"stay": 0.75},
    "costs": {"move": {"attribute": "length"}, "penalty": "2.5"},
    "horizon": 2,
}


def test_results_do_not_depend_on_the_locale(forewatch, tmp_path):
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE"], check=True)
    Path("roads.csv").write_text("source,target,length\nA,B,1.5\nB,C,0.25\n")
    Path("scenario.json").write_text(json.dumps(SCENARIO))
    study = {"base": SCENARIO, "vary": {"dynamics.stay": [0.25, 0.75]}, "repeats": 200}
    Path("study.json").write_text(json.dumps(study))
    Path("host").mkdir()

    host = subprocess.run(
        [sys.executable, "-c", HOST, forewatch.parent / "libforewatch.so", "de_DE"], cwd="host",
        env={**os.environ, "LOCPATH": str(tmp_path)}, capture_output=True, text=True)
    assert host.stdout == ",\n", host.stderr

    j_exp = 1.5 + 0.25 + 2.5 * 0.75
    assert json.loads(Path("host/run.json").read_text())["plan"]["j_exp"] == j_exp
    assert str(j_exp) in Path("host/run.txt").read_text()
    header, *rows = [line.split(",") for line in Path("host/study.csv").read_text().splitlines()]
    costs = [row[header.index("j_exp")] for row in rows]
    assert sorted(costs) == ["2.375"] * 200 + [str(j_exp)] * 200
