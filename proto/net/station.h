/* What the host's end and a division's end of the network have in common: a ZeroMQ socket, and a
 * thread that tends it while the party computes. Whoever holds the lock may use the socket. */
#pragma once

#include "common/base/inventory.h"
#include "common/input/formats/json.h"
#include "proto/net/link.h"
#include "proto/transport.h"

#include <pthread.h>

/* The owner of the process, who is told what happens and may end it. */
typedef struct {
    void (*say)(void *context, const char *line); /* from the party's own thread; may be NULL */
    bool (*wants_stop)(void *context);            /* from either thread; may be NULL */
    void *context;
    double patience; /* how long another party may stay silent */
    Error *error;    /* gets the reason if the network fails */
} Owner;

typedef struct Station Station;

/* Each is called with the lock. */
typedef struct {
    bool (*hear)(Station *station);       /* takes one frame off the socket, if there is one */
    void (*hear_aside)(Station *station); /* the same for the second socket */
    void (*beat)(Station *station);
    void (*announce_end)(Station *station); /* once, at the first failure */
} Duties;

struct Station {
    const Duties *duties;
    Owner owner;
    void *context, *socket;
    void *aside; /* on which ZeroMQ tells of handshakes */
    Error failure;
    Buffer news;  /* lines for the owner */
    Buffer *mail; /* the parties' messages, from mail_done on */
    int mail_count, mail_done;
    double beat_at;
    double tended_at, woke_at, pause; /* by which it knows that it has itself been paused */

    pthread_mutex_t lock;
    pthread_cond_t wake;
    pthread_t keeper;
    bool has_keeper, is_closing;
    Inventory *inventory; /* of the party's thread; what the keeper may free is kept off it */
};

/* Makes the socket, of a ZeroMQ type. The caller closes the station in any case. */
bool station_open(Station *station, int type, const Duties *duties, Owner owner);
void station_set(const Station *station, int option, int value);
/* Starts the keeper. From here on, the station is used between these two. */
bool station_start(Station *station);
void station_enter(Station *station);
/* Tells the owner the news, and any failure. */
void station_leave(Station *station);

/* Tends the socket until the condition holds. False at the deadline, or after a failure. */
bool station_wait(Station *station, bool (*holds)(const Station *station), double deadline);
/* The same, but a failure does not end the wait. */
void station_linger(Station *station, bool (*holds)(const Station *station), double deadline);
/* For how long another party has been silent, while this process was awake to hear it. */
double station_silence(const Station *station, const Link *link);
void station_close(Station *station);

void station_fail(Station *station, Status status, const char *format, ...) PRINTF_LIKE(3);
void station_note(Station *station, const char *format, ...) PRINTF_LIKE(2);
/* Takes over a message, for the party to receive. */
void station_deliver(Station *station, Buffer *message);
void link_send_text(Link *link, FrameKind kind, const char *text);
/* Releases the value. */
Buffer json_payload(json_t *value);

/* The functions of a Carrier whose transport's state is a station. */
bool station_receive(Transport *transport, Buffer *bytes, double deadline);
void station_do_nothing(Transport *transport);
