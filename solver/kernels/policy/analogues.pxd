cimport cython

from solver.kernels cimport native
from solver.kernels.policy.memory cimport Memory
from solver.kernels.policy.past cimport Past

cdef double HALF_LIFE_DAYS, LIKENESS, MOST_BEND, SAME_WEEKDAY, LATE_HOURS, HABIT_HOURS, HABIT_CONTRAST

@cython.locals(count=Py_ssize_t, sudden_share=double, hours=double, steady_share=double)
cpdef object days_like_today(Past past, object begins, object lengths, object weights, object persistence, bint is_pv)
cpdef object weights_of_days(Past load, Past pv)
cdef object _by_habits(Past load)
cdef double _mean(double* values, Py_ssize_t end, Py_ssize_t cycle, Py_ssize_t slot, double part, double length) noexcept nogil
