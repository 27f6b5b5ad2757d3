cimport cython

from solver.kernels cimport native
from solver.kernels.policy cimport band, least_power
from solver.kernels.policy.bounds cimport EnergyBounds
from solver.kernels.policy.command_table cimport CommandTable
from solver.kernels.policy.outlook cimport Outlook
from solver.kernels.policy.site cimport Site
from solver.kernels.policy.spreading cimport Spreading
from solver.kernels.policy.values cimport NodePowers, Values

@cython.final
cdef class Policy:
    cdef readonly EnergyBounds bounds
    cdef Outlook outlook
    cdef Site site
    cdef Values values
    cdef double margin

    @cython.locals(spreads=bint)
    cpdef CommandTable commands(self, double soc, Py_ssize_t count)
    cpdef double expected_cost(self, double soc) except? -1
    cdef native.Choices choices(self, Py_ssize_t t) noexcept nogil
    cdef inline bint _has_two_tariffs(self, Py_ssize_t t) noexcept nogil
    cdef native.Command _levels(self, Py_ssize_t t, double buy, double sell) noexcept nogil
    cdef inline double _grid_min(self, Py_ssize_t t) noexcept nogil
    cdef double curtail_below(self, Py_ssize_t t, double buy, double sell) noexcept nogil
    @cython.locals(is_capped=bint)
    cdef inline native.Command command(self, Py_ssize_t t, native.Choices choices, double soc) noexcept nogil
    cdef inline native.Command _fitted(self, Py_ssize_t t, native.Command order, double free_level, double soc, double buy, double sell) noexcept nogil
    cdef inline double _on_forecast(self, Py_ssize_t t, native.Command order, double soc) noexcept nogil
    cdef double _outcome(self, Py_ssize_t t, native.Command order, double soc) noexcept nogil

cpdef Policy backward_pass(EnergyBounds bounds, Py_ssize_t cells, double worth_empty, double worth_fall, double margin)
