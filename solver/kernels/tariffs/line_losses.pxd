cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.sequential cimport response, sequential
from solver.kernels.tariffs cimport costs, unbalance

@cython.locals(curve=response.Response)
cpdef tuple solve(costs.IntervalCosts model, unbalance.Unbalance phases, corridor.Corridor bounds, double end_value)
cdef native.Quadratic _cost_from(costs.IntervalCosts model, unbalance.Unbalance phases, Py_ssize_t j, double power) noexcept nogil
