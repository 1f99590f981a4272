#include "proto/post.h"

#include "common/base/memory.h"
#include "proto/record/transcript.h"
#include "proto/wire/codec.h"
#include <time.h>

/* Mail waits in its encoded form, which is small. */
typedef struct Letter {
    struct Letter *next;
    int from;
    Buffer bytes;
} Letter;

/* Both of a division's queues: the central unit's inbox is split by sender. */
struct Mailbox {
    Letter *in, *out;
    int waiting; /* letters from this party, anywhere on this rank */
};

/* This clock stands still while the thread does, so it does not matter who else shares the core. */
static double processor_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

enum { NOBODY = -1 };

/* In a traced run, puts the time since the last reading on a party's account. */
static void charge(Post *post, int party)
{
    if (!post->tapes)
        return;
    double now = processor_seconds();
    if (party != NOBODY)
        post->tapes[party].computing += now - post->last_reading;
    post->last_reading = now;
}

Post post_open(Transport *transport, int parties, const int *rank_of, bool trace, Error *error)
{
    transport->carrier->next_run(transport);
    return (Post){.transport = transport,
                  .parties = parties,
                  .rank_of = rank_of,
                  .error = error,
                  .tapes = trace ? NEW(struct Tape, parties) : NULL,
                  .last_reading = processor_seconds(),
                  .boxes = NEW(struct Mailbox, parties)};
}

static void discard(Letter *letter)
{
    while (letter) {
        Letter *next = letter->next;
        buffer_free(&letter->bytes);
        free(letter);
        letter = next;
    }
}

void post_close(Post *post)
{
    for (int party = 0; party < post->parties; party++) {
        discard(post->boxes[party].in);
        discard(post->boxes[party].out);
        if (post->tapes)
            buffer_free(&post->tapes[party].records);
    }
    free(post->boxes);
    free(post->tapes);
    free(post->events);
    free(post->ready);
}

static Letter **queue_of(Post *post, int from, int to)
{
    return to == CENTRAL ? &post->boxes[from].out : &post->boxes[to].in;
}

static void note(Post *post, const Message *message, bool sent, const Buffer *bytes)
{
    int party = sent ? message->from : message->to, peer = sent ? message->to : message->from;
    bool crossed = post->rank_of[party] != post->rank_of[peer];
    APPEND(post->events, post->event_count,
           (Event){party, peer, (int)bytes->size, (unsigned char)message->type, sent, crossed, 0});
    if (post->watch)
        post->watch(post->watcher, &post->events[post->event_count - 1]);
    post->central_bytes += party == CENTRAL ? (long long)bytes->size : 0;
    if (post->tapes) {
        charge(post, party);
        post->events[post->event_count - 1].computing = (float)post->tapes[party].computing;
        post->tapes[party].computing = 0;
        transcript_record(&post->tapes[party].records, sent, bytes);
        post->tapes[party].count++;
        charge(post, NOBODY); /* an untraced run would not keep the record */
    }
}

static void deliver(Post *post, int from, int to, Buffer bytes)
{
    Letter **end = queue_of(post, from, to);
    while (*end)
        end = &(*end)->next;
    post->boxes[from].waiting++;
    *end = NEW(Letter, 1);
    **end = (Letter){NULL, from, bytes};
    if (to != CENTRAL)
        APPEND(post->ready, post->ready_count, to);
}

void post_send(Post *post, Message *message)
{
    Buffer bytes = {0};
    message_encode(message, &bytes);
    note(post, message, true, &bytes);
    if (post->rank_of[message->to] == post->transport->rank)
        deliver(post, message->from, message->to, bytes);
    else
        post->transport->carrier->send(post->transport, post->rank_of[message->to], &bytes);
    message_free(message);
}

bool post_take(Post *post, int party, int from, Message *message)
{
    Letter **place = queue_of(post, from, party);
    while (*place && (*place)->from != from && (*place)->from != CENTRAL)
        place = &(*place)->next;
    Letter *letter = *place;
    if (!letter)
        return false;
    *place = letter->next;
    letter->next = NULL;
    post->boxes[letter->from].waiting--;
    bool ok = message_decode(letter->bytes.data, letter->bytes.size, message, post->error);
    if (ok)
        note(post, message, false, &letter->bytes);
    post->garbled |= !ok;
    discard(letter);
    return ok;
}

static bool accept_from_rank(Post *post, double deadline)
{
    Buffer bytes = {0};
    if (!post->transport->carrier->receive(post->transport, &bytes, deadline))
        return false;
    int from = 0, to = 0;
    if (message_peek(bytes.data, bytes.size, &from, &to) && from < post->parties &&
        to < post->parties && post->rank_of[to] == post->transport->rank) {
        deliver(post, from, to, bytes);
        post->garbled = post->boxes[from].waiting > most_waiting_messages(post->parties);
        return !post->garbled || fail(post->error, STATUS_INTERNAL,
                                      "party %d sent more messages than the protocol has", from);
    }
    buffer_free(&bytes);
    post->garbled = true;
    return fail(post->error, STATUS_INTERNAL,
                "rank %d got a message that is for none of its parties", post->transport->rank);
}

bool post_pump(Post *post, double deadline)
{
    if (post->garbled)
        return false;
    if (!post->serve || post->ready_done == post->ready_count)
        return accept_from_rank(post, deadline);
    int party = post->ready[post->ready_done++];
    if (post->ready_done == post->ready_count)
        post->ready_done = post->ready_count = 0;
    post->transport->carrier->flush(post->transport);
    charge(post, NOBODY);
    post->serve(post->context, party);
    charge(post, party);
    return true;
}

bool post_await(Post *post, int party, int from, Message *message, double deadline)
{
    while (!post_take(post, party, from, message)) {
        charge(post, party);
        if (!post_pump(post, deadline))
            return false;
        charge(post, NOBODY);
    }
    return true;
}
