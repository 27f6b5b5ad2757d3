cimport cython

from solver.kernels cimport native

cdef Py_ssize_t KNOTS


@cython.final
cdef class CostToGo:
    cdef tuple arrays
    cdef double* energy
    cdef double* value
    cdef double* slope
    cdef double* sizes

    @cython.locals(count=Py_ssize_t, points=Py_ssize_t)
    cpdef void fill(self, Py_ssize_t first, object steps, object costs, object windows, object worths) except *
    cdef Py_ssize_t first(self, Py_ssize_t function) noexcept nogil
    @cython.locals(size=Py_ssize_t)
    cdef Py_ssize_t last(self, Py_ssize_t function) noexcept nogil
    cdef Py_ssize_t knot_before(self, Py_ssize_t function, double energy) noexcept nogil
    @cython.locals(i=Py_ssize_t)
    cdef void _credit(self, Py_ssize_t function, double worth) noexcept nogil
    cdef void _step_back(self, Py_ssize_t later, double* x, double* y, Py_ssize_t points, double low, double high) noexcept nogil
    cdef Py_ssize_t _thin_out(self, Py_ssize_t first, Py_ssize_t last) noexcept nogil

@cython.locals(kept=Py_ssize_t)
cdef Py_ssize_t _convex_hull(double* x, double* y, Py_ssize_t points) noexcept nogil
