#include "proto/net/hub.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "proto/net/events.h"
#include "proto/net/inviting.h"
#include "proto/net/listening.h"
#include "proto/net/partners.h"
#include "proto/wire/codec.h"

#include <sodium.h>
#include <zmq.h>

enum { MOST_NAMED = 12, PARTY_BYTES = 4 };

/* How long the last words may take to get through. */
#define PARTING_SECONDS 2.0
/* A division beats twice a second. One that has been silent for so long gives way to a new knock.
 */
#define CRASH_SECONDS 3.0

typedef struct {
    Station *station;
    Seed key; /* of its connection; all zero until it has joined */
    Buffer route;
    Link link;
    int allowance; /* how many more messages it may send; each that it gets adds to that */
    bool has_left; /* so nothing more is expected of it */
    bool has_told_events;
    Range challenge; /* when another has first and last knocked for its seat */
} Guest;

typedef struct {
    Station station; /* first, so that a station can be taken for its hub */
    Door door;
    Guest *guests; /* by party */
    int parties, joined;
    double joined_at; /* the last of them */
    int *touchers;
    bool has_started, has_ended;
    Buffer events;
} Hub;

static const char *name_of(const Hub *hub, int party)
{
    return names_get(&hub->door.roster.names, party - 1);
}

static bool is_present(const Hub *hub, int party)
{
    return hub->door.guests[party].is_taken && !hub->guests[party].has_left;
}

static void transmit(void *context, const Buffer *frame)
{
    Guest *guest = context;
    listening_send(guest->station, &guest->route, frame);
}

static void tell_all(Hub *hub, FrameKind kind, const char *text)
{
    for (int party = 1; party < hub->parties; party++)
        if (is_present(hub, party))
            link_send_text(&hub->guests[party].link, kind, text);
}

static Buffer list_awaited(const Hub *hub)
{
    Buffer list = {0};
    for (int party = 1, k = 0; party < hub->parties; party++)
        if (!hub->door.guests[party].is_taken)
            buffer_list_item(&list, name_of(hub, party), k++, hub->parties - 1 - hub->joined,
                             MOST_NAMED);
    return list;
}

static void welcome(Hub *hub, int party, Arrival *arrival)
{
    Guest *guest = &hub->guests[party];
    *guest = (Guest){.station = &hub->station,
                     .key = arrival->key,
                     .route = arrival->route,
                     .link = {.transmit = transmit, .context = guest, .heard_at = clock_now()}};
    arrival->route = (Buffer){0};
    hub->joined++;
    hub->joined_at = guest->link.heard_at;
    Buffer awaited = list_awaited(hub);
    char *news = string_format("%s has joined (%d of %d)%s%s", name_of(hub, party), hub->joined,
                               hub->parties - 1, awaited.size > 0 ? "; waiting for " : "",
                               buffer_text(&awaited));
    station_note(&hub->station, "%s", news);
    tell_all(hub, FRAME_NEWS, news);
    free(news);
    buffer_free(&awaited);
}

/* Before the start, one who goes costs the others nothing. */
static void reopen_seat(Hub *hub, int party, const char *what)
{
    link_free(&hub->guests[party].link);
    buffer_free(&hub->guests[party].route);
    hub->guests[party] = (Guest){0};
    door_see_out(&hub->door, party);
    hub->joined--;
    char *news = string_format("%s %s, and its seat is open again", name_of(hub, party), what);
    station_note(&hub->station, "%s", news);
    tell_all(hub, FRAME_NEWS, news);
    free(news);
}

static void lose(Hub *hub, int party, const char *what)
{
    Station *station = &hub->station;
    if (station->pause > station->owner.patience / 2 &&
        clock_now() - station->woke_at < 2 * station->owner.patience)
        station_fail(station, STATUS_INTERNAL,
                     "the host itself was paused for %.0f s, and division %s did not wait so long",
                     station->pause, name_of(hub, party));
    else
        station_fail(station, STATUS_INTERNAL, "division %s %s", name_of(hub, party), what);
}

/* A knock for a seat that is taken waits until the holder has shown itself alive, or not. */
static bool can_answer(Hub *hub, const Buffer *knock)
{
    int party = door_holder(&hub->door, knock);
    if (party == CENTRAL || !hub->door.guests[party].is_taken || hub->has_started)
        return true;
    Guest *guest = &hub->guests[party];
    double now = clock_now();
    if (now - guest->challenge.upper > CRASH_SECONDS)
        guest->challenge.lower = now;
    guest->challenge.upper = now;
    if (guest->link.heard_at > guest->challenge.lower) {
        guest->challenge = (Range){0};
        return true;
    }
    if (station_silence(&hub->station, &guest->link) < CRASH_SECONDS)
        return false;
    reopen_seat(hub, party, "has gone silent");
    return true;
}

static void hear_stranger(Hub *hub, Arrival *arrival)
{
    Link none = {.asked_at = INFINITY};
    Buffer knock = {0};
    json_t *refusal = NULL;
    if (link_hear(&none, buffer_text(&arrival->frame), arrival->frame.size, 0, &knock) ==
            FRAME_KNOCK &&
        !hub->has_ended && seed_is_set(&arrival->key) && can_answer(hub, &knock)) {
        int party = door_answer(&hub->door, &knock, &refusal);
        if (party != CENTRAL)
            welcome(hub, party, arrival);
    }
    if (refusal) {
        station_note(&hub->station, "refused a knock: %s", json_text_at(refusal, "reason"));
        Buffer payload = json_payload(refusal), frame = frame_format(FRAME_REFUSAL, &payload);
        listening_send(&hub->station, &arrival->route, &frame);
        buffer_free(&payload);
        buffer_free(&frame);
    }
    buffer_free(&knock);
    link_free(&none);
}

static void hear_message(Hub *hub, int party, Buffer *message)
{
    int from = 0, to = 0;
    if (!message_peek(message->data, message->size, &from, &to) || to != CENTRAL) {
        station_fail(&hub->station, STATUS_INTERNAL,
                     "division %s sent something that is no message", name_of(hub, party));
    } else if (from != party) {
        station_note(&hub->station, "refused a message that %s sent under another's name",
                     name_of(hub, party));
        link_send_text(&hub->guests[party].link, FRAME_NEWS,
                       "a message was refused, since it was sent under another's name");
    } else {
        station_deliver(&hub->station, message);
    }
}

/* The receiver's number gives way to the sender's. */
static void relay(Hub *hub, int party, const Buffer *payload)
{
    uint64_t to =
        payload->size < PARTY_BYTES ? CENTRAL : bytes_get_number(payload->data, PARTY_BYTES);
    if (to == CENTRAL || to == (uint64_t)party || to >= (uint64_t)hub->parties) {
        station_fail(&hub->station, STATUS_INTERNAL, "division %s sent a remainder to nobody",
                     name_of(hub, party));
        return;
    }
    Buffer onward = {0};
    bytes_put_number(&onward, (uint64_t)party, PARTY_BYTES);
    buffer_add(&onward, payload->data + PARTY_BYTES, payload->size - PARTY_BYTES);
    link_send(&hub->guests[to].link, FRAME_RELAY, &onward);
    buffer_free(&onward);
}

/* A division that leaves after its events has done its part. */
static void hear_farewell(Hub *hub, int party, FrameKind kind, const Buffer *payload)
{
    Guest *guest = &hub->guests[party];
    link_beat(&guest->link);
    if (!hub->has_started && !hub->has_ended) {
        reopen_seat(hub, party, "has left");
        return;
    }
    guest->has_left = true;
    if (kind == FRAME_EVENTS && hub->has_started)
        guest->has_told_events = events_read(payload, party, hub->parties, &hub->events);
    if (!hub->has_ended && (kind == FRAME_END || guest->allowance >= 0))
        lose(hub, party, "has left the run");
}

static void hear_guest(Hub *hub, int party, const Buffer *frame)
{
    Guest *guest = &hub->guests[party];
    Buffer payload = {0};
    FrameKind kind =
        link_hear(&guest->link, buffer_text(frame), frame->size, clock_now(), &payload);
    bool is_mail = kind == FRAME_MESSAGE || kind == FRAME_RELAY;
    if (guest->has_left)
        link_beat(&guest->link); /* it has not heard that its last words came */
    else if (kind == FRAME_EVENTS || kind == FRAME_END)
        hear_farewell(hub, party, kind, &payload);
    else if (kind == FRAME_NOTHING || kind == FRAME_KNOCK || (is_mail && guest->allowance < 0))
        ; /* it knocked again before it was answered, or has been told to stop since */
    else if (!is_mail || guest->allowance-- == 0)
        station_fail(&hub->station, STATUS_INTERNAL, "division %s sent what it was not asked for",
                     name_of(hub, party));
    else if (kind == FRAME_MESSAGE)
        hear_message(hub, party, &payload);
    else
        relay(hub, party, &payload);
    buffer_free(&payload);
}

static bool hear(Station *station)
{
    Hub *hub = (Hub *)station;
    Arrival arrival;
    if (!listening_receive(station, &arrival))
        return false;
    int party = hub->parties - 1;
    while (party > CENTRAL && !(hub->door.guests[party].is_taken &&
                                memcmp(&hub->guests[party].key, &arrival.key, sizeof(Seed)) == 0))
        party--;
    if (party == CENTRAL)
        hear_stranger(hub, &arrival);
    else
        hear_guest(hub, party, &arrival.frame);
    buffer_free(&arrival.route);
    buffer_free(&arrival.frame);
    return true;
}

static void beat(Station *station)
{
    Hub *hub = (Hub *)station;
    for (int party = 1; party < hub->parties; party++) {
        Guest *guest = &hub->guests[party];
        if (!is_present(hub, party))
            continue;
        link_beat(&guest->link);
        if (station_silence(station, &guest->link) <= station->owner.patience)
            continue;
        char *what = string_format("has been silent for %g s", station->owner.patience);
        guest->has_left = true;
        if (!hub->has_started)
            reopen_seat(hub, party, what);
        else if (guest->allowance >= 0)
            lose(hub, party, what);
        free(what);
    }
}

static void announce_end(Station *station)
{
    Hub *hub = (Hub *)station;
    if (!hub->has_ended)
        tell_all(hub, FRAME_END, station->failure.text);
    hub->has_ended = true;
}

/* One message draws at most a request, an answer and a remainder for every other division. After
 * the stop it draws nothing, and the allowance is negative. */
static void send_message(Transport *transport, int rank, Buffer *bytes)
{
    Hub *hub = transport->state;
    Guest *guest = &hub->guests[rank];
    station_enter(&hub->station);
    bool is_stop = message_peek_type(bytes->data, bytes->size) == MESSAGE_STOP;
    guest->allowance =
        is_stop ? -1 : (int)smaller(guest->allowance + hub->parties + 2.0, 4.0 * hub->parties + 16);
    if (bytes->size > MAX_PAYLOAD_BYTES)
        station_fail(&hub->station, STATUS_INTERNAL, "a message is larger than 256 MiB");
    else if (!hub->has_ended)
        link_send(&guest->link, FRAME_MESSAGE, bytes);
    station_leave(&hub->station);
    buffer_free(bytes);
}

static bool have_all_left(const Station *station)
{
    const Hub *hub = (const Hub *)station;
    for (int party = 1; party < hub->parties; party++)
        if (is_present(hub, party))
            return false;
    return true;
}

static void close_hub(Transport *transport)
{
    Hub *hub = transport->state;
    station_enter(&hub->station);
    if (!hub->has_started && !hub->has_ended)
        tell_all(hub, FRAME_END, "it could not start");
    hub->has_ended = true;
    station_linger(&hub->station, have_all_left, clock_now() + PARTING_SECONDS);
    hub->station.failure.status = STATUS_OK; /* the owner has heard of it, if it mattered */
    station_leave(&hub->station);
    station_close(&hub->station);
    for (int party = 1; party < hub->parties; party++) {
        link_free(&hub->guests[party].link);
        buffer_free(&hub->guests[party].route);
    }
    door_free(&hub->door);
    buffer_free(&hub->events);
    free(hub->touchers);
    free(hub->guests);
    free(hub);
}

static bool invite(Hub *hub, const HubTerms *terms)
{
    const char *address = invite_divisions(&hub->station, &hub->door, terms);
    Buffer awaited = list_awaited(hub);
    if (address)
        station_note(&hub->station, "the invitations in %s lead to %s; waiting for %s",
                     terms->invitations, address, buffer_text(&awaited));
    buffer_free(&awaited);
    return address != NULL;
}

/* One who has crashed while waiting has not answered the news of the last. */
static bool have_all_joined(const Station *station)
{
    const Hub *hub = (const Hub *)station;
    for (int party = 1; party < hub->parties; party++)
        if (!hub->door.guests[party].is_taken || hub->guests[party].link.heard_at < hub->joined_at)
            return false;
    return true;
}

static bool await_divisions(Hub *hub, double deadline)
{
    if (!station_wait(&hub->station, have_all_joined, deadline)) {
        Buffer awaited = list_awaited(hub);
        station_fail(&hub->station, STATUS_LIMIT, "the time limit passed while waiting for %s",
                     buffer_text(&awaited));
        buffer_free(&awaited);
        return false;
    }

    return true;
}

static bool start(Hub *hub, const HubTerms *terms)
{
    Door *door = &hub->door;
    char *lack = partners_find_lack(door, terms->facts);
    if (lack) {
        station_fail(&hub->station, STATUS_INPUT, "%s", lack);
        free(lack);
        return false;
    }
    door->roster.sealed = terms->sealed;
    for (int party = 1; party < hub->parties; party++)
        door->roster.sealed |= door->guests[party].wants_seal;
    hub->touchers = partners_count(door);
    for (int party = 1; party < hub->parties; party++) {
        json_t *json = roster_json(&door->roster);
        if (hub->touchers)
            partners_tell(door, hub->touchers, party, json);
        Buffer roster = json_payload(json);
        link_send(&hub->guests[party].link, FRAME_ROSTER, &roster);
        buffer_free(&roster);
    }
    return hub->has_started = true;
}

bool hub_open(Firm *firm, HubTerms terms, Owner owner, double deadline, Transport *transport)
{
    static const Duties duties = {
        .hear = hear, .hear_aside = listening_note_key, .beat = beat, .announce_end = announce_end};
    static const Carrier carrier = {.next_run = station_do_nothing,
                                    .send = send_message,
                                    .flush = station_do_nothing,
                                    .receive = station_receive,
                                    .close = close_hub};
    Hub *hub = NEW(Hub, 1);
    hub->parties = firm->divisions.count + 1;
    hub->guests = NEW(Guest, hub->parties);
    hub->door = door_create(firm);
    hub->door.needs_open = terms.needs_open;
    hub->door.needs_models = terms.needs_models;

    *transport = (Transport){.size = hub->parties, .carrier = &carrier, .state = hub};
    if (!station_open(&hub->station, ZMQ_ROUTER, &duties, owner))
        return false;
    station_enter(&hub->station);
    bool ok = invite(hub, &terms) && station_start(&hub->station) &&
              await_divisions(hub, deadline) && start(hub, &terms);
    station_leave(&hub->station);
    return ok;
}

const Roster *hub_roster(const Transport *transport)
{
    return &((const Hub *)transport->state)->door.roster;
}

bool hub_gather_events(Transport *transport, Buffer *all, double deadline)
{
    Hub *hub = transport->state;
    station_enter(&hub->station);
    bool complete = station_wait(&hub->station, have_all_left,
                                 smaller(deadline, clock_now() + hub->station.owner.patience));
    for (int party = 1; party < hub->parties; party++)
        complete &= hub->guests[party].has_told_events;
    Buffer events = hub->events;
    hub->events = (Buffer){0};
    station_leave(&hub->station);
    buffer_add(all, buffer_text(&events), events.size);
    buffer_free(&events);
    return complete;
}

const int *hub_touchers(const Transport *transport)
{
    return ((const Hub *)transport->state)->touchers;
}
