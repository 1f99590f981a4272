#include "central/seal/sealed.h"

#include "common/base/memory.h"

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
    int lone = 0;
    for (int row = 0; row < central->program.row_count; row++)
        lone += rings[row].count == 1;
    Error *error = central->post->error;
    if (central->count == 1)
        warn(error, "the firm has one division, so the seal hides nothing");
    else if (lone > 0)
        warn(error,
             "the seal cannot hide the use of %d row%s that one division alone touches; hierplan "
             "check --sealed lists them",
             lone, plural(lone));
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

bool conclude_garbled(Central *central, int serial)
{
    central->interrupted = true;
    return conclude(central, STATUS_INTERNAL,
                    "the masks of sum %d did not cancel: a division's term was garbled, or made "
                    "with another key",
                    serial);
}

/* Uses that have run away together would excuse any miss by their rounding. So theirs is not
 * heeded.
 */
static void drop_drowning_terms(const Program *firm, Sparse *terms)
{
    Sparse kept = {0};
    FOR_ENTRIES (e, *terms)
        if (TOL_ROUNDING * e->value <= TOL_TOTAL * larger(range_size(firm->rows[e->index]), 1))
            sparse_add(&kept, e->index, e->value);
    sparse_free(terms);
    *terms = kept;
}

bool adder_read(const Adder *adder, Figures *figures)
{
    Central *central = adder->central;
    if (!sums_read(&adder->sums, figures))
        return conclude_garbled(central, adder->serial);
    if (figures->columns.count > 0)
        drop_drowning_terms(&central->program, &figures->columns.items->terms);
    central->overflowed |= figures->tallies[TALLY_OVERFLOW] > 0;
    return figures->tallies[TALLY_OVERFLOW] == 0 ||
           conclude(central, STATUS_INTERNAL,
                    "a division's cost or use is beyond 3e23, which a sealed sum cannot hold");
}

void adder_close(Adder *adder)
{
    sums_free(&adder->sums);
}
