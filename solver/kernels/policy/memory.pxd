cimport cython

from solver.kernels cimport native

@cython.final
cdef class Memory:
    cdef list arrays

    cdef double* of(self, object array, Py_ssize_t count) except? NULL
    cdef double* zeros(self, Py_ssize_t count) except? NULL
