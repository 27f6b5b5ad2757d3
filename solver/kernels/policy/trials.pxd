from solver.kernels cimport native
from solver.kernels.policy.command_table cimport CommandTable
from solver.kernels.policy.site cimport Site

cpdef object run(Site site, CommandTable commands, object load, object pv, double soc)
