cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory

@cython.final
cdef class CommandTable:
    cdef readonly Py_ssize_t count
    cdef readonly dict columns
    cdef Memory memory
    cdef double* charge_to
    cdef double* reserve
    cdef double* store_to
    cdef double* export_to
    cdef double* grid_min
    cdef double* grid_max
    cdef double* curtail_below

    cdef double* _column(self, str name) except? NULL
    cdef native.Command get(self, Py_ssize_t t) noexcept nogil
    cdef void set(self, Py_ssize_t t, native.Command order) noexcept nogil
