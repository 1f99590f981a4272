/* The linear equations of one Newton step in quadratic.c, with their factor:
 *
 *     (A_F diag(sigma) A_F' + diag(delta)) dy = g,
 *
 * where F is the set of columns that are off their bounds. F changes by a few columns at a time, so
 * the factor is updated, and only now and then made afresh. */
#pragma once

#include "common/model/program.h"

typedef struct Kkt Kkt;

/* What a solver has done so far. */
typedef struct {
    long long factorisations, updates, solves;
    double work; /* as an Lp counts it */
} Effort;

/* The matrix, sigma[columns] and delta[rows] must outlive the result. Both are positive. */
Kkt *kkt_create(const Program *matrix, const double *sigma, const double *delta);
/* After sigma or delta has changed, or when the updates have lost their digits. */
void kkt_forget_factor(Kkt *kkt);
/* Overwrites g[rows] with dy, for the set is_free[columns]. False if the numbers break down. */
bool kkt_solve(Kkt *kkt, const bool *is_free, double *g);
Effort kkt_effort(const Kkt *kkt);
void kkt_free(Kkt *kkt);
