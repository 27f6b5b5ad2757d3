"""The compiled kernels index without checks, so what they are handed is checked once."""

import numpy as np
import pytest

from solver.battery.rules import read_problem
from solver.controller.sites import hardware_of, timetable_of
from solver.kernels.policy.prices import levelled
from solver.kernels.policy.records import Timetable
from solver.kernels.policy.site import Site
from tests.control.homes import BATTERY


@pytest.mark.parametrize("dtype", ["i8", "u8", "f4", "c8", np.dtype(float).newbyteorder()])
def test_only_doubles_are_taken(dtype):
    with pytest.raises(ValueError, match="float64"):
        levelled(np.ones(4, dtype), 0.0, 1.0)


def test_doubles_that_name_their_byte_order_are_taken():
    named = np.dtype(float).newbyteorder().newbyteorder()
    assert levelled(np.ones(2, named), 0.0, 1.0).tolist() == [1, 1]


def test_a_site_is_never_read_beyond_its_end():
    problem = read_problem(BATTERY | {"load": [1, 1], "soc_start": 0})
    table, hardware = timetable_of(problem), hardware_of(problem)
    with pytest.raises(ValueError, match="interval"):
        Site(Timetable(*table[:, :0]), hardware)
    with pytest.raises(ValueError, match="length"):
        Site(Timetable(*table)._replace(soc_max=np.ones(1)), hardware)
    with pytest.raises(KeyError, match="reserve"):
        Site(Timetable(*table), hardware).follow_once({"charge_to": 0.0}, 0.0, 0.0, 0.0)
