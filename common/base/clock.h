/* Wall time. */
#pragma once

#include <time.h>

/* Seconds since an arbitrary moment. A deadline is such a time, or INFINITY. */
static inline double clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
