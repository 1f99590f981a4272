/* Adds up the divisions' answers as their schema says, whether they come open or as summands. */
#pragma once

#include "central/state.h"
#include "proto/seal/summand.h"

typedef struct {
    Central *central;
    bool is_complete;    /* no division has given up in place of an answer */
    int serial;          /* under seal */
    Aggregate aggregate; /* under seal */
    Message whole;       /* in an open run: the totals and tallies so far, */
    long double *by_row; /* and [fields][rows] the vectors */
} Totting;

/* For the question that all divisions have just been asked. */
Totting totting_open(Central *central, MessageType type, bool wide);
bool totting_take(Totting *totting, int d, const Message *answer);
/* The caller frees the sum. If that is garbled, the run has ended. */
SumState totting_read(const Totting *totting, Message *whole);
void totting_close(Totting *totting);
