#include "proto/seal/seal.h"

#include "common/base/memory.h"

#include <sodium.h>

/* The totals of a term. Each column's cost follows them. */
enum {
    TOTAL_CHECK,
    TOTAL_TALLIES,
    TOTAL_MORE_TALLIES,
    TOTAL_COST_SIZE,
    TOTAL_VALUE_SIZE,
    TOTAL_DOUBT,
    TOTAL_MISS,
    TOTAL_WORK,
    TOTAL_COSTS,
};

enum { TALLY_BITS = 32, TALLIES_A_TOTAL = 2 * FIXED_WORDS };

KeyPair key_pair_draw(void)
{
    KeyPair pair;
    Seed seed = seed_draw();
    crypto_kx_seed_keypair(pair.public_key.bytes, pair.secret_key.bytes, seed.bytes);
    sodium_memzero(&seed, sizeof seed);
    return pair;
}

/* The party with the lower number takes the client's part of the key exchange. */
static bool agree_on_key(const KeyPair *own, const unsigned char *other, bool is_lower,
                         Seed *shared)
{
    Seed unused;
    const unsigned char *public_key = own->public_key.bytes, *secret_key = own->secret_key.bytes;
    int failed = is_lower ? crypto_kx_client_session_keys(unused.bytes, shared->bytes, public_key,
                                                          secret_key, other)
                          : crypto_kx_server_session_keys(shared->bytes, unused.bytes, public_key,
                                                          secret_key, other);
    sodium_memzero(&unused, sizeof unused);
    return failed == 0;
}

static bool take_keys(const Pairing *pairing, const KeyPair *own, Masks *masks)
{
    if (pairing->keys.size != (size_t)pairing->owners.count * SEED_BYTES)
        return false;
    masks->owners = NEW(int, pairing->owners.count);
    masks->shared = NEW(Seed, pairing->owners.count);
    const unsigned char *key = (const unsigned char *)pairing->keys.data;
    FOR_LABELS (e, pairing->owners) {
        int k = masks->owner_count++;
        masks->owners[k] = e->index;
        if (e->index == masks->party || !agree_on_key(own, key + (size_t)k * SEED_BYTES,
                                                      masks->party < e->index, &masks->shared[k]))
            return false;
    }
    return true;
}

/* Two resources under one number would get the same stream. */
static bool take_numbers(const Pairing *pairing, Masks *masks)
{
    if (pairing->numbers.count != masks->resources ||
        !labels_fit(&pairing->numbers, masks->resources))
        return false;
    FOR_LABELS (e, pairing->numbers) {
        masks->numbers[e->index] = e->value;
        labels_add(&masks->by_number, e->value, e->index);
    }
    labels_sort(&masks->by_number);
    return labels_are_distinct(&pairing->numbers);
}

static int by_value(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static bool take_partners(const Pairing *pairing, Masks *masks)
{
    int places = MOST_PARTNERS * (masks->resources + 1);
    masks->partners = NEW(int, places);
    for (int place = 0; place < places; place++)
        masks->partners[place] = -1;
    FOR_LABELS (e, pairing->partners) {
        const int *owner =
            bsearch(&e->value, masks->owners, (size_t)masks->owner_count, sizeof(int), by_value);
        if (!owner || e->index >= places)
            return false;
        for (int place = e->index - e->index % MOST_PARTNERS; place < e->index; place++)
            if (masks->partners[place] == owner - masks->owners)
                return false;
        masks->partners[e->index] = (int)(owner - masks->owners);
    }
    return true;
}

bool masks_open(const Pairing *pairing, const KeyPair *own, int party, int resources, Masks *masks)
{
    *masks = (Masks){.party = party, .resources = resources, .numbers = NEW(int, resources)};
    return take_numbers(pairing, masks) && take_keys(pairing, own, masks) &&
           take_partners(pairing, masks);
}

bool masks_cover(const Masks *masks, int resource)
{
    for (int k = 0; k < MOST_PARTNERS; k++)
        if (masks->partners[MOST_PARTNERS * resource + k] >= 0)
            return true;
    return false;
}

void masks_free(Masks *masks)
{
    if (masks->shared)
        sodium_memzero(masks->shared, (size_t)masks->owner_count * sizeof(Seed));
    free(masks->numbers);
    labels_free(&masks->by_number);
    free(masks->partners);
    free(masks->owners);
    free(masks->shared);
    *masks = (Masks){0};
}

/* ChaCha20, with the serial and the row as its nonce. */
void seal_draw(const Seed *shared, int serial, int row, size_t size, unsigned char *bytes)
{
    unsigned char nonce[crypto_stream_chacha20_NONCEBYTES];
    for (int b = 0; b < 4; b++) {
        nonce[b] = (unsigned char)((unsigned)serial >> 8 * b);
        nonce[4 + b] = (unsigned char)((unsigned)row >> 8 * b);
    }
    crypto_stream_chacha20(bytes, size, nonce, shared->bytes);
}

void seal_stream(const Seed *shared, int serial, int row, int count, Fixed *stream)
{
    size_t size = (size_t)count * FIXED_BYTES;
    unsigned char *bytes = NEW(unsigned char, size);
    seal_draw(shared, serial, row, size, bytes);
    for (int k = 0; k < count; k++)
        stream[k] = fixed_read(bytes + (size_t)k * FIXED_BYTES);
    free(bytes);
}

/* Masks amounts[count] of one resource, or of the totals. */
static void add_masks(const Masks *masks, int serial, int resource, Fixed *amounts, int count)
{
    Fixed *stream = NEW(Fixed, count);
    int row = resource < masks->resources ? masks->numbers[resource] : NO_ROW;
    for (int place = 0; place < MOST_PARTNERS; place++) {
        int partner = masks->partners[MOST_PARTNERS * resource + place];
        if (partner < 0)
            continue;
        seal_stream(&masks->shared[partner], serial, row, count, stream);
        bool adds = masks->party < masks->owners[partner];
        for (int k = 0; k < count; k++)
            amounts[k] = (adds ? fixed_add : fixed_subtract)(amounts[k], stream[k]);
    }
    free(stream);
}

static void write_amounts(const Fixed *amounts, int count, Buffer *out)
{
    for (int k = 0; k < count; k++) {
        unsigned char bytes[FIXED_BYTES];
        fixed_write(amounts[k], bytes);
        buffer_add(out, bytes, sizeof bytes);
    }
}

/* The check is a weighted sum of all other amounts, so the checks add up as those do. Each weight
 * is odd, and so a change of any one amount shows. It is against accidents: no sum can tell whether
 * a division's own figures are true. */
static Fixed add_to_check(Fixed check, int row, const Fixed *amounts, int count)
{
    for (int k = 0; k < count; k++) {
        uint32_t place = (uint32_t)(row + 1) * (MOST_RAYS + 1) + (uint32_t)k;
        check = fixed_add(check, fixed_times(amounts[k], 2 * place + 1));
    }
    return check;
}

static Fixed amount_of(double value, int *overflows)
{
    bool fits = fabs(value) < LARGEST_AMOUNT;
    *overflows |= !fits;
    return fixed_of(fits ? value : 0);
}

static void put_totals(const Figures *figures, int overflows, Fixed *totals)
{
    int tallies[TALLY_COUNT];
    memcpy(tallies, figures->tallies, sizeof tallies);
    for (int k = 0; k < figures->columns.count; k++)
        totals[TOTAL_COSTS + k] = amount_of(figures->columns.items[k].cost, &overflows);
    /* Without these the sum is still right, but bounds nothing. */
    totals[TOTAL_COST_SIZE] = amount_of(figures->cost_size, &tallies[TALLY_UNPROVED]);
    totals[TOTAL_VALUE_SIZE] = amount_of(figures->value_size, &tallies[TALLY_UNPROVED]);
    totals[TOTAL_DOUBT] = amount_of(figures->doubt, &tallies[TALLY_UNPROVED]);
    totals[TOTAL_MISS] = fixed_of(smaller(figures->miss, LARGEST_AMOUNT / 2));
    totals[TOTAL_WORK] = fixed_of(smaller(figures->work, LARGEST_AMOUNT / 2));
    tallies[TALLY_OVERFLOW] = overflows;
    for (int t = 0; t < TALLY_COUNT; t++)
        totals[TOTAL_TALLIES + t / TALLIES_A_TOTAL].words[t % TALLIES_A_TOTAL / 2] |=
            (uint64_t)tallies[t] << TALLY_BITS * (t % 2);
}

MaskedTerm masks_seal(const Masks *masks, int serial, const Figures *figures)
{
    MaskedTerm term = {.serial = serial, .with_use = figures->with_use};
    int overflows = 0, total_count = TOTAL_COSTS + figures->columns.count;
    Fixed check = {{0}}, *uses = NEW(Fixed, term.with_use + 1), *totals = NEW(Fixed, total_count);
    for (int i = 0; term.with_use > 0 && i < masks->resources; i++) {
        for (int k = 0; k < term.with_use; k++)
            uses[k] = amount_of(sparse_at(&figures->columns.items[k].use, i), &overflows);
        Fixed *terms = &uses[term.with_use];
        *terms = fixed_of(smaller(sparse_at(&figures->columns.items->terms, i), LARGEST_AMOUNT));
        check = add_to_check(check, masks->numbers[i], uses, term.with_use);
        check = add_to_check(check, masks->numbers[i], terms, figures->with_terms);
        add_masks(masks, serial, i, uses, term.with_use + figures->with_terms);
        write_amounts(uses, term.with_use, &term.uses);
        write_amounts(terms, figures->with_terms, &term.terms);
    }
    put_totals(figures, overflows, totals);
    totals[TOTAL_CHECK] = add_to_check(check, NO_ROW, totals + 1, total_count - 1);
    add_masks(masks, serial, masks->resources, totals, total_count);
    write_amounts(totals, total_count, &term.totals);
    free(uses);
    free(totals);
    return term;
}

Sums sums_create(int rows, int columns, int with_use)
{
    return (Sums){.rows = rows,
                  .columns = columns,
                  .with_use = with_use,
                  .uses = NEW(Fixed, (size_t)rows * (size_t)with_use),
                  .terms = NEW(Fixed, rows),
                  .totals = NEW(Fixed, TOTAL_COSTS + columns)};
}

int term_columns(const MaskedTerm *term)
{
    int columns = (int)(term->totals.size / FIXED_BYTES) - TOTAL_COSTS;
    bool is_whole = term->totals.size % FIXED_BYTES == 0 && term->with_use <= columns;
    return is_whole ? columns : -1;
}

static Fixed *uses_of(const Sums *sums, int row)
{
    return sums->uses + (size_t)row * (size_t)sums->with_use;
}

static void accumulate(Fixed *sums, const char *bytes, int count)
{
    for (int k = 0; k < count; k++)
        sums[k] =
            fixed_add(sums[k], fixed_read((const unsigned char *)bytes + (size_t)k * FIXED_BYTES));
}

bool sums_add(Sums *sums, const MaskedTerm *term, const int *rows, int count)
{
    size_t row_bytes = (size_t)sums->with_use * FIXED_BYTES;
    if (term->with_use != sums->with_use || term_columns(term) != sums->columns ||
        term->uses.size != (size_t)count * row_bytes ||
        (term->terms.size > 0 && term->terms.size != (size_t)count * FIXED_BYTES))
        return false;
    for (int i = 0; term->terms.size > 0 && i < count; i++)
        accumulate(&sums->terms[rows[i]], term->terms.data + (size_t)i * FIXED_BYTES, 1);
    for (int i = 0; row_bytes > 0 && i < count; i++)
        accumulate(uses_of(sums, rows[i]), term->uses.data + (size_t)i * row_bytes, sums->with_use);
    accumulate(sums->totals, term->totals.data, TOTAL_COSTS + sums->columns);
    return true;
}

static bool passes_check(const Sums *sums)
{
    Fixed check = {{0}};
    for (int row = 0; row < sums->rows; row++) {
        check = add_to_check(check, row, uses_of(sums, row), sums->with_use);
        check = add_to_check(check, row, &sums->terms[row], 1);
    }
    check = add_to_check(check, NO_ROW, sums->totals + 1, TOTAL_COSTS + sums->columns - 1);
    return memcmp(&check, &sums->totals[TOTAL_CHECK], sizeof check) == 0;
}

bool sums_read(const Sums *sums, Figures *figures)
{
    const Fixed *totals = sums->totals;
    *figures = (Figures){.with_use = sums->with_use,
                         .cost_size = fabs(fixed_amount(totals[TOTAL_COST_SIZE])),
                         .value_size = fabs(fixed_amount(totals[TOTAL_VALUE_SIZE])),
                         .doubt = fabs(fixed_amount(totals[TOTAL_DOUBT])),
                         .miss = fabs(fixed_amount(totals[TOTAL_MISS])),
                         .work = fabs(fixed_amount(totals[TOTAL_WORK]))};
    for (int t = 0; t < TALLY_COUNT; t++) {
        uint64_t word = totals[TOTAL_TALLIES + t / TALLIES_A_TOTAL].words[t % TALLIES_A_TOTAL / 2];
        figures->tallies[t] = (int)(word >> TALLY_BITS * (t % 2) & INT32_MAX);
    }
    if (figures->tallies[TALLY_UNPROVED] > 0)
        figures->doubt = UNPROVED;
    for (int k = 0; k < sums->columns; k++) {
        Proposal column = {.ray = k > 0 && k < sums->with_use,
                           .cost = fixed_amount(totals[TOTAL_COSTS + k])};
        for (int row = 0; k < sums->with_use && row < sums->rows; row++) {
            double use = fixed_amount(uses_of(sums, row)[k]);
            if (use != 0)
                sparse_add(&column.use, row, use);
            if (k == 0 && fixed_amount(sums->terms[row]) > 0)
                sparse_add(&column.terms, row, fixed_amount(sums->terms[row]));
        }
        APPEND(figures->columns.items, figures->columns.count, column);
    }
    return passes_check(sums);
}

void sums_free(Sums *sums)
{
    free(sums->uses);
    free(sums->terms);
    free(sums->totals);
    *sums = (Sums){0};
}
