cimport cython

from solver.kernels cimport native

cdef Py_ssize_t GRAINS, STATES


@cython.final
cdef class Bursts:
    cdef tuple arrays
    cdef Py_ssize_t count, points
    cdef double needed, full, least, worth, start_cost
    cdef double* powers
    cdef double* costs
    cdef double* dt
    cdef double* floors
    cdef double* energy
    cdef double* score
    cdef double* next_energy
    cdef double* next_score
    cdef double* drawn
    cdef double* parent

    @cython.locals(best=Py_ssize_t, state=Py_ssize_t, j=Py_ssize_t)
    cpdef object search(self, double needed, double full, double least, double worth, double start_cost, Py_ssize_t first)
    @cython.locals(state=Py_ssize_t, k=Py_ssize_t)
    cdef void _advance(self, Py_ssize_t j) noexcept nogil
    @cython.locals(grain=Py_ssize_t, state=Py_ssize_t)
    cdef inline void _offer(self, Py_ssize_t j, Py_ssize_t parent, double power, double cost, double energy) noexcept nogil
    @cython.locals(at=Py_ssize_t, last=Py_ssize_t)
    cdef double _cost_at(self, Py_ssize_t j, double power) noexcept nogil
