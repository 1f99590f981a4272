/* How many goals a division needs if it comes next, found quickly.
 *
 * L_j falls into independent *parts*, such as one for each hour, and the goals add up over them. A
 * part's count depends only on the roles of its own few rows, so it is worked out once for each. */
#pragma once

#include "central/delegation/claims.h"

typedef struct {
    Claims *claims;
    struct Parts *parts; /* by division; each is made when it is first needed */
} Needs;

Needs needs_create(Claims *claims);
/* The goals r_j - m_0j, as the claims now stand. */
int needs_if_next(Needs *needs, int d);
void needs_free(Needs *needs);
