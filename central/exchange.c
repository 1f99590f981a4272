/* Messages to and from one division. */
#include "central/state.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/number.h"

const char *member_name(const Central *central, int d)
{
    return names_get(&central->firm->divisions, d);
}

void tell(Central *central, int d, Message message)
{
    message.from = CENTRAL;
    message.to = d + 1;
    post_send(central->post, &message);
}

/* A plan of the input's numbers is far smaller, and this at any price does not overflow. */
#define LARGEST_FIGURE 1e100

static bool are_of_sane_size(const Proposals *proposals)
{
    bool sane = true;
    for (int k = 0; k < proposals->count; k++) {
        sane &= fabs(proposals->items[k].cost) < LARGEST_FIGURE;
        FOR_ENTRIES (e, proposals->items[k].use)
            sane &= fabs(e->value) < LARGEST_FIGURE;
        FOR_ENTRIES (e, proposals->items[k].terms)
            sane &= fabs(e->value) < LARGEST_FIGURE;
    }
    return sane;
}

static bool is_sound(const Member *member, const Message *message)
{
    int resources =
        message->type == MESSAGE_JOIN ? message->join.resources.count : member->row_count;
    return message_fits(message, resources, 0, 0) &&
           (message->type != MESSAGE_PROPOSALS ||
            (message->proposals.doubt >= 0 && are_of_sane_size(&message->proposals.proposals))) &&
           (message->type != MESSAGE_REPORT || message->report.gap >= 0);
}

static bool explain_lateness(Central *central, int d)
{
    return conclude(central, STATUS_LIMIT, "the time limit passed while waiting for division %s",
                    member_name(central, d));
}

static bool explain_silence(Central *central, int d)
{
    if (clock_now() >= central->deadline)
        return explain_lateness(central, d);
    return conclude(central, STATUS_INTERNAL, "division %s did not answer",
                    member_name(central, d));
}

static bool explain_surrender(Central *central, int d, Status status)
{
    if (status == STATUS_LIMIT)
        return explain_lateness(central, d);
    if (status == STATUS_INPUT)
        return conclude(central, status, "division %s could not read its model",
                        member_name(central, d));
    return conclude(central, STATUS_INTERNAL, "the solver of division %s failed",
                    member_name(central, d));
}

/* A division that is infeasible on its own is heard only by a caller who expects that. */
static bool receive(Central *central, int d, uint64_t types, Message *message)
{
    if (!post_await(central->post, CENTRAL, d + 1, message, central->deadline))
        return explain_silence(central, d);
    bool expected = (types & ONLY(message->type)) != 0;
    if (message->type == MESSAGE_GIVE_UP)
        return (expected && message->give_up.status == STATUS_INFEASIBLE) ||
               explain_surrender(central, d, (Status)message->give_up.status);
    if (expected && is_sound(&central->members[d], message))
        return true;
    MessageType type = message->type;
    message_free(message);
    return conclude_unsound(central, d, type);
}

bool hear(Central *central, int d, uint64_t types, Message *message)
{
    bool ok = receive(central, d, types, message);
    central->interrupted |= !ok;
    return ok;
}

Sparse member_news(Member *member, Stage stage, const double *v)
{
    Sparse news = {0};
    double *heard = member->heard[stage];
    for (int i = 0; i < member->row_count; i++)
        if (heard[i] != v[member->rows[i]])
            sparse_add(&news, i, heard[i] = v[member->rows[i]]);
    return news;
}

Query member_query(Member *member, Stage stage, const double *v)
{
    enum { SHORT_BITS = 16 };
    Query query = {0};
    double *heard = member->heard[stage];
    for (int i = 0; i < member->row_count; i++) {
        double price = v[member->rows[i]], step = number_shorten(price - heard[i], SHORT_BITS);
        if (price == heard[i])
            continue;
        if (heard[i] + step == price && heard[i] != 0 && price != 0)
            sparse_add(&query.steps, i, step);
        else
            sparse_add(&query.prices, i, price);
        heard[i] = price;
    }
    return query;
}

Sparse member_to_shared(const Member *member, const Sparse *own)
{
    Sparse shared = {0};
    FOR_ENTRIES (e, *own)
        sparse_add(&shared, member->rows[e->index], e->value);
    sparse_sort(&shared);
    return shared;
}

Sparse member_from_shared(const Member *member, const Sparse *shared)
{
    Sparse own = {0};
    for (int i = 0; i < member->row_count; i++) {
        double value = sparse_at(shared, member->rows[i]);
        if (value != 0)
            sparse_add(&own, i, value);
    }
    return own;
}

Proposal member_shares(const Member *member, const Proposal *own)
{
    return (Proposal){.ray = own->ray,
                      .cost = own->cost,
                      .use = member_to_shared(member, &own->use),
                      .terms = member_to_shared(member, &own->terms)};
}
