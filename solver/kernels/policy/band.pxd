cimport cython

from solver.kernels cimport native
from solver.kernels.policy.values cimport Values

@cython.locals(needs_energy=bint, needs_room=bint)
cdef native.Command with_band(Values values, Py_ssize_t t, native.Command order, double soc, double buy, double sell) noexcept nogil
