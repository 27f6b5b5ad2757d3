cimport cython

from solver.kernels cimport corridor, native, series
from solver.kernels.tariffs cimport unbalance

cdef double SNAP


@cython.final
cdef class IntervalCosts:
    cdef object table, cap_prices
    cdef readonly Py_ssize_t count
    cdef unbalance.Unbalance phases
    cdef double* cap_price
    cdef double discharge_efficiency, wear, weight, cap, least_charge, least_discharge
    cdef double* dt
    cdef double* net
    cdef double* spare
    cdef double* drain
    cdef double* target
    cdef double* buy
    cdef double* sell
    cdef double* power_low
    cdef double* power_high
    cdef double* grid_low
    cdef double* grid_high
    cdef double* gain

    cpdef IntervalCosts copy(self)
    @cython.locals(twin=IntervalCosts)
    cpdef IntervalCosts capped(self, double cap, object prices)
    cdef tuple _constants(self)
    cpdef IntervalCosts surcharged(self, object per_kw)
    cpdef void drop_excess_power(self, double capacity) noexcept
    @cython.locals(bounds=corridor.Corridor)
    cpdef corridor.Corridor within(self, double start, object lows, object highs, object end)
    cdef native.Box box(self, Py_ssize_t j) noexcept nogil
    cdef void confine(self, Py_ssize_t j, native.Box box) noexcept nogil
    cdef native.Ramp band(self, Py_ssize_t index, double low, double high) noexcept nogil
    cdef double step(self, Py_ssize_t j, double power) noexcept nogil
    cdef double power(self, Py_ssize_t j, double step) noexcept nogil
    cdef double cost(self, Py_ssize_t j, double power, double grid) noexcept nogil
    cdef double grid_price(self, Py_ssize_t j, double grid, bint importing, bint capped) noexcept nogil
    cdef double cheapest_grid(self, Py_ssize_t j, double low, double high) noexcept nogil
    cdef double grid(self, Py_ssize_t j, double power, native.Box box) noexcept nogil
    cpdef tuple replay(self, corridor.Corridor bounds, object steps, object flows)
    cdef inline double _tidied(self, Py_ssize_t j, double stored, double low, double high) noexcept nogil
    cdef inline double _rounding(self, Py_ssize_t j) noexcept nogil

cdef double _snap(double value, double mark, double near) noexcept nogil
