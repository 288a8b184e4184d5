# Lets Ctrl-C reach a loop that runs without the GIL.

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport fabs
from libc.stdint cimport int64_t

from machine.system cimport seconds


cdef struct Pulse:
    int64_t work     # steps since the clock was read
    double checked   # when signals were last checked; 0 before the first reading
    bint cancelled   # set from another thread, since only the main one sees signals


cdef inline int beat(Pulse* pulse, int64_t work) except -1 nogil:
    """Count `work` steps, and check for signals about twenty times a second."""
    cdef double now
    pulse.work += work
    if pulse.work < 1 << 16:
        return 0
    pulse.work = 0
    now = seconds()
    if pulse.checked == 0:
        pulse.checked = now
    if pulse.cancelled or fabs(now - pulse.checked) > 0.05:
        pulse.checked = now
        with gil:
            if pulse.cancelled:
                raise KeyboardInterrupt
            PyErr_CheckSignals()
    return 0
