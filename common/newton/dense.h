/* A dense symmetric matrix with a diagonal of 1, and its Cholesky factor by LAPACK. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int size;
    double
        *lower; /* [size][size] by columns: the entries below the diagonal, and then the factor */
} Dense;

Dense dense_create(int size);

/* The entry of two different rows, in either order. */
static inline double *dense_at(const Dense *dense, int one, int other)
{
    int column = one < other ? one : other, row = one + other - column;
    return dense->lower + (size_t)column * (size_t)dense->size + (size_t)row;
}

/* False if no reasonable bump makes it positive definite. */
bool dense_factorise(Dense *dense);

/* After that: overwrites vector[size] with the solution. */
void dense_solve(const Dense *dense, double *vector);

void dense_free(Dense *dense);
