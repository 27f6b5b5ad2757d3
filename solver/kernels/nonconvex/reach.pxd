cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.nonconvex cimport minorant, piecewise
from solver.kernels.tariffs cimport costs

cdef Py_ssize_t BUDGET, FEWEST_RANGES, MOST_RANGES
cdef double SLACK


@cython.final
cdef class Reach:
    cdef costs.IntervalCosts model
    cdef corridor.Corridor bounds
    cdef piecewise.Piecewise held, moved, shifted, scratch
    cdef double intercept, slope
    cdef readonly double slack
    cdef Py_ssize_t most

    cpdef int hold(self, double low, double high) except -1
    cpdef Py_ssize_t first_unreachable(self, Py_ssize_t stop) except -2
    cpdef list after(self, Py_ssize_t j, double low, double high)
    cdef int move(self, Py_ssize_t j, double low, double high, bint backwards) except -1 nogil
    cdef int keep(self, double low, double high) except -1 nogil
    cdef native.Ramp taper(self, Py_ssize_t j) noexcept nogil
    cdef native.Ramp _shift(self, Py_ssize_t j, native.Quadratic held, native.Ramp steps, bint backwards) noexcept nogil
