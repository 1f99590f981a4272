/* A sealed transcript as the central unit understands it: the correspondence with one division,
 * which is the sum of all. The audit's searches then run on that as on any other. */
#pragma once

#include "proto/message.h"
#include "proto/seal/summand.h"

typedef struct {
    int parties;
    struct Contributor {
        Names resources;
        int *rows;    /* [resources] once it has been paired */
    } * contributors; /* by party */
    int paired, row_count;
    int *touchers;        /* [row_count] how many divisions touch each row */
    int *last_toucher;    /* [row_count] a party */
    Query query;          /* of the round so far, by shared row */
    MessageType question; /* that the terms answer */
    Sums sums;
    Aggregate aggregate; /* or of the summands */
    int serial, terms;
    int sum_count; /* so far */
} SumReader;

SumReader sum_reader_create(int parties);
/* Takes the central unit's messages in order. Where one completes a message to or from the sum, it
 * returns true with that in *whole, numbered by shared row. The caller frees it. */
bool sum_reader_hear(SumReader *reader, const Message *message, Message *whole);
/* The one party that touches any row of the vector, or CENTRAL if others do too. */
int sum_reader_pin(const SumReader *reader, const Sparse *rows);
void sum_reader_free(SumReader *reader);

/* How many of a term's amounts look like a number, and not like noise. */
int term_readable_amounts(const MaskedTerm *term);
