cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.outlook cimport Outlook
from solver.kernels.policy.site cimport Site

@cython.final
cdef class EnergyBounds:
    cdef readonly Outlook outlook
    cdef readonly object floors
    cdef Site site
    cdef Memory memory
    cdef double end_low, end_high
    cdef double* floor
    cdef double* ceiling
    cdef double* grid_max
    cdef double* spare
    cdef double* owed

    @cython.locals(is_free=bint)
    cdef bint _depends_on_day(self) noexcept nogil
    cdef void _narrow(self, Py_ssize_t day) noexcept nogil
    cpdef object shortages(self, double soc, object grid_max)

cdef double _fastest_rise(Site site, Py_ssize_t t, double load, double pv, double room, double energy) noexcept nogil
cdef double _fastest_fall(Site site, Py_ssize_t t, double load, double pv) noexcept nogil
