from solver.kernels cimport native
from solver.kernels.policy.bounds cimport EnergyBounds
from solver.kernels.policy.command_table cimport CommandTable
from solver.kernels.policy.outlook cimport Outlook
from solver.kernels.policy.site cimport Site

cdef Py_ssize_t SELF_CONSUME, HOLD, FEED_IN, IDLE, CHARGE, EXPORT

cpdef object run(Site site, CommandTable commands, object load, object pv, double soc)
cpdef str closest_mode(EnergyBounds bounds, CommandTable commands, Py_ssize_t t, double soc)
cdef double _mode_power(Py_ssize_t mode, double surplus, double power) noexcept nogil
