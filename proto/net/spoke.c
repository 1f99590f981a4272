#include "proto/net/spoke.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/input/firm/slips.h"
#include "proto/net/dialling.h"
#include "proto/net/events.h"
#include "proto/wire/codec.h"

#include <sodium.h>
#include <string.h>
#include <zmq.h>

enum { PARTY_BYTES = 4, SLOW_LINE_BYTES = 10000 /* a second */ };

/* How long its last words may take to get through. */
#define PARTING_SECONDS 2.0

typedef struct {
    Station station; /* first, so that a station can be taken for its spoke */
    SpokeTerms terms;
    KeyPair box_keys, seal_keys;
    Link link;
    Buffer knock;    /* the frame, which it repeats until it is answered */
    double knock_at; /* the next time */
    Dialler dialler;
    LoneRows lone;
    Roster roster;
    int party;                      /* 0 until the roster has come */
    uint64_t *sent_to, *heard_from; /* by party: how many boxes */
    bool has_stopped;               /* the central unit has said its last */
    bool has_parted;                /* and so has the division */
} Spoke;

static bool is_admitted(const Spoke *spoke)
{
    return spoke->link.received > 0;
}

static void transmit(void *context, const Buffer *frame)
{
    const Station *station = context;
    zmq_send(station->socket, frame->data, frame->size, ZMQ_DONTWAIT);
}

static void distrust(Spoke *spoke, const char *what)
{
    station_fail(&spoke->station, STATUS_INTERNAL, "the host sent %s", what);
}

static void hear_refusal(Spoke *spoke, const Buffer *payload)
{
    json_t *refusal = json_loadb(buffer_text(payload), payload->size, 0, NULL);
    const json_t *at_fault = json_object_get(refusal, "resource");
    const Part *part = spoke->terms.part;
    json_int_t resource = json_integer_value(at_fault);
    Error reason = {0};
    if (at_fault && resource >= 0 && resource < part_resource_count(part))
        slips_refuse_resource(spoke->terms.path, part, part->private_rows + (int)resource,
                              json_is_true(json_object_get(refusal, "repeated")),
                              json_text_at(refusal, "nearest"), &reason);
    else if (strstr(json_text_at(refusal, "reason"), "meeting 1 and protocol 4;"))
        /* Release 1.3.0 does not say who is behind. */
        error_set(&reason, STATUS_INPUT, "the host runs release 1.3.0, and must upgrade");
    else
        error_set(&reason, STATUS_INPUT, "the host refuses: %.500s",
                  json_text_at(refusal, "reason"));
    station_fail(&spoke->station, STATUS_INPUT, "%s", reason.text);
    json_decref(refusal);
}

static bool is_key(const Seed *listed, const Seed *own)
{
    return memcmp(listed, own, sizeof *own) == 0;
}

/* It answers at once, since the host starts only with those who are still there. */
static void hear_news(Spoke *spoke, const Buffer *payload)
{
    station_note(&spoke->station, "the host says: %.1000s", buffer_text(payload));
    link_beat(&spoke->link);
}

static Labels read_resources(const Spoke *spoke, const json_t *list)
{
    Labels resources = {0};
    json_int_t last = -1;
    for (size_t k = 0; k < json_array_size(list); k++) {
        json_int_t i = json_integer_value(json_array_get(list, k));
        if (i > last && i < part_resource_count(spoke->terms.part))
            labels_add(&resources, (int)(last = i), 1);
    }
    return resources;
}

static void hear_roster(Spoke *spoke, const Buffer *payload)
{
    json_t *json = json_loadb(buffer_text(payload), payload->size, 0, NULL);
    Roster *roster = &spoke->roster;
    const Invitation *invitation = spoke->terms.invitation;
    int party = roster_read(json, roster)
                    ? 1 + names_find(&roster->names, word_of(invitation->division))
                    : 0;
    spoke->lone =
        (LoneRows){.are_known = json_object_get(json, "lone") != NULL,
                   .rows = read_resources(spoke, json_object_get(json, "lone")),
                   .balances = read_resources(spoke, json_object_get(json, "lone_balances"))};
    json_decref(json);
    if (party == CENTRAL || !is_key(&roster->box_keys[CENTRAL], &invitation->host_key) ||
        !is_key(&roster->box_keys[party], &spoke->box_keys.public_key) ||
        !is_key(&roster->seal_keys[party], &spoke->seal_keys.public_key)) {
        distrust(spoke, "a roster that is unsound, or lacks this division's keys");
        return;
    }
    spoke->party = party;
    spoke->sent_to = NEW(uint64_t, roster->names.count + 1);
    spoke->heard_from = NEW(uint64_t, roster->names.count + 1);
}

/* Takes over a message that is known to come from that party. A division reads its mail as it
 * comes, so much of it means a flood. */
static void accept_message(Spoke *spoke, int sender, Buffer *message)
{
    const Station *station = &spoke->station;
    int from = 0, to = 0;
    if (!message_peek(message->data, message->size, &from, &to) || from != sender ||
        to != spoke->party) {
        distrust(spoke, "a message under a wrong name");
    } else if (station->mail_count - station->mail_done >
               most_waiting_messages(spoke->roster.names.count + 1)) {
        distrust(spoke, "more messages than the protocol has");
    } else {
        spoke->has_stopped |=
            sender == CENTRAL && message_peek_type(message->data, message->size) == MESSAGE_STOP;
        station_deliver(&spoke->station, message);
    }
}

static void hear_relay(Spoke *spoke, const Buffer *payload)
{
    uint64_t from =
        payload->size < PARTY_BYTES ? CENTRAL : bytes_get_number(payload->data, PARTY_BYTES);
    Buffer message = {0};
    if (from != CENTRAL && from <= (uint64_t)spoke->roster.names.count &&
        box_open(
            &spoke->box_keys, &spoke->roster.box_keys[from],
            (Passage){.from = (int)from, .to = spoke->party, .number = spoke->heard_from[from]++},
            payload->data + PARTY_BYTES, payload->size - PARTY_BYTES, &message))
        accept_message(spoke, (int)from, &message);
    else
        distrust(spoke, "a remainder that does not open under its sender's key");
    buffer_free(&message);
}

static void act_on(Spoke *spoke, FrameKind kind, Buffer *payload)
{
    Station *station = &spoke->station;
    if (kind == FRAME_REFUSAL && !is_admitted(spoke))
        hear_refusal(spoke, payload);
    else if (kind == FRAME_NEWS)
        hear_news(spoke, payload);
    else if (kind == FRAME_END)
        station_fail(station, STATUS_INTERNAL, "the host ended the run: %.1000s",
                     buffer_text(payload));
    else if (kind == FRAME_ROSTER && spoke->party == CENTRAL)
        hear_roster(spoke, payload);
    else if (kind == FRAME_MESSAGE && spoke->party != CENTRAL)
        accept_message(spoke, CENTRAL, payload);
    else if (kind == FRAME_RELAY && spoke->party != CENTRAL)
        hear_relay(spoke, payload);
    else if (kind != FRAME_NOTHING)
        distrust(spoke, "a frame that is unsound, or out of place");
}

static bool hear(Station *station)
{
    Spoke *spoke = (Spoke *)station;
    zmq_msg_t frame;
    zmq_msg_init(&frame);
    bool has_come = zmq_msg_recv(&frame, station->socket, ZMQ_DONTWAIT) >= 0;
    Buffer payload = {0};
    if (has_come) {
        FrameKind kind = link_hear(&spoke->link, zmq_msg_data(&frame), zmq_msg_size(&frame),
                                   clock_now(), &payload);
        if (!spoke->has_stopped && station->failure.status == STATUS_OK)
            act_on(spoke, kind, &payload);
    }
    buffer_free(&payload);
    zmq_msg_close(&frame);
    return has_come;
}

static void hear_of_handshake(Station *station)
{
    Spoke *spoke = (Spoke *)station;
    if (!dialler_hear(&spoke->dialler, station) && !is_admitted(spoke))
        station_fail(station, STATUS_INPUT,
                     "what answers at %s does not have the invitation's host key; the invitation "
                     "may be for an earlier run",
                     spoke->terms.invitation->address);
}

static void beat(Station *station)
{
    Spoke *spoke = (Spoke *)station;
    dialler_tend(&spoke->dialler, station);
    if (is_admitted(spoke)) {
        link_beat(&spoke->link);
    } else if (station->failure.status == STATUS_OK && clock_now() >= spoke->knock_at) {
        transmit(station, &spoke->knock);
        spoke->knock_at = clock_now() + smaller((double)spoke->knock.size / SLOW_LINE_BYTES, 2);
    }
    const char *cause = spoke->dialler.unresolved;
    if (station_silence(station, &spoke->link) > station->owner.patience && !spoke->has_stopped)
        station_fail(station, STATUS_INTERNAL, "the host at %s has %s for %g s%s%s",
                     spoke->terms.invitation->address,
                     is_admitted(spoke) ? "been silent" : "not answered", station->owner.patience,
                     cause ? "; its name could not be resolved: " : "", cause ? cause : "");
}

/* The reason may hold private names, so the host gets none. */
static void announce_end(Station *station)
{
    Spoke *spoke = (Spoke *)station;
    if (is_admitted(spoke) && !spoke->has_parted)
        link_send(&spoke->link, FRAME_END, &(Buffer){0});
    spoke->has_parted = true;
}

static void send_boxed(Spoke *spoke, int to, const Buffer *message)
{
    Buffer payload = {0};
    bytes_put_number(&payload, (uint64_t)to, PARTY_BYTES);
    Passage passage = {.from = spoke->party, .to = to, .number = spoke->sent_to[to]++};
    if (box_close(&spoke->box_keys, &spoke->roster.box_keys[to], passage, message, &payload))
        link_send(&spoke->link, FRAME_RELAY, &payload);
    else
        distrust(spoke, "a key that is none");
    buffer_free(&payload);
}

static void send_message(Transport *transport, int rank, Buffer *bytes)
{
    Spoke *spoke = transport->state;
    station_enter(&spoke->station);
    if (bytes->size > MAX_PAYLOAD_BYTES - PIECE_BYTES)
        station_fail(&spoke->station, STATUS_INTERNAL, "a message is larger than 255 MiB");
    else if (rank == CENTRAL)
        link_send(&spoke->link, FRAME_MESSAGE, bytes);
    else
        send_boxed(spoke, rank, bytes);
    station_leave(&spoke->station);
    buffer_free(bytes);
}

static bool is_acknowledged(const Station *station)
{
    return ((const Spoke *)station)->link.kept_count == 0;
}

static void close_spoke(Transport *transport)
{
    Spoke *spoke = transport->state;
    Station *station = &spoke->station;
    station_enter(station);
    announce_end(station);
    station_linger(
        station, is_acknowledged,
        smaller(clock_now() + PARTING_SECONDS, spoke->link.heard_at + station->owner.patience));
    if (station->socket)
        station_set(station, ZMQ_LINGER, 0);
    station->failure.status = STATUS_OK; /* the owner has heard of it, if it mattered */
    station_leave(station);
    station_close(station);
    link_free(&spoke->link);
    if (spoke->knock.data)
        sodium_memzero(spoke->knock.data, spoke->knock.size);
    buffer_free(&spoke->knock);
    roster_free(&spoke->roster);
    labels_free(&spoke->lone.rows);
    labels_free(&spoke->lone.balances);
    free(spoke->dialler.endpoint);
    free(spoke->sent_to);
    free(spoke->heard_from);
    sodium_memzero(spoke, sizeof *spoke);
    free(spoke);
}

static void prepare_knock(Spoke *spoke)
{
    const SpokeTerms *terms = &spoke->terms;
    spoke->box_keys = key_pair_draw();
    spoke->seal_keys = key_pair_draw();
    Buffer payload = knock_format(&(Knock){.division = terms->invitation->division,
                                           .secret = terms->invitation->secret,
                                           .box_key = spoke->box_keys.public_key,
                                           .seal_key = spoke->seal_keys.public_key,
                                           .allows_open = terms->allows_open,
                                           .allows_disclosure = terms->allows_disclosure,
                                           .part = terms->part,
                                           .facts = terms->facts});
    spoke->knock = frame_format(FRAME_KNOCK, &payload);
    sodium_memzero(payload.data, payload.size);
    buffer_free(&payload);
}

static bool has_roster(const Station *station)
{
    return ((const Spoke *)station)->party != CENTRAL;
}

bool spoke_open(SpokeTerms terms, Owner owner, Transport *transport)
{
    static const Duties duties = {
        .hear = hear, .hear_aside = hear_of_handshake, .beat = beat, .announce_end = announce_end};
    static const Carrier carrier = {.next_run = station_do_nothing,
                                    .send = send_message,
                                    .flush = station_do_nothing,
                                    .receive = station_receive,
                                    .close = close_spoke};
    Spoke *spoke = NEW(Spoke, 1);
    spoke->terms = terms;
    spoke->link = (Link){.transmit = transmit, .context = spoke, .heard_at = clock_now()};
    *transport = (Transport){.rank = 1, .size = 2, .carrier = &carrier, .state = spoke};
    if (!station_open(&spoke->station, ZMQ_DEALER, &duties, owner))
        return false;
    station_enter(&spoke->station);
    prepare_knock(spoke);
    bool ok = dialler_start(&spoke->dialler, &spoke->station, terms.invitation) &&
              station_start(&spoke->station) && station_wait(&spoke->station, has_roster, INFINITY);
    if (ok) {
        transport->rank = spoke->party;
        transport->size = spoke->roster.names.count + 1;
    }
    station_leave(&spoke->station);
    return ok;
}

const Roster *spoke_roster(const Transport *transport)
{
    return &((const Spoke *)transport->state)->roster;
}

const KeyPair *spoke_seal_keys(const Transport *transport)
{
    return &((const Spoke *)transport->state)->seal_keys;
}

void spoke_tell_events(Transport *transport, const Event *events, int count)
{
    Spoke *spoke = transport->state;
    Buffer payload = events_format(events, count);
    station_enter(&spoke->station);
    if (!spoke->has_parted)
        link_send(&spoke->link, FRAME_EVENTS, &payload);
    spoke->has_parted = true;
    station_leave(&spoke->station);
    buffer_free(&payload);
}

const LoneRows *spoke_lone_rows(const Transport *transport)
{
    return &((const Spoke *)transport->state)->lone;
}

bool spoke_is_on(Transport *transport)
{
    Station *station = transport->state;
    station_enter(station);
    const Owner *owner = &station->owner;
    if (owner->wants_stop && owner->wants_stop(owner->context))
        station_fail(station, STATUS_LIMIT, "its owner stopped the run");
    bool is_on = station->failure.status == STATUS_OK;
    station_leave(station);
    return is_on;
}
