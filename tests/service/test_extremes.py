"""Valid requests with absurd numbers, which a schema's fuzzer rarely builds.

Each gets a refusal, or a finite reply. Warnings of overflow are errors here.
"""

import json

import numpy as np
import pytest

from app.service.queues import Allowance, Place
from app.service.route_call import RouteCall
from app.service.routes import ROUTES
from app.service.schemas.operations import OPERATIONS
from flatwatt.errors import TooLarge
from flatwatt.limits import Limits
from solver import Refusal
from solver.battery.problem import DEVICE_FIELDS
from solver.fleet.fields import BATTERY_FIELDS, SITE_FIELDS
from tests import drawing

ALLOWANCE = Allowance(Place.LARGE_QUEUE, Limits(max_fleet_work=100_000))
SIZES = (0.0, 5e-324, 1e-300, 1e-15, 1e-9, 1e-6, 1e-3, 1.0, 1e3, 1e6, 1e9, 1e15)


def stretched(fields, rng):
    """Plain JSON values, some of them at an extreme of what is allowed."""
    result, chance = {}, rng.choice([0.1, 0.4])
    for name, value in fields.items():
        if np.asarray(value).dtype == float:
            extreme = np.sign(value) * rng.choice(SIZES, np.shape(value))
            value = np.where(np.isfinite(value) & (rng.random() < chance), extreme, value)
        result[name] = np.where(np.isinf(value), None, value).tolist()
    return result


def schedule(rng):
    drawn = rng.choice([drawing.request, drawing.hardware])(rng, most=6)
    fields = stretched(drawn, rng) | {"on_infeasible": "closest"}
    return "schedule", fields | {"soc_start": min(fields["soc_start"], fields["capacity"])}


def control(rng):
    _, fields = schedule(rng)
    past = stretched({"load": rng.normal(1, 2, 12), "pv": rng.random(12)}, rng)
    return "control", fields | {"history": past | {"dt": 6} if rng.random() < 0.5 else None}


def savings(rng):
    _, fields = schedule(rng)
    return "savings", {"buy_price": 1} | fields | {"soc_end": None, "soc_end_value": None}


def fleet(rng):
    drawn = drawing.request(rng, most=6)
    battery = {name: drawn[name] for name in drawn if name in DEVICE_FIELDS}
    fields = stretched({"load": drawn["load"], "dt": drawn["dt"]}, rng)
    return "fleet", fields | {"batteries": [stretched(battery, rng), stretched(battery, rng)]}


def home(rng):
    _, drawn = schedule(rng)
    site = {name: drawn[name] for name in drawn.keys() & SITE_FIELDS.keys() - {"target"}}
    battery = {name: drawn[name] for name in drawn.keys() & BATTERY_FIELDS.keys()}
    appliance = stretched({"profile": rng.random(1)}, rng)
    return "fleet", {"buy_price": 1} | site | {"batteries": [battery], "appliances": [appliance]}


def allocate(rng):
    names = ("weights", "lower", "upper", "nested_lower", "nested_upper", "total")
    fields = stretched(dict(zip(names, drawing.allocation(rng, most=5), strict=True)), rng)
    return "allocate", fields | {"integer": bool(rng.random() < 0.4)}


def outcome(draw, seed):
    route, fields = draw(np.random.default_rng(seed))
    try:
        reply = ROUTES[f"/v1/{route}"](
            RouteCall({}, b"", json.dumps(fields).encode(), ALLOWANCE)
        ).body
    except (Refusal, TooLarge) as refusal:
        json.dumps(getattr(refusal, "reachable", None), allow_nan=False)
        return "refused"
    model = OPERATIONS[f"/v1/{route}"].reply.model_validate_json(reply, strict=True)
    return getattr(model, "status", "answered")


@pytest.mark.parametrize(
    ("draw", "count", "success"),
    [
        *((draw, 1500, "optimal") for draw in (schedule, fleet, allocate)),
        (home, 100, "optimal"),
        (control, 100, "answered"),
        (savings, 100, "answered"),
    ],
)
def test_no_fault_and_no_infinity(draw, count, success):
    outcomes = [outcome(draw, seed) for seed in (*range(count), 20167)]
    assert outcomes.count(success) > count / 10
