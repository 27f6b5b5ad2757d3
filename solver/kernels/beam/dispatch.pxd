cimport cython

from solver.kernels cimport native
from solver.kernels.beam cimport cost_to_go

cdef double PENALTY, LAZINESS


@cython.final
cdef class Dispatch:
    cdef tuple arrays
    cdef cost_to_go.CostToGo ahead
    cdef Py_ssize_t count, size
    cdef double* net
    cdef double* spare
    cdef double* buy
    cdef double* sell
    cdef double* most_bought
    cdef double* most_sold
    cdef double* peak_price
    cdef double* taken_low
    cdef double* taken_high
    cdef double* gain
    cdef double* loss
    cdef double* drain
    cdef double* wear
    cdef double* intercept
    cdef double* taper
    cdef double* shares
    cdef double* power
    cdef double* most
    cdef double* energy
    cdef double* knot
    cdef double* price
    cdef double* until
    cdef double* shared
    cdef double cost, prospect, peak

    cdef void admit(self, Py_ssize_t j, Py_ssize_t k, double energy, double low, double high) noexcept nogil
    @cython.locals(best=Py_ssize_t, is_forced=bint, is_full=bint, is_barred=bint)
    cdef void solve(self, Py_ssize_t j, double drawn, int side, double peak) noexcept nogil
    @cython.locals(knot=Py_ssize_t)
    cdef inline void _quote(self, Py_ssize_t j, Py_ssize_t k) noexcept nogil
    cdef inline void _hand_over(self, Py_ssize_t j, Py_ssize_t k, double amount, bint is_all) noexcept nogil
    @cython.locals(knot=Py_ssize_t)
    cdef inline void _account(self, Py_ssize_t at, Py_ssize_t k) noexcept nogil
