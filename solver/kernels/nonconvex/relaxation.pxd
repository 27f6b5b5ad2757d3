cimport cython

from solver.kernels cimport native
from solver.kernels.nonconvex cimport piecewise, reach

cpdef void fill_unmet_drain(reach.Reach walk, object unmet) except *
@cython.locals(store=piecewise.Piecewise, ends=Py_ssize_t)
cpdef double nearest_power(reach.Reach walk, Py_ssize_t j, tuple powers, object wishes, double full)
@cython.locals(safe=SafeSets, ends=Py_ssize_t)
cpdef double widen(reach.Reach walk, object wishes, bint on_powers, double end)


@cython.final
cdef class SafeSets:
    cdef piecewise.Piecewise sets
    cdef native.Span* spans

    cdef int fill(self, reach.Reach walk) except -1
    cdef int narrow(self, reach.Reach walk, Py_ssize_t j) except -1 nogil

cdef double _nearest_power(reach.Reach walk, Py_ssize_t j, native.Ramp powers, double* wishes, Py_ssize_t ends, piecewise.Piecewise sets, native.Span goal) noexcept nogil
