cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory

cdef double GLITCH, OUTAGE_DAYS, SHUTDOWN_DAYS, LATE_HOURS, SMALL_READING, STEADY_CONTRAST


@cython.final
cdef class Past:
    cdef Memory memory
    cdef readonly Py_ssize_t slots, days, count
    cdef readonly double known_days, size, latest
    cdef double* values
    cdef double* highest
    cdef double* coverage
    cdef double* peaks
    cdef double* seen
    cdef double* usual
    cdef double* late

    cdef void _read(self, object samples, Py_ssize_t end, double least_busy) except *
    @cython.locals(is_shut_down=bint, zeros=Py_ssize_t)
    cdef void _drop_outages(self) noexcept nogil
    @cython.locals(lasts=bint, active=Py_ssize_t)
    cdef void _drop_glitches(self, double least_busy) noexcept nogil
    cdef void _fill_gaps(self) noexcept nogil
    cdef void _average_days(self) noexcept nogil
    cdef native.Contrast contrast(self, Py_ssize_t day, double hours) noexcept nogil
