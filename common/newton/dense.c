#include "common/newton/dense.h"

#include "common/base/memory.h"
#include "common/base/threads.h"
#include "common/model/tolerance.h"
#include "common/newton/tuning.h"
#include <lapack.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

Dense dense_create(int size)
{
    return (Dense){.size = size, .lower = NEW(double, (size_t)size *(size_t)size)};
}

/* A failed attempt spoils the matrix, so each works on a copy. */
bool dense_factorise(Dense *dense)
{
    int size = dense->size, info = 1;
    Dense factor = dense_create(size);
    for (int tries = 0; info != 0 && LEAST_BUMP * pow(100, tries) < 1; tries++) {
        for (int k = 0; k < size; k++) {
            memcpy(dense_at(&factor, k, k), dense_at(dense, k, k),
                   (size_t)(size - k) * sizeof(double));
            *dense_at(&factor, k, k) = 1 + LEAST_BUMP * pow(100, tries);
        }
        algebra_enter();
        LAPACK_dpotrf("L", &size, factor.lower, &size, &info);
        algebra_leave();
    }
    dense_free(dense);
    *dense = factor;
    return info == 0;
}

void dense_solve(const Dense *dense, double *vector)
{
    int one = 1, info = 0;
    algebra_enter();
    LAPACK_dpotrs("L", &dense->size, &one, dense->lower, &dense->size, vector, &dense->size, &info);
    algebra_leave();
}

void dense_free(Dense *dense)
{
    free(dense->lower);
    *dense = (Dense){0};
}
