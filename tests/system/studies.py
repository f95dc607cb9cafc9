"""What the tests of studies and clusters share."""

import io
import json
import os
import struct
import subprocess
import time
from pathlib import Path

import h5py
import pandas as pd
import pytest

BASE = {
    "graph": {"generate": "random", "nodes": 9, "ratio": 1.4},
    "robots": {"count": 2, "task": "dsdg"},
    "adversaries": {"count": 3},
    "dynamics": {"stay": 0.5},
    "regimes": {"chase": {"pursuit": 0.5}},
}
VARY = {"support.method": ["forecast", "random", "none"], "dynamics.stay": [0.2, 0.8]}
PATIENCE = 120
SLOWLY = ("--threads", 1, "--simd", "portable")
RECORD_SIZE = struct.Struct("12xI")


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


def datasets(path):
    """All but the times, as bytes."""
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, item: found.update({name: item[()].tobytes()})
                        if isinstance(item, h5py.Dataset) and "seconds" not in name else None)
    return found


def checkpointed():
    """The records in the journal, after its two lines of text."""
    try:
        records = Path("out.h5.journal").read_bytes().split(b"\n", 2)[2]
    except (FileNotFoundError, IndexError):
        return 0
    count = offset = 0
    while offset + RECORD_SIZE.size <= len(records):
        offset += RECORD_SIZE.unpack_from(records, offset)[0]
        count += offset <= len(records)
    return count


def await_checkpoint(process, cases=None):
    """Waits until the journal has so many cases, or else one more than now."""
    target, deadline = cases or checkpointed() + 1, time.monotonic() + PATIENCE
    while checkpointed() < target:
        if process.poll() is not None or time.monotonic() > deadline:
            process.terminate()
            pytest.fail(f"{checkpointed()} of {target} cases were checkpointed")
        time.sleep(0.005)


def cores_of_threads(pid):
    """The affinity mask of each, from the oldest on."""
    return [os.sched_getaffinity(thread)
            for thread in sorted(map(int, os.listdir(f"/proc/{pid}/task")))]


def write_study_lasting(forewatch, seconds, **keys):
    """A study that takes about so long under SLOWLY, so that any machine can interrupt it."""
    probe = 1_000_000
    write_study(repeats=2, trials=probe, **keys)
    taken = min(run_study(forewatch, "whole.h5", *SLOWLY)["seconds"] for _ in range(2))
    write_study(repeats=400, trials=round(probe * 2 / 400 * seconds / taken), **keys)


def write_study_with_an_endless_case():
    """One of 301 cases, in the middle, has more robots than a proof can cope with."""
    teams = [{"count": 40 if seed == 150 else 1, "task": "dsdg", "seed": seed}
             for seed in range(301)]
    base = {"graph": {"generate": "grid", "width": 12, "height": 12},
            "adversaries": {"count": 40}, "dynamics": {"stay": 0.5}}
    write_study(base=base, vary={"robots": teams}, repeats=1)
