/* The discoveries: the ways in which a blind central unit can find its prices. A new one is a line
 * of this table, and the Mechanism that the line names (central/discovery/inquiry.h). */
#pragma once

#include <stdbool.h>

enum {
    /* The plan is a mix of proposals, on which Dantzig-Wolfe's method can put its weights. */
    GIVES_CORNERS = 1,
    /* Each division ends with a basis, from which it can name its L_j. */
    GIVES_BASIS = 2,
    /* It also breaks ties. The others leave that to the default. */
    BREAKS_TIES = 4,
    /* It is taken only when asked for. So it adds rows to a comparison, and its name to their
       labels. */
    IS_EXTRA = 8,
    /* It can work on the sum of the divisions' answers. */
    WORKS_SEALED = 16,
};

/* Its constant, its name, its mechanism and its traits. */
#define DISCOVERIES(ROW)                                                                           \
    ROW(DISCOVERY_AUTO, "auto", choose_mechanism, BREAKS_TIES | WORKS_SEALED)                      \
    ROW(DISCOVERY_DANTZIG_WOLFE, "dantzig-wolfe", generate_columns,                                \
        GIVES_CORNERS | BREAKS_TIES | WORKS_SEALED)                                                \
    ROW(DISCOVERY_BALAS, "balas", walk_prices,                                                     \
        GIVES_CORNERS | BREAKS_TIES | IS_EXTRA | WORKS_SEALED)                                     \
    ROW(DISCOVERY_NEWTON, "newton", follow_slopes, GIVES_BASIS | BREAKS_TIES | IS_EXTRA)           \
    ROW(DISCOVERY_QUOTAS, "quotas", hand_out_quotas, IS_EXTRA)

#define AS_CONSTANT(kind, name, mechanism, traits) kind,
typedef enum { DISCOVERIES(AS_CONSTANT) } DiscoveryKind;
#undef AS_CONSTANT

/* `kind` may be negative for none, which has no traits. */
bool discovery_has(int kind, unsigned trait);
