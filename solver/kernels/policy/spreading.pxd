cimport cython

from solver.kernels cimport native
from solver.kernels.policy.bounds cimport EnergyBounds
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.site cimport Site

cdef double SPREAD_HOURS

@cython.final
cdef class Spreading:
    cdef EnergyBounds bounds
    cdef Site site
    cdef Memory memory
    cdef Py_ssize_t reach
    cdef double* targets
    cdef double* room
    cdef double* sun

    cdef native.Command early(self, Py_ssize_t t, native.Command order, double soc) noexcept nogil
