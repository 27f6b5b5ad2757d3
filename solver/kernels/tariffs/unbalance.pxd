cimport cython

from solver.kernels cimport native

cdef double SNAP


@cython.final
cdef class Unbalance:
    cdef object loads, reaches
    cdef readonly Py_ssize_t count
    cdef readonly double weight
    cdef double* load
    cdef double* reach
    cdef native.Quadratic* pieces
    cdef Py_ssize_t stride

    cdef native.Quadratic cost_from(self, Py_ssize_t j, double power) noexcept nogil
    cpdef object slopes(self, object powers)
    cpdef object split(self, object powers)
    cdef inline native.Quadratic _piece_at(self, Py_ssize_t j, double power) noexcept nogil
    @cython.locals(moving=int, index=Py_ssize_t)
    cdef void _cut(self, Py_ssize_t j) noexcept nogil
    cdef inline native.Quadratic _piece(self, Py_ssize_t j, double level, double end, int moving) noexcept nogil
    cdef inline double _above_first(self, Py_ssize_t j, Py_ssize_t phase) noexcept nogil
    cdef inline double _filled(self, Py_ssize_t j, Py_ssize_t phase, double level) noexcept nogil
