cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.site cimport Site

@cython.final
cdef class Outlook:
    cdef readonly Site site
    cdef readonly Py_ssize_t count, day_count
    cdef Memory memory
    cdef double* loads
    cdef double* pvs
    cdef double* weights

    cdef inline double load(self, Py_ssize_t day, Py_ssize_t t) noexcept nogil
    cdef inline double pv(self, Py_ssize_t day, Py_ssize_t t) noexcept nogil
