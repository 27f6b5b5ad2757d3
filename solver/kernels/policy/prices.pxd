cimport cython

from solver.kernels cimport native

cdef double JITTER, JITTER_DEVIATIONS, JITTER_HOURS

cpdef object levelled(object given, double mean_price, double dt)
