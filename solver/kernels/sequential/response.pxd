cimport cython

from solver.kernels cimport corridor, native
from solver.kernels.sequential cimport sorted_runs

cdef Py_ssize_t SLOTS, MOST_NEAR, KEPT_AT_EACH_END
cdef double ROUNDING


@cython.final
cdef class Response:
    cdef double floor, ceiling
    cdef native.Breakpoint* near
    cdef native.Breakpoint* trail
    cdef Py_ssize_t head, tail
    cdef sorted_runs.SortedRuns far

    cpdef Response copy(self)
    cdef void shift(self, double amount) noexcept nogil
    cdef inline int add_ramp(self, double start, double end, double height) except -1 nogil
    cdef double raise_floor(self, double bound) noexcept nogil
    cdef double lower_ceiling(self, double bound) noexcept nogil
    cdef int sweep(self, corridor.Corridor bounds, double radius, double* starts, double* ends) except -1 nogil
    @cython.locals(going=bint, passed=Py_ssize_t, step=Py_ssize_t, here=native.Breakpoint, point=native.Breakpoint)
    cdef inline double _clip(self, int side, double bound) noexcept nogil
    cdef inline void _insert(self, native.Breakpoint point) noexcept nogil
    cdef inline int _make_room(self) except -1 nogil
    cdef void _centre(self) noexcept nogil

cdef double _value_at(native.Breakpoint here, double position) noexcept nogil
cdef native.Breakpoint _passed(native.Breakpoint here, native.Breakpoint point, int side, double reached) noexcept nogil
