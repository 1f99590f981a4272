#include "division/relay.h"

#include "common/memory.h"

static bool names_divisions(const Labels *parties, int self, int party_count)
{
    FOR_LABELS (e, *parties)
        if (e->value == CENTRAL || e->value == self || e->value >= party_count)
            return false;
    return true;
}

bool relay_accepts(const Turn *turn, int party, int resources, int parties)
{
    return turn->numbers.count == resources && turn->predecessor < parties &&
           turn->successor < parties && turn->predecessor != party && turn->successor != party &&
           names_divisions(&turn->sources, party, parties) &&
           names_divisions(&turn->targets, party, parties);
}

static void add_once(int **parties, int *count, int party)
{
    for (int i = 0; i < *count; i++)
        if ((*parties)[i] == party)
            return;
    APPEND(*parties, *count, party);
}

Relay relay_open(const Turn *turn, int party)
{
    Relay relay = {party, turn, .remainder = sparse_copy(&turn->remainder)};
    if (turn->predecessor != CENTRAL)
        add_once(&relay.sources, &relay.source_count, turn->predecessor);
    FOR_LABELS (e, turn->sources)
        if (labels_at(&turn->roles, e->index) != 0)
            add_once(&relay.sources, &relay.source_count, e->value);
    relay.needed = relay.source_count;
    FOR_LABELS (e, turn->sources)
        add_once(&relay.sources, &relay.source_count, e->value);
    return relay;
}

int relay_awaits(const Relay *relay)
{
    return relay->heard < relay->source_count ? relay->sources[relay->heard] : CENTRAL;
}

void relay_hear(Relay *relay, const Remainder *remainder)
{
    bool first = relay->remainder.count == 0;
    FOR_ENTRIES (e, remainder->remainder)
        sparse_add(&relay->remainder, e->index, e->value);
    if (!first)
        sparse_sort(&relay->remainder);
    relay->is_void |= remainder->is_void != 0;
    relay->heard++;
}

static int number_of(const Relay *relay, int resource)
{
    return relay->turn->numbers.items[resource].value;
}

double relay_remainder(const Relay *relay, int resource)
{
    return sparse_at(&relay->remainder, number_of(relay, resource));
}

static void send_remainder(const Relay *relay, int to, Sparse remainder, Post *post)
{
    sparse_sort(&remainder);
    if (relay->is_void)
        sparse_free(&remainder);
    post_send(post, &(Message){MESSAGE_REMAINDER, relay->party, to,
                               .remainder = {remainder, relay->is_void}});
}

/* On the direct route each resource goes to the next division that touches it. */
static void pass_directly(const Relay *relay, const Sparse *left, Post *post)
{
    int *targets = NULL, count = 0;
    FOR_LABELS (e, relay->turn->targets)
        add_once(&targets, &count, e->value);
    for (int t = 0; t < count; t++) {
        Sparse part = {0};
        FOR_LABELS (e, relay->turn->targets) {
            int row = number_of(relay, e->index);
            if (e->value == targets[t] && sparse_at(left, row) != 0)
                sparse_add(&part, row, sparse_at(left, row));
        }
        send_remainder(relay, targets[t], part, post);
    }
    free(targets);
}

void relay_pass_on(const Relay *relay, const Sparse *use, Post *post)
{
    Sparse taken = {0};
    FOR_ENTRIES (e, *use)
        sparse_add(&taken, number_of(relay, e->index), e->value);
    sparse_sort(&taken);
    Sparse left = sparse_difference(&relay->remainder, &taken);
    if (relay->turn->successor != CENTRAL)
        send_remainder(relay, relay->turn->successor, sparse_copy(&left), post);
    pass_directly(relay, &left, post);
    sparse_free(&left);
    sparse_free(&taken);
}

void relay_close(Relay *relay)
{
    sparse_free(&relay->remainder);
    free(relay->sources);
    *relay = (Relay){0};
}
