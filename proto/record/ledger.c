#include "proto/record/ledger.h"

#include "common/base/memory.h"

static void tally_add(Tally *tally, int bytes)
{
    tally->messages++;
    tally->bytes += bytes;
}

static int by_ends_and_type(const void *a, const void *b)
{
    const Flow *left = a, *right = b;
    if (left->from != right->from)
        return left->from - right->from;
    return left->to != right->to ? left->to - right->to : (int)left->type - (int)right->type;
}

/* A message is filed under the division at one of its ends, which keeps each list short. */
static int box_of(int from, int to)
{
    return to == CENTRAL ? 2 * from : 2 * to + 1;
}

typedef struct {
    Flow *flows;
    int count;
} FlowList;

static void count_message(Ledger *ledger, FlowList *boxes, const Event *event)
{
    Flow flow = {event->sent ? event->party : event->peer,
                 event->sent ? event->peer : event->party,
                 event->type,
                 {0, 0}};
    FlowList *box = &boxes[box_of(flow.from, flow.to)];
    int at = box->count - 1;
    while (at >= 0 && by_ends_and_type(&box->flows[at], &flow) != 0)
        at--;
    if (at < 0) {
        at = box->count;
        APPEND(box->flows, box->count, flow);
    }
    tally_add(&box->flows[at].tally, event->bytes);
    tally_add(&ledger->total, event->bytes);
    tally_add(&ledger->phases[message_schemas[event->type].phase], event->bytes);
    ledger->mpi_bytes += event->crossed ? event->bytes : 0;
    ledger->central_bytes += flow.from == CENTRAL || flow.to == CENTRAL ? event->bytes : 0;
}

/* The central unit and each division count the period messages between them, each on its own. */
static void count_periods(Ledger *ledger, const Event *events, int count, int parties)
{
    int *periods = NEW(int, 2 * parties);
    APPEND(ledger->periods, ledger->period_count, (Tally){0, 0});
    for (const Event *event = events; event < events + count; event++) {
        int *period = &periods[box_of(event->peer, event->party)];
        *period += event->type == MESSAGE_PERIOD;
        while (ledger->period_count <= *period)
            APPEND(ledger->periods, ledger->period_count, (Tally){0, 0});
        if (ledger->complete ? event->sent : event->party == CENTRAL)
            tally_add(&ledger->periods[event->type == MESSAGE_STOP ? 0 : *period], event->bytes);
    }
    ledger->period_starts = NEW(double, ledger->period_count);
    free(periods);
}

static void count_messages(Ledger *ledger, const Event *events, int count, int parties)
{
    FlowList *boxes = NEW(FlowList, 2 * parties);
    for (int e = 0; e < count; e++)
        if (ledger->complete ? events[e].sent : events[e].party == CENTRAL)
            count_message(ledger, boxes, &events[e]);
    for (int b = 0; b < 2 * parties; b++) {
        for (int f = 0; f < boxes[b].count; f++)
            APPEND(ledger->flows, ledger->flow_count, boxes[b].flows[f]);
        free(boxes[b].flows);
    }
    free(boxes);
    if (ledger->flows)
        qsort(ledger->flows, (size_t)ledger->flow_count, sizeof(Flow), by_ends_and_type);
}

/* A moment in the replay: how many dependent messages lead to it, and when it is. */
typedef struct {
    int chain;
    Duration time;
} Moment;

typedef struct {
    int from;
    Moment arrival;
} Letter;

typedef struct {
    Letter *letters;
    int count;
} Box;

typedef struct {
    const Event *events;
    Network network;
    int *next;     /* by event: the same party's next one, or -1 */
    int *current;  /* by party: its next event, or -1 */
    Moment *clock; /* by party */
    Box *boxes;
    int *ready, ready_count; /* parties that have got a letter */
    double *period_start;    /* of the latest period, or NULL */
    bool counts_computing;
} Replay;

static bool take_letter(Box *box, int from, Moment *arrival)
{
    for (int i = 0; i < box->count; i++) {
        if (box->letters[i].from != from)
            continue;
        *arrival = box->letters[i].arrival;
        memmove(box->letters + i, box->letters + i + 1,
                (size_t)(--box->count - i) * sizeof(Letter));
        return true;
    }
    return false;
}

static void compute(Moment *now, const Event *event)
{
    if (event->party == CENTRAL)
        now->time.central += event->computing;
    else
        now->time.divisions += event->computing;
}

static void send_letter(Replay *replay, const Event *event, Moment now)
{
    now.chain++;
    now.time.network += replay->network.latency;
    Box *box = &replay->boxes[box_of(event->party, event->peer)];
    APPEND(box->letters, box->count, (Letter){event->party, now});
    APPEND(replay->ready, replay->ready_count, event->peer);
}

/* Plays a party's events until it has to wait for a letter. */
static void advance(Replay *replay, int party)
{
    Moment *now = &replay->clock[party], arrival = {0};
    for (int *e = &replay->current[party]; *e >= 0; *e = replay->next[*e]) {
        const Event *event = &replay->events[*e];
        if (!event->sent &&
            !take_letter(&replay->boxes[box_of(event->peer, party)], event->peer, &arrival))
            return;
        if (replay->counts_computing)
            compute(now, event);
        if (replay->period_start && event->sent && event->type == MESSAGE_PERIOD &&
            event->peer == 1)
            *++replay->period_start = now->time.network;
        now->time.network += event->bytes / replay->network.bandwidth;
        if (event->sent) {
            send_letter(replay, event, *now);
            continue;
        }
        if (arrival.chain > now->chain)
            now->chain = arrival.chain;
        if (duration_total(arrival.time) > duration_total(now->time))
            now->time = arrival.time;
    }
}

/* Fills *end with the longest chain and the latest time. False if some party is left waiting. */
static bool play(Replay replay, int count, int parties, Moment *end)
{
    replay.next = NEW(int, count);
    replay.current = NEW(int, parties);
    replay.clock = NEW(Moment, parties);
    replay.boxes = NEW(Box, 2 * parties);
    for (int party = 0; party < parties; party++)
        replay.current[party] = -1;
    for (int e = count - 1; e >= 0; e--) {
        replay.next[e] = replay.current[replay.events[e].party];
        replay.current[replay.events[e].party] = e;
    }
    for (advance(&replay, CENTRAL); replay.ready_count > 0;)
        advance(&replay, replay.ready[--replay.ready_count]);
    bool finished = true;
    *end = (Moment){0};
    for (int party = 0; party < parties; party++) {
        finished &= replay.current[party] < 0;
        if (replay.clock[party].chain > end->chain)
            end->chain = replay.clock[party].chain;
        if (duration_total(replay.clock[party].time) > duration_total(end->time))
            end->time = replay.clock[party].time;
    }
    for (int b = 0; b < 2 * parties; b++)
        free(replay.boxes[b].letters);
    free(replay.next);
    free(replay.current);
    free(replay.clock);
    free(replay.boxes);
    free(replay.ready);
    return finished;
}

bool ledger_predict(const Event *events, int count, int parties, Network network,
                    Duration *duration)
{
    Moment end;
    bool finished = play((Replay){events, network, .counts_computing = true}, count, parties, &end);
    *duration = end.time;
    return finished;
}

Ledger ledger_summarise(const Event *events, int count, int parties, bool complete, Network network)
{
    Ledger ledger = {.complete = complete};
    count_messages(&ledger, events, count, parties);
    count_periods(&ledger, events, count, parties);
    Moment end = {0};
    if (complete)
        play((Replay){events, network, .period_start = ledger.period_starts}, count, parties, &end);
    ledger.longest_chain = end.chain;
    ledger.network_seconds = end.time.network;
    return ledger;
}

void ledger_free(Ledger *ledger)
{
    free(ledger->flows);
    free(ledger->periods);
    free(ledger->period_starts);
    *ledger = (Ledger){0};
}
