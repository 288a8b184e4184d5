# A sum that keeps what rounding would lose (Neumaier, 1974).

from libc.math cimport fabs


cdef struct Sum:
    double rounded
    double lost


cdef inline void add_term(Sum* total, double term) noexcept nogil:
    cdef double before = total.rounded
    total.rounded += term
    if fabs(before) >= fabs(term):
        total.lost += (before - total.rounded) + term
    else:
        total.lost += (term - total.rounded) + before


cdef inline double sum_of(const Sum* total) noexcept nogil:
    return total.rounded + total.lost
