#include "division/delegation/relay.h"

#include "common/base/memory.h"

static bool names_divisions(const Labels *parties, int self, int party_count)
{
    FOR_LABELS (e, *parties)
        if (e->value == CENTRAL || e->value == self || e->value >= party_count)
            return false;
    return true;
}

static bool are_numbered(const Turn *turn, const Labels *resources)
{
    FOR_LABELS (e, *resources)
        if (!labels_has(&turn->numbers, e->index))
            return false;
    return true;
}

bool relay_accepts(const Turn *turn, int party, int parties)
{
    return turn->predecessor < parties && turn->successor < parties && turn->predecessor != party &&
           turn->successor != party && turn->second_child < parties &&
           turn->second_child != party && names_divisions(&turn->sources, party, parties) &&
           names_divisions(&turn->targets, party, parties) && are_numbered(turn, &turn->roles) &&
           are_numbered(turn, &turn->targets) && are_numbered(turn, &turn->ends) &&
           labels_are_distinct(&turn->numbers);
}

static void add_once(int **parties, int *count, int party)
{
    for (int i = 0; i < *count; i++)
        if ((*parties)[i] == party)
            return;
    APPEND(*parties, *count, party);
}

static void take_in(Relay *relay, const Sparse *open, const Masked *masked)
{
    sparse_accumulate(&relay->remainder, open);
    masked_accumulate(&relay->masked, masked);
}
Relay relay_open(const Turn *turn, int party)
{
    Relay relay = {party, turn};
    take_in(&relay, &turn->remainder, &turn->masked);
    if (turn->predecessor != CENTRAL)
        add_once(&relay.sources, &relay.source_count, turn->predecessor);
    FOR_LABELS (e, turn->sources)
        if (labels_at(&turn->roles, e->index) != 0)
            add_once(&relay.sources, &relay.source_count, e->value);
    if (turn->second_child != CENTRAL)
        add_once(&relay.sources, &relay.source_count, turn->second_child);
    relay.needed = turn->adds ? 0 : relay.source_count;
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
    take_in(relay, &remainder->remainder, &remainder->masked);
    relay->is_void |= remainder->is_void != 0;
    relay->heard++;
}

double relay_remainder(const Relay *relay, int resource)
{
    int row = labels_at(&relay->turn->numbers, resource);
    const Fixed *masked = masked_find(&relay->masked, row),
                *mask = masked_find(&relay->turn->unmasks, row);
    return masked && mask ? ldexp(fixed_amount(fixed_subtract(*masked, *mask)), relay->turn->shift)
                          : sparse_at(&relay->remainder, row);
}

/* The same labels by shared row. The caller frees them. */
static Labels by_row(const Turn *turn, const Labels *by_resource)
{
    Labels rows = {0};
    FOR_LABELS (e, *by_resource)
        labels_add(&rows, labels_at(&turn->numbers, e->index), e->value);
    labels_sort(&rows);
    return rows;
}

/* In the line a division masks every row that comes by. In the tree it masks those that it touches,
 * since the others have been masked below it. */
static void draw_masked(Relay *relay, const Sparse *taken)
{
    const Turn *turn = relay->turn;
    Masked own = {0};
    for (int k = 0; k < (turn->adds ? turn->numbers.count : relay->masked.count); k++) {
        int row = turn->adds ? turn->numbers.items[k].value : relay->masked.entries[k].index;
        Fixed use = fixed_of(ldexp(sparse_at(taken, row), -turn->shift));
        masked_add(&own, row, fixed_subtract(seed_mask(&turn->seed, row), use));
    }
    masked_accumulate(&relay->masked, &own);
    masked_free(&own);
}

/* Takes the division's use off what remains. */
static void draw(Relay *relay, const Sparse *use)
{
    const Turn *turn = relay->turn;
    Sparse taken = {0};
    FOR_ENTRIES (e, *use)
        if (labels_has(&turn->numbers, e->index))
            sparse_add(&taken, labels_at(&turn->numbers, e->index), e->value);
    sparse_sort(&taken);
    if (seed_is_set(&turn->seed)) {
        draw_masked(relay, &taken);
    } else {
        Sparse left = sparse_difference(&relay->remainder, &taken);
        sparse_free(&relay->remainder);
        relay->remainder = left;
    }
    sparse_free(&taken);
}

/* Sends the rows that have this label. */
static void send_rows(const Relay *relay, const Labels *rows, int label, int to, Post *post)
{
    Remainder out = {.is_void = relay->is_void};
    FOR_ENTRIES (e, relay->remainder)
        if (!out.is_void && labels_at(rows, e->index) == label)
            sparse_add(&out.remainder, e->index, e->value);
    for (int k = 0; !out.is_void && k < relay->masked.count; k++)
        if (labels_at(rows, relay->masked.entries[k].index) == label)
            masked_add(&out.masked, relay->masked.entries[k].index, relay->masked.entries[k].value);
    post_send(post, &(Message){MESSAGE_REMAINDER, relay->party, to, .remainder = out});
}

/* On the chain all goes to the successor but what ends here. On the direct route each resource goes
 * to the next division that touches it. */
void relay_pass_on(Relay *relay, const Sparse *use, Post *post)
{
    const Turn *turn = relay->turn;
    Labels ends = by_row(turn, &turn->ends), ways = by_row(turn, &turn->targets);
    draw(relay, use);
    if (turn->successor != CENTRAL)
        send_rows(relay, &ends, 0, turn->successor, post);
    int *targets = NULL, count = 0;
    FOR_LABELS (e, turn->targets)
        add_once(&targets, &count, e->value);
    for (int t = 0; t < count; t++)
        send_rows(relay, &ways, targets[t], targets[t], post);
    free(targets);
    labels_free(&ends);
    labels_free(&ways);
}

void relay_close(Relay *relay)
{
    sparse_free(&relay->remainder);
    masked_free(&relay->masked);
    free(relay->sources);
    *relay = (Relay){0};
}
