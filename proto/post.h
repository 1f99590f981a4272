/* The only way between parties. Each message is encoded, counted and decoded here in the same way,
 * whether or not it has to cross ranks. A party takes its mail in the order that it asks for, so a
 * run does not depend on timing. */
#pragma once

#include "proto/record/ledger.h"
#include "proto/transport.h"

typedef struct Post {
    Transport *transport;
    int parties;
    const int *rank_of; /* by party */
    Error *error;
    /* Lets a division on this rank deal with its mail. While it is NULL, mail only piles up. */
    void (*serve)(void *context, int party);
    void *context;
    void (*watch)(void *watcher, const Event *event); /* or NULL */
    void *watcher;

    bool garbled; /* a message could not be read, so the protocol cannot go on */
    Event *events;
    int event_count;
    long long central_bytes; /* to and from the central unit so far */
    struct Tape {
        Buffer records;
        int count;
        double computing; /* since its last event */
    } * tapes;            /* by party, for transcripts; NULL without tracing */

    double last_reading; /* of the thread's processor clock */
    struct Mailbox *boxes;
    int *ready, ready_count, ready_done;
} Post;

Post post_open(Transport *transport, int parties, const int *rank_of, bool trace, Error *error);
void post_close(Post *post);

/* Sends the message, and frees it. */
void post_send(Post *post, Message *message);
/* The oldest message to `party` from `from`, if one is here. A division is always given the central
 * unit's messages too. The caller frees the message. */
bool post_take(Post *post, int party, int from, Message *message);
/* Serves one division that has new mail, or else waits for one message from another rank. False at
 * the deadline, after an error, or if nothing can ever come. */
bool post_pump(Post *post, double deadline);
/* Pumps until post_take succeeds. */
bool post_await(Post *post, int party, int from, Message *message, double deadline);
