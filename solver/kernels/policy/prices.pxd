from solver.kernels cimport native

cpdef object levelled(object given, double tolerance)
