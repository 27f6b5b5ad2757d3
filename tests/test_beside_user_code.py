"""`app` and `solver` are common names, so a user's folder may have its own."""

import os
import subprocess
import sys

from tests.serving import ROOT

PLAN = (
    "import flatwatt; print(flatwatt.schedule(load=[1, 5], dt=1, capacity=1, power_min=-3, "
    "power_max=3, soc_start=0).objective)"
)


def run_beside(folder, file, script):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text("print('mine')")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_library_works_beside_an_app_py(tmp_path):
    assert run_beside(tmp_path, "app.py", PLAN).stdout.split() == ["20.0"]


def test_a_folder_called_app_stays_the_users_own(tmp_path):
    done = run_beside(tmp_path, "app/main.py", f"{PLAN}; import app.main")
    assert done.stdout.split() == ["20.0", "mine"]


def test_a_solver_py_that_hides_ours_is_named_and_not_run(tmp_path):
    done = run_beside(tmp_path, "solver.py", PLAN)
    assert done.stdout == ""
    assert f"{tmp_path / 'solver.py'} hides" in done.stderr
