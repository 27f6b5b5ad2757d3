# The C side of native.py, which documents these names.

from libc.stdlib cimport free, realloc

cdef extern from "<math.h>" nogil:
    const double INF "((double)INFINITY)"
    double copysign(double size, double sign)
    double fabs(double value)
    double floor(double value)
    double sqrt(double value)

ctypedef struct Breakpoint:
    double position, slope, residue, jump

ctypedef struct Span:
    Py_ssize_t head, tail

ctypedef struct Quadratic:
    double left, right, value, slope, curve

ctypedef struct Ramp:
    double start, end

ctypedef struct Stretch:
    Py_ssize_t owner
    double width
    Ramp first, second, third

ctypedef struct Box:
    double power_low, power_high, grid_low, grid_high

ctypedef struct Piece:
    Quadratic cost
    double effort
    Ramp unevenness

ctypedef struct Mode:
    Box box
    Span pieces

ctypedef struct Command:
    double charge_to, reserve, store_to, export_to, grid_min, grid_max, curtail_below

ctypedef struct Choices:
    Command importing, exporting
    double free_level

ctypedef struct Contrast:
    double steady, recent, distance

cdef extern from *:
    const bint PY_LITTLE_ENDIAN
    Breakpoint* NO_BREAKPOINTS "NULL"
    Span* NO_SPANS "NULL"
    Quadratic* NO_QUADRATICS "NULL"
    Stretch* NO_STRETCHES "NULL"
    Piece* NO_PIECES "NULL"
    Mode* NO_MODES "NULL"

cdef inline Breakpoint kink(double position, double slope, double residue, double jump) noexcept nogil:
    return Breakpoint(position, slope, residue, jump)

cdef inline Span span(Py_ssize_t head, Py_ssize_t tail) noexcept nogil:
    return Span(head, tail)

cdef inline Quadratic quadratic(double left, double right, double value, double slope, double curve) noexcept nogil:
    return Quadratic(left, right, value, slope, curve)

cdef inline Ramp ramp(double start, double end) noexcept nogil:
    return Ramp(start, end)

cdef inline Stretch stretch(Py_ssize_t owner, double width, Ramp first, Ramp second, Ramp third) noexcept nogil:
    return Stretch(owner, width, first, second, third)

cdef inline Box box(double power_low, double power_high, double grid_low, double grid_high) noexcept nogil:
    return Box(power_low, power_high, grid_low, grid_high)

cdef inline Piece piece(Quadratic cost, double effort, Ramp unevenness) noexcept nogil:
    return Piece(cost, effort, unevenness)

cdef inline Mode mode(Box box, Span pieces) noexcept nogil:
    return Mode(box, pieces)

cdef inline Command command(double charge_to, double reserve, double store_to, double export_to, double grid_min, double grid_max, double curtail_below) noexcept nogil:
    return Command(charge_to, reserve, store_to, export_to, grid_min, grid_max, curtail_below)

cdef inline Choices choices(Command importing, Command exporting, double free_level) noexcept nogil:
    return Choices(importing, exporting, free_level)

cdef inline Contrast contrast(double steady, double recent, double distance) noexcept nogil:
    return Contrast(steady, recent, distance)

cdef inline Command with_grid(Command order, double grid_min, double grid_max) noexcept nogil:
    order.grid_min, order.grid_max = grid_min, grid_max
    return order

cdef inline Command with_charging(Command order, double charge_to, double store_to) noexcept nogil:
    order.charge_to, order.store_to = charge_to, store_to
    return order

cdef inline double clip(double value, double low, double high) noexcept nogil:
    return min(max(value, low), high)

cdef inline Ramp near_zero(double low, double high, double radius) noexcept nogil:
    cdef double idle = clip(0.0, low, high)
    return Ramp(max(low, idle - radius), min(high, idle + radius))

cdef inline double lowest_point(double slope, double curve, double low, double high) noexcept nogil:
    if curve > 0.0:
        return clip(-0.5 * slope / curve, low, high)
    return low if slope >= 0.0 else high

cdef inline double value_at(Quadratic part, double point) noexcept nogil:
    cdef double t = point - part.left
    return part.value + t * (part.slope + t * part.curve)

cdef inline double slope_at(Quadratic part, double point) noexcept nogil:
    return part.slope + 2.0 * part.curve * (point - part.left)

cdef inline Py_ssize_t whole(double value) noexcept nogil:
    return <Py_ssize_t>value

# The first members of numpy's array and dtype, which its ABI fixes. The buffer protocol would take
# a tenth of a day's solve, and numpy's own headers would make it a requirement of the build.
cdef extern from *:
    """
    typedef struct { PyObject_HEAD PyObject *scalar; char kind, code, byteorder; } NumpyType;
    typedef struct {
        PyObject_HEAD double *data; int ndim; Py_ssize_t *shape, *strides;
        PyObject *base; NumpyType *element; int flags;
    } NumpyArray;
    enum { NUMPY_CONTIGUOUS = 0x1, NUMPY_ALIGNED = 0x100 };
    """
    const int NUMPY_CONTIGUOUS, NUMPY_ALIGNED
    ctypedef struct NumpyType:
        char code, byteorder
    ctypedef class numpy.ndarray [object NumpyArray, check_size ignore]:
        cdef double* data
        cdef int ndim, flags
        cdef Py_ssize_t* shape
        cdef NumpyType* element

cdef inline double* doubles(object array, Py_ssize_t count) except? NULL:
    cdef ndarray checked = <ndarray?>array
    cdef Py_ssize_t size = 1
    for axis in range(checked.ndim):
        size *= checked.shape[axis]
    cdef bint is_swapped = checked.element.byteorder == (c'>' if PY_LITTLE_ENDIAN else c'<')
    cdef bint is_double = checked.element.code == c'd' and not is_swapped
    if not (is_double and checked.flags & NUMPY_CONTIGUOUS and 0 <= count <= size):
        raise ValueError("a kernel needs a contiguous float64 array of sufficient length")
    return checked.data

cdef inline bint is_packed(object array) except -1:
    cdef ndarray checked = <ndarray?>array
    return checked.ndim == 1 and checked.flags & NUMPY_CONTIGUOUS and checked.flags & NUMPY_ALIGNED

cdef inline double* row(double* table, Py_ssize_t index, Py_ssize_t length) noexcept nogil:
    return table + index * length

cdef inline void* _resize(void* records, Py_ssize_t count, size_t size) except NULL nogil:
    cdef void* moved = realloc(records, max(count, 1) * size)
    if moved == NULL:
        with gil:
            raise MemoryError()
    return moved

cdef inline Breakpoint* resize_breakpoints(Breakpoint* records, Py_ssize_t count) except NULL nogil:
    return <Breakpoint*>_resize(records, count, sizeof(Breakpoint))

cdef inline Span* resize_spans(Span* records, Py_ssize_t count) except NULL nogil:
    return <Span*>_resize(records, count, sizeof(Span))

cdef inline Quadratic* resize_quadratics(Quadratic* records, Py_ssize_t count) except NULL nogil:
    return <Quadratic*>_resize(records, count, sizeof(Quadratic))

cdef inline Stretch* resize_stretches(Stretch* records, Py_ssize_t count) except NULL nogil:
    return <Stretch*>_resize(records, count, sizeof(Stretch))

cdef inline Piece* resize_pieces(Piece* records, Py_ssize_t count) except NULL nogil:
    return <Piece*>_resize(records, count, sizeof(Piece))

cdef inline Mode* resize_modes(Mode* records, Py_ssize_t count) except NULL nogil:
    return <Mode*>_resize(records, count, sizeof(Mode))

cdef inline void release(void* records) noexcept nogil:
    free(records)
