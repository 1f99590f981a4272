#include "central/seal/sealed.h"

#include "common/base/memory.h"

/* Column generation on one sum a round needs some ten rounds for each shared row, and more as they
 * grow. Of the public models, none with more rows than this that all matter ends in a minute. */
enum { MANY_ROWS = 200 };

/* The divisions that mask one row among them, or the totals. */
typedef struct {
    int *divisions, count;
    int visited; /* so many have been paired */
} Ring;

/* Adds the partners of the ring's next division, at its places for one resource. */
static void add_partners(Ring *ring, int resource, Pairing *pairing)
{
    static const int steps[MOST_PARTNERS] = {1, -1, 2, -2};
    int own = ring->visited++;
    for (int k = 0; k < MOST_PARTNERS && k < ring->count - 1; k++) {
        int party = ring->divisions[(own + steps[k] + ring->count) % ring->count] + 1;
        labels_add(&pairing->partners, MOST_PARTNERS * resource + k, party);
    }
}

static void add_keys(const Central *central, Pairing *pairing)
{
    Labels all = {0};
    FOR_LABELS (e, pairing->partners)
        labels_add(&all, e->value, 1);
    labels_sort(&all);
    FOR_LABELS (e, all) {
        if (e > all.items && e[-1].index == e->index)
            continue;
        labels_add(&pairing->owners, e->index, 1);
        buffer_add(&pairing->keys, &central->members[e->index - 1].key, sizeof(Seed));
    }
    labels_free(&all);
}

static void warn_of_limits(const Central *central, const Ring *rings)
{
    int shared = 0, lone = 0;
    for (int row = 0; row < central->program.row_count; row++) {
        shared += rings[row].count > 0;
        lone += rings[row].count == 1;
    }
    Error *error = central->post->error;
    if (central->count == 1)
        warn(error, "the firm has one division, so the seal hides nothing");
    else if (lone > 0)
        warn(error,
             "the seal cannot hide the use of %d row%s that one division alone touches; hierplan "
             "check --sealed lists them",
             lone, plural(lone));
    if (shared > MANY_ROWS)
        warn(error,
             "%d shared rows are many for a sealed run, which may need ten rounds for each that "
             "binds; it stops if the search gets nowhere",
             shared);
}

void sealed_pair_divisions(Central *central)
{
    int m = central->program.row_count;
    Ring *rings = NEW(Ring, m + 1), *all = &rings[m];
    for (int d = 0; d < central->count; d++) {
        const Member *member = &central->members[d];
        for (int i = 0; i < member->row_count; i++)
            APPEND(rings[member->rows[i]].divisions, rings[member->rows[i]].count, d);
        APPEND(all->divisions, all->count, d);
    }
    for (int d = 0; d < central->count; d++) {
        const Member *member = &central->members[d];
        Pairing pairing = {0};
        for (int i = 0; i < member->row_count; i++) {
            labels_add(&pairing.numbers, i, member->rows[i]);
            add_partners(&rings[member->rows[i]], i, &pairing);
        }
        add_partners(all, member->row_count, &pairing);
        add_keys(central, &pairing);
        tell(central, d, (Message){MESSAGE_PAIRING, .pairing = pairing});
    }
    warn_of_limits(central, rings);
    for (int row = 0; row <= m; row++)
        free(rings[row].divisions);
    free(rings);
}

Adder adder_open(Central *central, int columns, int with_use)
{
    return (Adder){.central = central,
                   .serial = ++central->serial,
                   .sums = sums_create(central->program.row_count, columns, with_use)};
}

bool adder_take(Adder *adder, int d, const MaskedTerm *term)
{
    const Member *member = &adder->central->members[d];
    return (term->serial == adder->serial &&
            sums_add(&adder->sums, term, member->rows, member->row_count)) ||
           conclude_unsound(adder->central, d, MESSAGE_TERM);
}

bool adder_read(const Adder *adder, Figures *figures)
{
    Central *central = adder->central;
    if (!sums_read(&adder->sums, figures)) {
        central->interrupted = true;
        return conclude(
            central, STATUS_INTERNAL,
            "the masks of sum %d did not cancel: a division's term was garbled, or made "
            "with another key",
            adder->serial);
    }
    return figures->tallies[TALLY_OVERFLOW] == 0 ||
           conclude(central, STATUS_INTERNAL,
                    "a division's cost or use is beyond 3e23, which a sealed sum cannot hold");
}

void adder_close(Adder *adder)
{
    sums_free(&adder->sums);
}
