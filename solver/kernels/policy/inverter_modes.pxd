cimport cython

from solver.kernels cimport native
from solver.kernels.policy.bounds cimport EnergyBounds
from solver.kernels.policy.command_table cimport CommandTable
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.outlook cimport Outlook
from solver.kernels.policy.site cimport Site

cdef double FAILING
cdef Py_ssize_t SELF_CONSUME, HOLD, FEED_IN, IDLE, CHARGE, EXPORT
cdef Py_ssize_t PEAK_CAP, LATER_LIMIT, WINDOW, GRID_LIMIT, ON_FORECAST

@cython.final
cdef class ModeChooser:
    cdef EnergyBounds bounds
    cdef Outlook outlook
    cdef Site site
    cdef CommandTable commands
    cdef Memory memory
    cdef double* commanded
    cdef double lowest, highest

    @cython.locals(broken=Py_ssize_t, distance=double, is_closer=bint)
    cpdef tuple choose(self, Py_ssize_t t, double soc)
    @cython.locals(broken=Py_ssize_t, severity=Py_ssize_t, is_standing=bint)
    cdef (Py_ssize_t, double) _trial(self, Py_ssize_t t, Py_ssize_t mode, double fixed, double soc, native.Command order) noexcept

cdef double _mode_power(Py_ssize_t mode, double surplus, double power) noexcept nogil
