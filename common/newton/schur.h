/* One party's normal equations. Its matrix has the private rows A and then the shared rows C, and
 * its columns have the weights D. Eliminating the private rows leaves the Schur complement
 *
 *     S = C D C' - C D A' (A D A')^-1 A D C',
 *
 * which is the slopes of its demand. */
#pragma once

#include "common/model/program.h"
#include "common/newton/slopes.h"

typedef struct Schur Schur;

/* What a factorisation will take, known before the first. */
typedef struct {
    double work;    /* as an Lp counts it */
    double numbers; /* in the factor and in the slopes */
    double slopes;  /* in the slopes alone, at most */
} SchurSize;

/* Analyses the matrix, which must outlive the result. */
Schur *schur_create(const Program *matrix, int private_rows);
SchurSize schur_size(const Schur *schur);
/* All rows, in the order in which they are eliminated. The caller frees the list. */
int *schur_order(const Schur *schur);
/* For the weights[columns]. Each slope may be off by `coarseness` times the diagonal's
 * size. The caller frees the slopes in any case. */
bool schur_factorise(Schur *schur, const double *weight, double coarseness, Slopes *slopes);
/* Overwrites r[private rows] with (A D A')^-1 r. An empty row gets 0. */
void schur_solve(Schur *schur, double *r);
void schur_free(Schur *schur);
