"""The public names, and the direction of the imports."""

import ast
import doctest
import importlib
import subprocess
import sys

import pytest

import solver
from flatwatt.limits import Limits
from solver.battery.problem import FIELDS
from tests.serving import ROOT

# A module may import from its own layer and from those before it. The longest prefix counts.
LAYERS = [
    ("solver.arrays", "solver.errors", "solver.version", "solver.certificate"),
    ("solver.warnings", "solver.spelling"),
    ("solver.kernels",),
    ("solver.series", "solver.checks"),
    ("solver.fields",),
    ("solver.allocation",),
    ("solver.battery",),
    ("solver.home",),
    ("solver.battery.schedule", "solver.battery.taper"),
    ("solver.fleet",),
    ("solver.controller",),
    ("solver.estimate",),
    ("solver.reference",),
    ("solver",),
    ("flatwatt.errors", "flatwatt.limits", "flatwatt.shadowing", "flatwatt.units"),
    ("flatwatt.time",),
    ("flatwatt.series",),
    ("flatwatt.tables.options", "flatwatt.tables.context"),
    *((f"flatwatt.tables.{stage}",) for stage in ("cells", "formats", "layout", "time", "columns")),
    ("flatwatt.tables.series",),
    ("flatwatt.tables",),
    ("flatwatt.requests",),
    ("flatwatt.answers",),
    ("flatwatt.library",),
    ("flatwatt.__init__",),
    ("app",),
    ("app.service", "app.cli"),
    ("app.main", "app.__main__"),
]


def layer(module):
    ranks = {prefix: rank for rank, prefixes in enumerate(LAYERS) for prefix in prefixes}
    matches = [prefix for prefix in ranks if f"{module}.".startswith(f"{prefix}.")]
    return ranks[max(matches, key=len)] if matches else -1


def imported_by(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    files = [
        *ROOT.glob("solver/**/*.py"),
        *ROOT.glob("app/**/*.py"),
        *ROOT.glob("flatwatt/**/*.py"),
    ]
    modules = {".".join(file.relative_to(ROOT).with_suffix("").parts): file for file in files}
    upwards = [
        (module, name)
        for module, file in modules.items()
        for name in imported_by(file)
        if layer(name) > layer(module) or name.startswith(("tests", "benchmarks", "scipy"))
    ]
    assert len(modules) > 50
    assert upwards == []


def test_the_solver_needs_only_numpy():
    script = (
        "import sys; before = set(sys.modules); import solver; "
        "print(*{name.split('.')[0] for name in {*sys.modules} - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert {name for name in loaded if "cython" not in name.lower()} == {"numpy", "solver"}


def test_the_public_names():
    assert {name: hasattr(solver, name) for name in solver.__all__} == dict.fromkeys(
        (
            *("schedule", "schedule_fleet", "solve_qrap_nc", "OnlineAllocation"),
            *("control", "follow", "Control", "savings", "Savings"),
            *("Schedule", "FleetSchedule", "Allocation", "KERNEL", "__version__"),
            *("Refusal", "InvalidInput", "Infeasible", "WorkLimitExceeded"),
        ),
        True,
    )


@pytest.mark.parametrize("file", ["docs/deployment.md", "docker-compose.yml"])
def test_every_limit_is_documented_and_passed_on(file):
    text = (ROOT / file).read_text("utf-8")
    assert [name for name in vars(Limits()) if f"FLATWATT_{name.upper()}" not in text] == []


def test_every_field_is_in_the_docs_table():
    rows = (ROOT / "docs/model.md").read_text("utf-8").splitlines()
    named = "".join(row.split("|")[1] for row in rows if row.startswith("| `"))
    assert [name for name in FIELDS if f"`{name}`" not in named] == []


@pytest.mark.parametrize(
    "module",
    [
        "solver.battery.schedule",
        "solver.allocation.online",
        "solver.controller.control",
        "solver.controller.commands",
        "solver.estimate.savings",
    ],
)
def test_the_docstrings_examples(module):
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert (failed, tried > 0) == (0, True)
