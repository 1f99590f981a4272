/* The one way in which the central unit asks the divisions: it tells each its question, and then
 * hears the answers, in the divisions' order. */
#pragma once

#include "central/state.h"

typedef struct {
    void *context;
    /* Whether division d is asked at all. NULL asks all. */
    bool (*concerns)(void *context, int d);
    Message (*question)(void *context, int d);
    /* The central unit's own work, while the divisions do theirs. May be NULL. */
    void (*meanwhile)(void *context);
    uint64_t answers; /* the types that may come, as bits */
    /* Takes in an answer, which is freed afterwards. False if that has ended the run. */
    bool (*take)(void *context, int d, Message *answer);
    /* After the last answer. May be NULL. */
    void (*add_up)(void *context);

    /* For a question that is answered by terms under seal. All are then asked if any is, and this
     * takes the sum, which has so many columns. `take` gets only the answers that are no terms. */
    void (*take_sum)(void *context, Figures *sum);
    int columns, with_use;
    /* For a question whose answers add up by their schema, in an open run too. This takes their
     * sum, by shared row, in place of `take`. It gets NULL if an amount was too large for a
     * summand. */
    void (*take_whole)(void *context, const Message *whole);
    void (*peek)(void *context, int d, const Message *answer); /* in an open run; may be NULL */
    MessageType summed;
    bool wide;
} Poll;

bool poll_concerns_anyone(const Central *central, const Poll *poll);
bool poll_divisions(Central *central, const Poll *poll);
