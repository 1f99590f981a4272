#include "report/audit/sums.h"

#include "common/base/memory.h"

SumReader sum_reader_create(int parties)
{
    return (SumReader){.parties = parties, .contributors = NEW(struct Contributor, parties)};
}

/* A row that nobody touches has no name here. */
static Names name_rows(SumReader *reader)
{
    const char **name_of = NEW(const char *, reader->row_count);
    reader->touchers = NEW(int, reader->row_count);
    reader->last_toucher = NEW(int, reader->row_count);
    for (int party = 1; party < reader->parties; party++) {
        const struct Contributor *contributor = &reader->contributors[party];
        for (int i = 0; i < contributor->resources.count; i++) {
            name_of[contributor->rows[i]] = names_get(&contributor->resources, i);
            reader->touchers[contributor->rows[i]]++;
            reader->last_toucher[contributor->rows[i]] = party;
        }
    }
    Names names = {0};
    for (int row = 0; row < reader->row_count; row++) {
        char *name = name_of[row] ? string_copy(name_of[row]) : string_format("#%d", row);
        names_add(&names, word_of(name));
        free(name);
    }
    free((void *)name_of);
    return names;
}

static bool hear_pairing(SumReader *reader, const Message *message, Message *whole)
{
    struct Contributor *contributor = &reader->contributors[message->to];
    const Labels *numbers = &message->pairing.numbers;
    if (contributor->rows || numbers->count != contributor->resources.count ||
        !labels_fit(numbers, numbers->count))
        return false;
    contributor->rows = NEW(int, numbers->count);
    FOR_LABELS (e, *numbers) {
        contributor->rows[e->index] = e->value;
        if (e->value >= reader->row_count)
            reader->row_count = e->value + 1;
    }
    if (++reader->paired < reader->parties - 1)
        return false;
    *whole = (Message){MESSAGE_JOIN, .join.resources = name_rows(reader)};
    return true;
}

/* All who touch a row are told the same, so it is taken from the last of them. */
static void gather(const SumReader *reader, int party, const Sparse *own, Sparse *shared)
{
    const struct Contributor *contributor = &reader->contributors[party];
    FOR_ENTRIES (e, *own)
        if (e->index < contributor->resources.count &&
            reader->last_toucher[contributor->rows[e->index]] == party)
            sparse_add(shared, contributor->rows[e->index], e->value);
}

static bool hear_prices(SumReader *reader, const Message *message, Message *whole)
{
    gather(reader, message->to, &message->prices.prices, &reader->query.prices);
    gather(reader, message->to, &message->prices.steps, &reader->query.steps);
    if (message->to < reader->parties - 1)
        return false;
    sparse_sort(&reader->query.prices);
    sparse_sort(&reader->query.steps);
    reader->query.costless = message->prices.costless;
    *whole = (Message){MESSAGE_PRICES, .prices = reader->query};
    reader->query = (Query){0};
    return true;
}

/* Takes over the figures. The places that no ray filled are left out. */
static Message word_sum(MessageType type, Figures *sum)
{
    Message whole = {type};
    for (int k = 0; k < sum->columns.count; k++) {
        Proposal *column = &sum->columns.items[k];
        if (type == MESSAGE_TIED) {
            sparse_add(&whole.tied.second_costs, k, column->cost);
        } else if (type == MESSAGE_REPORT && k == 0) {
            bool is_void = sum->tallies[TALLY_ENDINGS + ENDING_VOID] > 0;
            whole.report = (Report){.cost = column->cost,
                                    .use = sparse_copy(&column->use),
                                    .ending = is_void ? ENDING_VOID : ENDING_DONE};
        } else if (type == MESSAGE_PROPOSALS && (k == 0 || column->use.count > 0)) {
            Proposals *list = &whole.proposals.proposals;
            APPEND(list->items, list->count, proposal_copy(column));
            whole.proposals.doubt = sum->doubt;
        }
    }
    proposals_free(&sum->columns);
    return whole;
}

static bool hear_term(SumReader *reader, const Message *message, Message *whole)
{
    const MaskedTerm *term = &message->term;
    const struct Contributor *contributor = &reader->contributors[message->from];
    if (term_columns(term) < 0)
        return false;
    if (term->serial != reader->serial || !reader->sums.totals) {
        sums_free(&reader->sums);
        reader->sums = sums_create(reader->row_count, term_columns(term), term->with_use);
        reader->serial = term->serial;
        reader->terms = 0;
    }
    reader->terms += sums_add(&reader->sums, term, contributor->rows, contributor->resources.count);
    if (reader->terms != reader->parties - 1)
        return false;
    Figures sum = {0};
    bool holds = sums_read(&reader->sums, &sum);
    MessageType type = reader->question == MESSAGE_TIE_BREAK ? MESSAGE_TIED : MESSAGE_PROPOSALS;
    *whole = word_sum(message->type == MESSAGE_REPORT_TERM ? MESSAGE_REPORT : type, &sum);
    if (!holds)
        message_free(whole);
    reader->sum_count += holds;
    return holds;
}

static bool hear_summand(SumReader *reader, const Message *message, Message *whole)
{
    const Summand *summand = &message->summand;
    const struct Contributor *from = &reader->contributors[message->from];
    if (message_schemas[summand->of].seal != SEAL_ADDS)
        return false;
    if (summand->serial != reader->serial || !reader->aggregate.amounts) {
        aggregate_free(&reader->aggregate);
        reader->aggregate =
            aggregate_create((MessageType)summand->of, summand->wide, reader->row_count);
        reader->serial = summand->serial;
        reader->terms = 0;
    }
    reader->terms += aggregate_add(&reader->aggregate, summand, from->rows, from->resources.count);
    if (reader->terms != reader->parties - 1)
        return false;
    bool holds = aggregate_read(&reader->aggregate, whole) == SUM_HOLDS;
    if (!holds)
        message_free(whole);
    reader->sum_count += holds;
    return holds;
}

bool sum_reader_hear(SumReader *reader, const Message *message, Message *whole)
{
    MessageType type = message->type;
    struct Contributor *sender = &reader->contributors[message->from];
    if (type == MESSAGE_JOIN && !sender->rows && sender->resources.count == 0)
        sender->resources = names_copy(&message->join.resources);
    if (type == MESSAGE_PAIRING)
        return hear_pairing(reader, message, whole);
    if (!reader->touchers)
        return false;
    if (message_asks_for_term(message))
        reader->question = type;
    if (type == MESSAGE_PRICES)
        return hear_prices(reader, message, whole);
    if (type == MESSAGE_TERM || type == MESSAGE_REPORT_TERM)
        return hear_term(reader, message, whole);
    if (type == MESSAGE_SUMMAND)
        return hear_summand(reader, message, whole);
    *whole = (Message){type};
    return type == MESSAGE_TIE_BREAK || type == MESSAGE_CONFINE || type == MESSAGE_PERIOD;
}

static bool touches_any(const struct Contributor *contributor, const Sparse *rows)
{
    int touched = 0;
    for (int i = 0; i < contributor->resources.count; i++)
        touched += sparse_at(rows, contributor->rows[i]) != 0;
    return touched > 0;
}

/* Several divisions may move at once, each on some of the rows. */
int sum_reader_pin(const SumReader *reader, const Sparse *rows)
{
    int found = CENTRAL;
    for (int party = 1; party < reader->parties; party++) {
        if (!touches_any(&reader->contributors[party], rows))
            continue;
        if (found != CENTRAL)
            return CENTRAL;
        found = party;
    }
    return found;
}

void sum_reader_free(SumReader *reader)
{
    for (int party = 0; party < reader->parties; party++) {
        names_free(&reader->contributors[party].resources);
        free(reader->contributors[party].rows);
    }
    free(reader->contributors);
    free(reader->touchers);
    free(reader->last_toucher);
    message_free(&(Message){MESSAGE_PRICES, .prices = reader->query});
    sums_free(&reader->sums);
    aggregate_free(&reader->aggregate);
}

/* Noise is below 2^55 once in 2^40 times. */
static int count_small(const Buffer *amounts)
{
    int count = 0;
    for (size_t at = 0; at + FIXED_BYTES <= amounts->size; at += FIXED_BYTES)
        count += fabs(fixed_amount(fixed_read((const unsigned char *)amounts->data + at))) < 0x1p55;
    return count;
}

int term_readable_amounts(const MaskedTerm *term)
{
    return count_small(&term->uses) + count_small(&term->terms) + count_small(&term->totals);
}
