/* Any answer under seal, by what its schema says of each field. seal.h explains the masks.
 *
 * A summand holds a check, the totals and tallies, and then the amounts of each resource. An amount
 * by row is *narrow*, with 36 bits before the point and 60 after it, unless the summand is wide. */
#pragma once

#include "proto/message.h"

enum { NARROW_BYTES = FIXED_BYTES / 2 };

/* For an answer of a type that is SEAL_ADDS. A serial must never be used twice. */
Summand summand_seal(const Masks *masks, int serial, const Message *answer, bool wide, int parties);

/* The sum of some summands. */
typedef struct {
    MessageType type;
    bool wide;
    int rows;
    Fixed *amounts; /* laid out as in a summand, but by shared row */
} Aggregate;

Aggregate aggregate_create(MessageType type, bool wide, int rows);
/* rows[count] are the division's resources. False if the summand has another shape. */
bool aggregate_add(Aggregate *aggregate, const Summand *summand, const int *rows, int count);

typedef enum {
    SUM_HOLDS,
    SUM_OVERFLOWS,  /* some amount was too large, so the sum says nothing */
    SUM_IS_GARBLED, /* the masks have not cancelled */
} SumState;

/* Gives the sum as one more answer, by shared row. The caller frees it in any case. */
SumState aggregate_read(const Aggregate *aggregate, Message *sum);
void aggregate_free(Aggregate *aggregate);

/* How many of its amounts by row look like a number, and not like noise. */
int summand_readable_amounts(const Summand *summand);
