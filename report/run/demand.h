/* A party's demand for one resource, as its charge varies and all other prices are held. */
#pragma once

#include "common/model/model.h"

/* The use is uses[0] up to the charge breaks[0], then uses[1], and so on. At a break the party is
 * indifferent between the uses on either side. A supply is a negative use. */
typedef struct {
    Range finite; /* below it the party would use without limit, and above it supply */
    double *breaks, *uses;
    int count; /* of breaks, or -1 if the curve could not be traced */
} Demand;

/* `v` holds the prices of the part's resources, as those of a minimisation. */
Demand demand_trace(const Part *part, const double *v, int resource);
void demand_free(Demand *demand);
