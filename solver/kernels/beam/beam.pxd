cimport cython

from solver.kernels cimport native
from solver.kernels.beam cimport dispatch, ranking

cdef Py_ssize_t PARENT, SIDE, COST, PEAK, NEXT_COST, NEXT_PEAK, CURTAILED, HEAD
cdef Py_ssize_t ENERGY, LOW, HIGH, POWER, NEXT_ENERGY, PER_STORE, METER


@cython.final
cdef class Beam:
    cdef list arrays
    cdef dispatch.Dispatch interval
    cdef ranking.Ranking plans, children
    cdef Py_ssize_t count, size, appliances, width, starts
    cdef double* low
    cdef double* high
    cdef double* least_in
    cdef double* least_out
    cdef double* solar_only
    cdef double* home_only
    cdef double* splits
    cdef double* grain
    cdef double* top_up
    cdef double* full
    cdef double* sides
    cdef double* runs
    cdef double* tables

    cpdef void add_appliances(self, object runs, object tables) except *
    @cython.locals(rank=Py_ssize_t)
    cpdef tuple search(self, object energies, double peak)
    @cython.locals(final=Py_ssize_t, choice=Py_ssize_t)
    cdef void _advance(self, Py_ssize_t j) noexcept nogil
    cdef bint _is_open(self, Py_ssize_t j, Py_ssize_t choice) noexcept nogil
    @cython.locals(option=int, is_possible=bint)
    cdef void _choose(self, Py_ssize_t j, Py_ssize_t choice, bint is_final) noexcept nogil
    cdef bint _turn_meter(self, Py_ssize_t j, int option, double* plan) noexcept nogil
    @cython.locals(charging_idles=bint, discharging_idles=bint)
    cdef bint _switch_store(self, Py_ssize_t j, Py_ssize_t k, int option, double* plan) noexcept nogil
    cdef bint _start_appliance(self, Py_ssize_t j, Py_ssize_t a, int option, double* plan) noexcept nogil
    @cython.locals(length=Py_ssize_t, table=Py_ssize_t, starts=Py_ssize_t, index=Py_ssize_t, lag=Py_ssize_t, side=int)
    cdef void _rate(self, Py_ssize_t j, double* plan, bint is_final) noexcept nogil
