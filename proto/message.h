/* The messages between parties. docs/protocol.md describes each of them.
 *
 * Party 0 is the central unit, and the divisions count from 1. Costs and prices are always those of
 * a minimisation. A vector is numbered by the division's own list of resources, except for a
 * remainder, which is numbered by the central unit's. */
#pragma once

#include "common/names.h"
#include "proto/proposal.h"

#include <stddef.h>

enum { PROTOCOL_VERSION = 2, OLDEST_PROTOCOL = 1, CENTRAL = 0 };

typedef enum {
    PHASE_SETUP,
    PHASE_DISCLOSURE,
    PHASE_DISCOVERY,
    PHASE_DELEGATION,
    PHASE_CHECK,
    PHASE_COUNT,
} Phase;

typedef enum {
    MESSAGE_INVITE,
    MESSAGE_JOIN,
    MESSAGE_REFUSE,
    MESSAGE_MODEL,
    MESSAGE_PRICES,
    MESSAGE_PROPOSALS,
    MESSAGE_TIE_BREAK,
    MESSAGE_TIED,
    MESSAGE_TURN,
    MESSAGE_REMAINDER,
    MESSAGE_ASK,
    MESSAGE_GOALS,
    MESSAGE_WEIGHTS,
    MESSAGE_ALLOCATION,
    MESSAGE_FINAL_PRICES,
    MESSAGE_REPORT,
    MESSAGE_GIVE_UP,
    MESSAGE_STOP,
    MESSAGE_CONFINE,
    MESSAGE_RAY,
    MESSAGE_TYPE_COUNT,
} MessageType;

/* What a division does about ties in its turn. */
typedef enum {
    RULE_LITERAL, /* nothing: it solves (P_k) as the paper states it */
    RULE_TRIAL,   /* a tie makes the whole delegation void */
    RULE_ASK,     /* it asks for goals */
    RULE_LEXICAL, /* it follows the tie-breaking prices, and asks for goals if ties remain */
} Rule;

/* How a division's part in a delegation ended. */
typedef enum {
    ENDING_DONE,
    ENDING_VOID,     /* a tie spoilt a trial, here or earlier */
    ENDING_ELASTIC,  /* its rows had to give way to rounding */
    ENDING_STRANDED, /* what remained left it no feasible plan */
} Ending;

/* A message uses the fields that its schema lists. The others are zero. */
typedef struct {
    MessageType type;
    int from, to;
    int version, maximise, informed, resource, costless, rule, place, predecessor, successor,
        is_void, stranded, ending, status;
    double cost, allowance, doubt, residual, gap, radius;
    char *name, *file;
    Names resources, row_names, column_names;
    Sparse prices, tie_prices, second_costs, numbers, roles, widths, goals, remainder, sources,
        targets, rows, weights, use, lower, upper, terms, direction;
    Proposals proposals, columns;
} Message;

typedef enum {
    FIELD_COUNT,
    FIELD_REAL,
    FIELD_TEXT,
    FIELD_NAMES,
    FIELD_VECTOR,
    FIELD_COUNTS, /* a vector of whole numbers */
    FIELD_PROPOSALS,
} FieldKind;

typedef struct {
    const char *name;
    FieldKind kind;
    size_t offset;
    int most; /* for counts */
} Field;

typedef enum { DOWNWARD, UPWARD, SIDEWAYS } Direction;

enum { MOST_FIELDS = 14 };

typedef struct {
    const char *name;
    Phase phase;
    Direction direction;           /* from the central unit, to it, or between divisions */
    Field fields[MOST_FIELDS + 1]; /* ended by one without a name */
} Schema;

extern const Schema message_schemas[MESSAGE_TYPE_COUNT];
extern const char *const phase_names[PHASE_COUNT];

static inline const void *message_field(const Message *message, const Field *field)
{
    return (const char *)message + field->offset;
}

bool message_field_is_empty(const Message *message, const Field *field);
void message_free(Message *message);
