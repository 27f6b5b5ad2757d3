cimport cython

from solver.kernels cimport native
from solver.kernels.tariffs cimport costs

cdef double CURTAILING


@cython.final
cdef class Modes:
    cdef costs.IntervalCosts model
    cdef native.Mode* modes
    cdef native.Piece* pieces
    cdef Py_ssize_t count, piece_count
    cdef double laziness

    cdef void cut(self, Py_ssize_t j) noexcept nogil
    cdef inline void _cut_side(self, Py_ssize_t j, native.Box box) noexcept nogil
    @cython.locals(absorbing=bint, importing=bint)
    cdef void _cut_band(self, Py_ssize_t j, native.Box box) noexcept nogil
    cdef inline bint _wasting_pays(self, Py_ssize_t j, double price_below, double price_above) noexcept nogil
    cdef inline void _close_mode(self, native.Box box, Py_ssize_t head) noexcept nogil
    @cython.locals(charging=bint)
    cdef inline void _add_piece(self, Py_ssize_t j, native.Ramp powers, double grid, double price, native.Quadratic extra, bint absorbing) noexcept nogil

cdef double _nearer(double power, double end, double kink) noexcept nogil
