/* Who has still to draw on each shared row, and what that leaves to a division if it comes next.
 *
 * A division has a claim on a binding row that it plans to use, or under the paper's rule that it
 * touches; and on any other row that it touches. A row is a division's to close once no other
 * claimant is still to come. So placing a division can only close more rows for the others. */
#pragma once

#include "central/plan.h"

typedef struct {
    Role role;     /* for one who closes it */
    double supply; /* d_0: the limit from which the remainder counts down */
    int claims;    /* of the divisions not yet placed */
    int *touchers, toucher_count;
} Row;

typedef struct {
    const Central *central;
    const Plan *plan;
    Row *rows;
} Claims;

/* With no division placed. */
Claims claims_create(const Central *central, const Plan *plan);
void claims_free(Claims *claims);
/* Under seal, a division with r_j = 0 says only that. It goes first, and needs no role. */
bool is_silent(const Claims *claims, int d);
bool has_claim(const Claims *claims, int d, int row);
/* -1 places the division, and 1 takes that back. */
void add_claims(Claims *claims, int d, int change);
Role role_if_next(const Claims *claims, int d, int row);

/* Whether a division with this role may use the row as it likes, so that it needs no goal there. */
bool role_is_loose(const Claims *claims, Role role, int row);

/* The slack of a row that a division closes is one more direction and one more condition, so it
 * counts in both r and m0, and is left out of `open`. */
typedef struct {
    Span open;
    bool *settled; /* by resource */
    int slacks;
} Prospect;

Prospect prospect_of(const Claims *claims, int d);
void prospect_free(Prospect *prospect);
