cimport cython

from solver.kernels cimport native
from solver.kernels.policy.bounds cimport EnergyBounds
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.outlook cimport Outlook
from solver.kernels.policy.site cimport Site

cdef extern from *:
    # A pointer through which alone its doubles are reached. Only then is a loop vectorised.
    ctypedef double* Unshared "double *__restrict"

cdef double MEMORY_HOURS

@cython.final
cdef class NodePowers:
    cdef Memory memory
    cdef double* covering
    cdef double* storing
    cdef double* grid_min
    cdef double* grid_max
    cdef double* window_least
    cdef double* window_most
    cdef double* above_floor

@cython.final
cdef class Values:
    cdef EnergyBounds bounds
    cdef Outlook outlook
    cdef Site site
    cdef Memory memory
    cdef Py_ssize_t cells
    cdef double* means
    cdef double* curves
    cdef double* places
    cdef double* costs

    cdef inline double* _mean(self, Py_ssize_t t) noexcept nogil
    cdef inline double* _curve(self, Py_ssize_t t, Py_ssize_t day) noexcept nogil
    cdef inline double width(self, Py_ssize_t t) noexcept nogil
    cdef inline double energy(self, Py_ssize_t t, double node) noexcept nogil
    cdef inline double _density(self, Py_ssize_t t) noexcept nogil
    cdef double cost(self, Py_ssize_t t, double energy) noexcept nogil
    cdef double worth(self, Py_ssize_t t, double energy) noexcept nogil
    cdef double level(self, Py_ssize_t t, double price) noexcept nogil
    cdef void note_powers(self, Py_ssize_t t, Py_ssize_t node, native.Command order, NodePowers powers) noexcept nogil
    cdef void step_back(self, Py_ssize_t t, NodePowers powers, double curtail_below) noexcept nogil
    cdef void _follow(self, Py_ssize_t t, Py_ssize_t day, NodePowers powers, double curtail_below, double density, Unshared places, Unshared costs) noexcept nogil

cdef double _between(double* curve, Py_ssize_t cells, double place) noexcept nogil
