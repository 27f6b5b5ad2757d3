cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory


@cython.final
cdef class Site:
    cdef readonly object timetable
    cdef Memory memory
    cdef readonly Py_ssize_t count
    cdef double* dt
    cdef double* drain
    cdef double* gain
    cdef double* power_min
    cdef double* power_max
    cdef double* soc_min
    cdef double* soc_max
    cdef double* due_min
    cdef double* due_max
    cdef double* grid_low
    cdef double* grid_high
    cdef double* buy
    cdef double* sell
    cdef double* target
    cdef readonly double capacity, discharge_efficiency, wear, flatten_weight
    cdef readonly double inverter_limit, least_charge, least_discharge, taper_intercept, taper_slope
    cdef readonly bint curtails, grid_charging, grid_discharging

    cdef inline double stored(self, Py_ssize_t t, double power) noexcept nogil
    cdef inline double storing(self, Py_ssize_t t, double energy) noexcept nogil
    cdef inline double drained(self, Py_ssize_t t) noexcept nogil
    cdef inline double after(self, Py_ssize_t t, double soc, double power) noexcept nogil
    cdef inline double lowest_power(self, Py_ssize_t t, double load, double pv) noexcept nogil
    cdef inline double highest_power(self, Py_ssize_t t, double load, double pv) noexcept nogil
    cdef inline double window_least(self, Py_ssize_t t, double soc, double soc_min) noexcept nogil
    cdef inline double window_most(self, Py_ssize_t t, double soc, double soc_max) noexcept nogil
    cdef inline double wanted(self, Py_ssize_t t, native.Command order, double soc, double surplus) noexcept nogil
    cdef double follow(self, Py_ssize_t t, native.Command order, double soc, double load, double pv) noexcept nogil
    cdef inline double cut(self, Py_ssize_t t, double power, double soc, double load, double pv, double soc_min, double soc_max) noexcept nogil
    cdef inline double least_grid(self, double curtail_below, double load) noexcept nogil
    cdef inline double grid(self, double curtail_below, double power, double load, double pv) noexcept nogil
    cdef inline double cost(self, Py_ssize_t t, double power, double grid) noexcept nogil
    cdef double grid_at(self, Py_ssize_t t, double price, double buy, double sell) noexcept nogil
    cpdef double follow_once(self, object command, double soc, double load, double pv) except? -1
