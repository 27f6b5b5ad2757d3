cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.nonconvex cimport minorant, path, piecewise
from solver.kernels.tariffs cimport costs, modes

cdef double ROUNDING, SLACK, LAZINESS
cdef long long FEWEST_PIECES, MOST_PIECES, MOST_PIECES_WITH_GAPS

@cython.locals(program=DynamicProgram)
cpdef double choose_modes(costs.IntervalCosts model, corridor.Corridor bounds, double end_value, long long budget, costs.IntervalCosts chosen)


@cython.final
cdef class DynamicProgram:
    cdef costs.IntervalCosts model
    cdef modes.Modes interval
    cdef piecewise.Piecewise history, cost, candidate, by_mode, envelope, scratch
    cdef native.Span* spans
    cdef object table
    cdef double* windows
    cdef bint has_gaps
    cdef double start, last_slope, offset, steepest, widest, tolerance, near, slack

    cdef void prefer_idling(self) noexcept nogil
    cdef int advance(self, Py_ssize_t k, Py_ssize_t allowance) except -1 nogil
    cdef double trace_back(self, costs.IntervalCosts chosen) noexcept nogil
    cdef inline Py_ssize_t _interval_of(self, Py_ssize_t k) noexcept nogil
    cdef int _load_cost(self, Py_ssize_t k) except -1 nogil
    cdef int _convolve_runs(self, native.Span before, native.Span mode) except -1 nogil
    cdef inline bint _is_convex_at(self, Py_ssize_t index) noexcept nogil

cdef object _windows(corridor.Corridor bounds, bint backwards)
