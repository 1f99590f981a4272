/* Stabilisation. Plain Dantzig-Wolfe prices swing wildly, and most rounds are spent far from the
 * optimum. So the prices are tied to the best ones so far, the stability centre, in two ways. The
 * master may only move each within a box (Marsten's box step), and the divisions are asked at a
 * point between the centre and the master's prices (Wentges smoothing). Both adjust themselves, and
 * neither changes the optimum. */
#pragma once

#include "central/discovery/master/master.h"

typedef struct {
    int rows;
    double *centre;   /* [rows] */
    double *width;    /* [rows] of the box, either way */
    double *push;     /* [rows] the trade when the centre last moved */
    double bound;     /* at the centre, or -INFINITY */
    double smoothing; /* the centre's share in the next prices */
    double reach;     /* how many times wider than at first the widest side has become */
    double *first_width;
} Anchor;

/* Starts at zero prices, with a box that suits the proposals so far. */
Anchor anchor_create(Master *master);
/* Moves the centre. Prices that are not all zero have been optimal before, so the box narrows. */
void anchor_start_at(Anchor *anchor, const double *prices);
void anchor_free(Anchor *anchor);
/* Gives the master its box. */
void anchor_confine(const Anchor *anchor, Master *master);
/* Widens the sides at which the master trades. */
void anchor_widen(Anchor *anchor, const Master *master, double factor);
/* The prices to ask next. Returns whether they are the master's own. */
bool anchor_query(const Anchor *anchor, const Master *master, bool exact, double *query);
/* Learns from the answers to `query`, which are in the master's pools and gave this bound. */
void anchor_learn(Anchor *anchor, const Master *master, const double *query, double bound);
