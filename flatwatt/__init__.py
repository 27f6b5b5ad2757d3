"""When to charge a battery: the calls of the service, for scripts and notebooks.

>>> import flatwatt
>>> battery = {"capacity": 1, "power_min": -3, "power_max": 3, "soc_start": "0%"}
>>> flatwatt.schedule(load=[1, 5], dt="1h", **battery).power
array([ 1., -1.])
"""

from flatwatt import shadowing  # noqa: F401  It must come before anything that imports `solver`.
from flatwatt.errors import Malformed, TooLarge
from flatwatt.library.calls import control, follow, savings, schedule, schedule_fleet, solve_qrap_nc
from flatwatt.library.files import Table, read_prices, read_table
from flatwatt.library.results import Allocation, Control, FleetSchedule, Savings, Schedule
from solver import Infeasible, InvalidInput, Refusal, WorkLimitExceeded, __version__
from solver.warnings import InputWarning

__all__ = [
    "Allocation",
    "Control",
    "FleetSchedule",
    "Infeasible",
    "InputWarning",
    "InvalidInput",
    "Malformed",
    "Refusal",
    "Savings",
    "Schedule",
    "Table",
    "TooLarge",
    "WorkLimitExceeded",
    "__version__",
    "control",
    "follow",
    "read_prices",
    "read_table",
    "savings",
    "schedule",
    "schedule_fleet",
    "solve_qrap_nc",
]
