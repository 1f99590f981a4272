/* The discoveries: the ways in which a blind central unit can find its prices. A new one is a line
 * of this table, the Mechanism that the line names (central/discovery/inquiry.h), and a division's
 * answers to its questions (division/discovery/table.h). */
#pragma once

#include <stdbool.h>

enum {
    /* The plan is a mix of proposals, on which Dantzig-Wolfe's method can put its weights. */
    GIVES_CORNERS = 1,
    /* Each division ends at a point of its own, from which it can name its L_j. */
    ENDS_AT_POINTS = 2,
    /* It also breaks ties. The others leave that to the default. */
    BREAKS_TIES = 4,
    /* If it is asked for, it adds rows to a comparison, and its name to their labels. */
    IS_EXTRA = 8,
    /* Its work is known before it starts, so no budget stops it. */
    HAS_KNOWN_WORK = 16,
};

/* Its constant, its name, its mechanism, its traits, and why it cannot be sealed, or NULL. */
#define DISCOVERIES(ROW)                                                                           \
    ROW(DISCOVERY_AUTO, "auto", choose_mechanism, BREAKS_TIES, NULL)                               \
    ROW(DISCOVERY_DANTZIG_WOLFE, "dantzig-wolfe", generate_columns, GIVES_CORNERS | BREAKS_TIES,   \
        NULL)                                                                                      \
    ROW(DISCOVERY_BALAS, "balas", walk_prices, GIVES_CORNERS | BREAKS_TIES | IS_EXTRA, NULL)       \
    ROW(DISCOVERY_NEWTON, "newton", follow_slopes,                                                 \
        ENDS_AT_POINTS | HAS_KNOWN_WORK | BREAKS_TIES | IS_EXTRA,                                  \
        "most slopes come from one division alone, and a sum of one term hides nothing")           \
    ROW(DISCOVERY_QUOTAS, "quotas", hand_out_quotas, IS_EXTRA,                                     \
        "a quota and its value are one division's")                                                \
    ROW(DISCOVERY_ADMM, "admm", alternate_directions, ENDS_AT_POINTS | BREAKS_TIES | IS_EXTRA, NULL)

#define AS_CONSTANT(kind, ...) kind,
typedef enum { DISCOVERIES(AS_CONSTANT) } DiscoveryKind;
#undef AS_CONSTANT

/* In these two, `kind` may be negative for none. */
bool discovery_has(int kind, unsigned trait);
/* Why it cannot be sealed, or NULL if it can. */
const char *discovery_against_seal(int kind);
