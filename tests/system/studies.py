"""What the tests of studies and clusters share."""

import io
import json
import subprocess
import time
from pathlib import Path

import pandas as pd

BASE = {
    "graph": {"generate": "random", "nodes": 9, "ratio": 1.4},
    "robots": {"count": 2, "task": "dsdg"},
    "adversaries": {"count": 3},
    "dynamics": {"stay": 0.5},
    "regimes": {"chase": {"pursuit": 0.5}},
}
VARY = {"support.method": ["forecast", "random", "none"], "dynamics.stay": [0.2, 0.8]}
PATIENCE = 120


def write_study(**keys):
    study = {"base": BASE, "vary": VARY, "repeats": 10, "trials": 500, **keys}
    Path("study.json").write_text(json.dumps(study))


def call(*command, status=0):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=PATIENCE)
    assert done.returncode == status, done.stderr
    return done


def start(*command):
    return subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def study_command(forewatch, output, *options):
    backend = () if "--backend" in options else ("--backend", "openmp")
    return (forewatch, "study", "study.json", "-o", output, "--json", *backend, *options)


def run_study(forewatch, output, *options):
    """The summary."""
    return json.loads(call(*study_command(forewatch, output, *options)).stdout)


def export(forewatch, path):
    return call(forewatch, "export", path).stdout


def unbroken(forewatch):
    run_study(forewatch, "whole.h5")
    return export(forewatch, "whole.h5")


def table(forewatch, path):
    rows = pd.read_csv(io.StringIO(export(forewatch, path)), float_precision="round_trip")
    return rows.fillna({"regime": ""})


def journal_size():
    try:
        return Path("out.h5.journal").stat().st_size
    except FileNotFoundError:
        return 0


def await_checkpoint(process, more=2000):
    """Waits until the journal has grown by some cases."""
    target, deadline = journal_size() + more, time.monotonic() + PATIENCE
    while journal_size() < target:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)
