cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.tariffs cimport costs, modes

cdef double TOUCH

@cython.locals(interval=modes.Modes)
cpdef double dual_value(costs.IntervalCosts model, corridor.Corridor bounds, object multipliers, double end_value)
cpdef void fill_power_gains(costs.IntervalCosts model, object flows, object multipliers, object gains) except *
cpdef void fill_grid_gains(costs.IntervalCosts model, object flows, object multipliers, object movable, object gains) except *
cpdef void fill_cap_gains(costs.IntervalCosts model, object flows, object multipliers, object gains) except *
cdef double _worth(costs.IntervalCosts model, Py_ssize_t j, double multiplier, bint charging) noexcept nogil
cdef double _nearness(costs.IntervalCosts model, Py_ssize_t j, double power) noexcept nogil
