cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.tariffs cimport costs, lexicographic, modes

@cython.locals(interval=modes.Modes)
cpdef bint is_convex(costs.IntervalCosts model) except -1
@cython.locals(interval=modes.Modes, stretches=lexicographic.Stretches)
cpdef void solve(costs.IntervalCosts model, corridor.Corridor bounds, double end_value, object steps, object multipliers, object scratch) except *
