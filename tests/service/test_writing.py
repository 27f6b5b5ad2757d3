"""Any reply becomes the same JSON: with or without orjson, at once or in pieces."""

import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pytest

from app import writing


@dataclass(slots=True)
class Outcome:
    bought: float
    power: np.ndarray


class Pair(NamedTuple):
    mode: str
    level: float


@pytest.mark.parametrize("in_pieces", [True, False])
@pytest.mark.parametrize("has_orjson", [True, False])
@pytest.mark.parametrize("count", [0, 3, 1_500, 5_000])
def test_a_reply_of_any_shape(monkeypatch, has_orjson, in_pieces, count):
    if not has_orjson:
        monkeypatch.setattr(writing, "orjson", None)
    power = np.resize([1.5, 0, np.inf, 0, np.nan, 0], 2 * count)[::2]
    reply = {
        "outcomes": (Outcome(-np.inf, power), Outcome(np.float64(2), power.copy())) * 2,
        "from": {"text": 'a_": b_', "empty": {}, "now": Pair("hold", np.nan)},
        "modes": ["idle"] * count,
        "count": np.int64(count),
    }
    listed = ([1.5, None, None] * count)[:count]
    assert json.loads(writing.as_json(reply, in_pieces=in_pieces)) == {
        "outcomes": [{"bought": None, "power": listed}, {"bought": 2, "power": listed}] * 2,
        "from": {"text": 'a_": b_', "empty": {}, "now": {"mode": "hold", "level": None}},
        "modes": ["idle"] * count,
        "count": count,
    }
