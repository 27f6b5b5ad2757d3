cimport cython

from solver.kernels cimport native
from solver.kernels.policy.bounds cimport EnergyBounds

@cython.locals(is_enough=bint)
cdef native.Command in_whole_steps(EnergyBounds bounds, Py_ssize_t t, native.Command order, double soc) noexcept nogil
cdef double _highest_stop(EnergyBounds bounds, Py_ssize_t t, double reached) noexcept nogil
