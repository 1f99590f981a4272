/* A part, narrowed to a face. Most variables stand still there, so the narrow part is far smaller
 * and quicker to solve. It has the variables that can move, the private rows that they lie in, and
 * all the resources. One last column, fixed at 1, holds what the others contribute. */
#pragma once

#include "common/model/model.h"
#include "common/simplex/lp.h"

typedef struct {
    Part part; /* without names or costs */
    int wide_columns;
    int *place;           /* [wide variables] the narrow variable, or -1 */
    double *rest;         /* [wide columns] the value of each that stands still */
    Total *given;         /* [narrow rows] the size of the terms in the last column */
    double *unit;         /* [narrow variables, with the resources] */
    unsigned char *basis; /* likewise */
} Narrow;

/* `lp` holds the wide part's private rows, and is solved at a point within ranges[variables].
 * `unit` is by variable of the wide part, with the resources. */
Narrow *narrow_create(const Part *wide, const Lp *lp, const Range *ranges, const double *unit);
void narrow_free(Narrow *narrow);

/* An Lp over the first `rows` rows, at the same basis. */
Lp *narrow_lp(const Narrow *narrow, int rows, double deadline);
/* Between vectors by column. The last narrow column gets `last`. */
void narrow_pick(const Narrow *narrow, const double *wide, double last, double *out);
void narrow_widen(const Narrow *narrow, const double *x, double *wide);
