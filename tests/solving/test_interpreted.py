"""The kernels as plain Python, which also checks every index that the compiled ones do not."""

import hashlib
import os
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest

import solver
from tests import drawing
from tests.control import homes
from tests.home.drawing import random_home
from tests.serving import ROOT

INTERPRETED = os.environ | {"FLATWATT_KERNEL": "interpreted"}
compiled_only = pytest.mark.skipif(
    solver.KERNEL != "compiled" and not os.environ.get("CI"), reason="there is no compiled kernel"
)


def fingerprint():
    digest = hashlib.sha256()
    for seed in range(210):
        rng = np.random.default_rng(seed)
        digest.update(solver.solve_qrap_nc(*drawing.allocation(rng)).x + 0.0)
        draw = (drawing.request, drawing.hardware, drawing.three_phases)[seed % 3]
        try:
            plan = solver.schedule(**draw(rng), on_infeasible="closest")
        except solver.Infeasible:
            continue
        digest.update((plan.power if plan.phases is None else plan.phases.power) + 0.0)
    for seed in range(12):
        request = drawing.hardware(np.random.default_rng(seed), 5) | {"power_min": -2, "cop": None}
        load, pv = homes.measured(seed, 3)
        load[seed], pv[2 * seed] = np.nan, 1e3
        with suppress(solver.Refusal):
            plan = solver.control(**request | {"load": None}, history={"load": load, "pv": pv})
            digest.update(repr(plan.commands.mode).encode())
            digest.update(np.append(plan.soc, plan.commands.grid_max) + 0.0)
            digest.update(plan.now.reason.encode())
    for seed in range(40):
        with suppress(solver.Infeasible):
            digest.update(solver.schedule_fleet(**random_home(seed)).grid + 0.0)
    return digest.hexdigest()


def run_interpreted(*arguments):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=INTERPRETED, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@compiled_only
def test_the_answers_are_the_same_to_the_last_bit():
    assert solver.KERNEL == "compiled"
    script = (
        "import sys; sys.modules['cython'] = None; "  # As where it is not installed.
        f"import solver, {__name__} as here; print(solver.KERNEL, here.fingerprint())"
    )
    assert run_interpreted("-c", script).split() == ["interpreted", fingerprint()]


@compiled_only
def test_the_comparisons_with_other_solvers_hold():
    files = ("allocation", "integer", "online", "schedule", "fleet")
    paths = (f"tests/solving/test_{name}.py" for name in files)
    assert " passed" in run_interpreted("-m", "pytest", "-q", "-p", "no:cacheprovider", *paths)
