/* Where a division stands after a discovery that ends at a point, and not at a mix of corners. */
#pragma once

#include "common/model/span.h"
#include "division/discovery/holding.h"

/* Both are by variable of the holding, without the resources. They are NULL before such an end. */
typedef struct {
    double *x;
    double *rate; /* the reduced costs, with exactly 0 for a tie */
} Standpoint;

/* Gives the Lp a basis near the point, so that it need not start cold. */
void standpoint_start_simplex(const Standpoint *point, const Holding *holding, Lp *lp);
/* Whether the point and its prices prove each other optimal for the Lp's costs. If so they become
 * its solution. On a wide optimal face the way to a corner would take thousands of pivots. */
bool standpoint_solves(const Standpoint *point, const Holding *holding, Lp *lp);

/* L_j: the directions in which the use can move at no loss. Resource i is measured in unit[i],
 * which is filled in. */
Span standpoint_moves(const Standpoint *point, const Holding *holding, double *unit);
void standpoint_free(Standpoint *point);
