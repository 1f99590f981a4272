#include "proto/net/station.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/sum.h"
#include "common/model/program.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <zmq.h>

enum {
    TICK_MS = 50,
    FRAMES_AT_ONCE = 1000, /* so that a flood cannot hold up the beats */
    MOST_NEWS_BYTES = 1 << 16,
    PING_MS = 1000, /* ZeroMQ's own, by which it finds that a connection is dead */
    LINGER_MS = 500,
};

void station_set(const Station *station, int option, int value)
{
    zmq_setsockopt(station->socket, option, &value, sizeof value);
}

bool station_open(Station *station, int type, const Duties *duties, Owner owner)
{
    *station = (Station){.duties = duties, .owner = owner, .tended_at = clock_now()};
    pthread_mutex_init(&station->lock, NULL);
    pthread_cond_init(&station->wake, NULL);
    station->context = zmq_ctx_new();
    station->socket = station->context ? zmq_socket(station->context, type) : NULL;
    if (!station->socket || !zmq_has("curve"))
        return fail(owner.error, STATUS_INTERNAL, "ZeroMQ cannot make a socket with CURVE: %s",
                    zmq_strerror(zmq_errno()));
    zmq_setsockopt(station->socket, ZMQ_MAXMSGSIZE, &(int64_t){MAX_FRAME_BYTES}, sizeof(int64_t));
    station_set(station, ZMQ_RCVHWM, 64);
    station_set(station, ZMQ_SNDHWM,
                4096); /* beyond that frames are dropped, and asked for again */
    station_set(station, ZMQ_LINGER, LINGER_MS);
    station_set(station, ZMQ_HEARTBEAT_IVL, PING_MS);
    station_set(station, ZMQ_HEARTBEAT_TIMEOUT,
                (int)(1000 * range_clamp((Range){2, 1e6},
                                         owner.patience / 3))); /* so there is time to dial again */
    return true;
}

void station_fail(Station *station, Status status, const char *format, ...)
{
    if (station->failure.status != STATUS_OK)
        return;
    char text[sizeof station->failure.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error_set(&station->failure, status, "%s", text);
    station->duties->announce_end(station);
}

/* The text may quote a stranger, so it goes through an Error, which makes it harmless. */
void station_note(Station *station, const char *format, ...)
{
    Error line = {0};
    char text[sizeof line.text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error_set(&line, STATUS_INPUT, "%s", text);
    if (station->news.size < MOST_NEWS_BYTES)
        buffer_add(&station->news, line.text, strlen(line.text) + 1);
}

static void note_pause(Station *station)
{
    double now = clock_now();
    if (now - station->tended_at > larger(station->owner.patience / 4, 10e-3 * TICK_MS)) {
        station->pause = now - station->tended_at;
        station->woke_at = now;
    }
    station->tended_at = now;
}

double station_silence(const Station *station, const Link *link)
{
    return clock_now() - larger(link->heard_at, station->woke_at);
}

/* One turn of work on the sockets, which waits at most so long for a frame. */
static void tend(Station *station, double seconds)
{
    zmq_pollitem_t items[] = {{.socket = station->socket, .events = ZMQ_POLLIN},
                              {.socket = station->aside, .events = ZMQ_POLLIN}};
    zmq_poll(items, LENGTH(items), (long)ceil(smaller(1000 * larger(seconds, 0), TICK_MS)));
    note_pause(station);
    if (items[1].revents)
        station->duties->hear_aside(station);
    for (int k = 0; k < FRAMES_AT_ONCE && station->duties->hear(station);)
        k++;
    const Owner *owner = &station->owner;
    if (owner->wants_stop && owner->wants_stop(owner->context))
        station_fail(station, STATUS_LIMIT, "its owner stopped the run");
    if (clock_now() >= station->beat_at) {
        station->beat_at = clock_now() + smaller(owner->patience / 10, 0.5);
        station->duties->beat(station);
    }
}

static void tend_guarded(Station *station)
{
    jmp_buf escape;
    memory_set_escape(&escape);
    if (setjmp(escape) == 0)
        tend(station, 0);
    else
        error_set(&station->failure, STATUS_INTERNAL, "out of memory");
    memory_set_escape(NULL);
}

static void *keep(void *context)
{
    Station *station = context;
    pthread_mutex_lock(&station->lock);
    while (!station->is_closing) {
        tend_guarded(station);
        struct timespec until;
        clock_gettime(CLOCK_REALTIME, &until);
        long nanoseconds = until.tv_nsec + TICK_MS * 1000000L;
        until =
            (struct timespec){until.tv_sec + nanoseconds / 1000000000L, nanoseconds % 1000000000L};
        pthread_cond_timedwait(&station->wake, &station->lock, &until);
    }
    pthread_mutex_unlock(&station->lock);
    return NULL;
}

bool station_start(Station *station)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    station->has_keeper = pthread_create(&station->keeper, NULL, keep, station) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return station->has_keeper ||
           fail(station->owner.error, STATUS_INTERNAL, "a thread could not be started");
}

void station_enter(Station *station)
{
    pthread_mutex_lock(&station->lock);
    station->inventory = inventory_in_use();
    inventory_use(NULL);
}

void station_leave(Station *station)
{
    const Owner *owner = &station->owner;
    Buffer news = station->news;
    station->news = (Buffer){0};
    if (station->failure.status != STATUS_OK)
        error_set(owner->error, station->failure.status, "%s", station->failure.text);
    inventory_use(station->inventory);
    pthread_mutex_unlock(&station->lock);
    for (size_t at = 0; owner->say && at < news.size; at += strlen(news.data + at) + 1)
        owner->say(owner->context, news.data + at);
    buffer_free(&news);
}

bool station_wait(Station *station, bool (*holds)(const Station *station), double deadline)
{
    while (station->failure.status == STATUS_OK && !holds(station) && clock_now() < deadline) {
        tend(station, deadline - clock_now());
        if (station->news.size > 0) {
            station_leave(station);
            station_enter(station);
        }
    }
    return station->failure.status == STATUS_OK && holds(station);
}

void station_linger(Station *station, bool (*holds)(const Station *station), double deadline)
{
    while (!holds(station) && clock_now() < deadline)
        tend(station, deadline - clock_now());
}

void station_close(Station *station)
{
    pthread_mutex_lock(&station->lock);
    station->is_closing = true;
    pthread_cond_signal(&station->wake);
    pthread_mutex_unlock(&station->lock);
    if (station->has_keeper)
        pthread_join(station->keeper, NULL);
    if (station->socket)
        zmq_close(station->socket);
    if (station->aside) {
        zmq_setsockopt(station->aside, ZMQ_LINGER, &(int){0}, sizeof(int));
        zmq_close(station->aside);
    }
    while (station->context && zmq_ctx_term(station->context) != 0 && zmq_errno() == EINTR)
        continue;
    for (int k = station->mail_done; k < station->mail_count; k++)
        buffer_free(&station->mail[k]);
    free(station->mail);
    buffer_free(&station->news);
    pthread_cond_destroy(&station->wake);
    pthread_mutex_destroy(&station->lock);
}

void station_deliver(Station *station, Buffer *message)
{
    APPEND(station->mail, station->mail_count, *message);
    *message = (Buffer){0};
}

void link_send_text(Link *link, FrameKind kind, const char *text)
{
    Buffer payload = {0};
    buffer_puts(&payload, text);
    link_send(link, kind, &payload);
    buffer_free(&payload);
}

Buffer json_payload(json_t *value)
{
    Buffer payload = {0};
    json_print(value, 0, &payload);
    json_decref(value);
    return payload;
}

static bool has_mail(const Station *station)
{
    return station->mail_done < station->mail_count;
}

bool station_receive(Transport *transport, Buffer *bytes, double deadline)
{
    Station *station = transport->state;
    station_enter(station);
    bool ok = station_wait(station, has_mail, deadline);
    if (ok)
        *bytes = station->mail[station->mail_done++];
    if (!has_mail(station))
        station->mail_count = station->mail_done = 0;
    station_leave(station);
    return ok;
}

void station_do_nothing(Transport *transport)
{
    (void)transport;
}
