/* What the two users of CHOLMOD have in common. Each scales its matrix to a diagonal of about 1. */
#pragma once

#include <stdbool.h>
#include <suitesparse/cholmod.h>

#include "common/model/tolerance.h"

typedef struct {
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution, *scratch[2];
    double bump; /* that the last factorisation needed */
} Cholesky;

void cholesky_start(Cholesky *cholesky);
void cholesky_finish(Cholesky *cholesky);
/* Orders a symmetric matrix, or M M' for any other matrix M. It takes the better of AMD's order and
 * of order[], which may be NULL. False if the factor is too large to be counted. */
bool cholesky_analyse(Cholesky *cholesky, cholmod_sparse *matrix, const int *order);
/* The same in an order in which the rows that are flagged in last[] come after all others. */
bool cholesky_analyse_in_two(Cholesky *cholesky, cholmod_sparse *matrix, int *last);
/* False if no reasonable bump makes it positive definite. */
bool cholesky_factorise(Cholesky *cholesky, cholmod_sparse *matrix);
/* Overwrites vector[] with the solution of one of CHOLMOD's systems, such as CHOLMOD_L. */
void cholesky_solve(Cholesky *cholesky, int system, double *vector);

/* After the analysis: the work of one factorisation, as an Lp counts it. Dense arithmetic does
 * some fifty operations in the time in which the simplex method reads one number. */
static inline double cholesky_work(const Cholesky *cholesky)
{
    return cholesky->common.fl / 50 + 10 * cholesky->common.lnz;
}
