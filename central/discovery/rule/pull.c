#include "central/discovery/rule/pull.h"

#include "common/base/memory.h"

typedef struct {
    Clearing *clearing;
    double weight;
    MarketAnswer *answer;
    bool failed;
} Pulling;

/* row_of[count] gives the shared row behind each resource, or is NULL if they are alike. */
static Adjustment pull_for(const Pulling *pulling, const int *row_of, int count)
{
    Adjustment pull = {.kind = ADJUST_PULL,
                       .weight = pulling->weight,
                       .tolerance = TOL_CLOSED,
                       .typical = pulling->clearing->typical};
    for (int i = 0; i < count; i++)
        if (pulling->clearing->inquiry->query[row_of ? row_of[i] : i] != 0)
            sparse_add(&pull.steps, i, pulling->clearing->inquiry->query[row_of ? row_of[i] : i]);
    return pull;
}

static Message ask_to_move(void *context, int d)
{
    const Pulling *pulling = context;
    const Member *member = &pulling->clearing->inquiry->central->members[d];
    return (Message){MESSAGE_ADJUST,
                     .adjust = {pull_for(pulling, member->rows, member->row_count), true}};
}

static void note_division(void *context, int d, const Message *message)
{
    const Pulling *pulling = context;
    const Member *member = &pulling->clearing->inquiry->central->members[d];
    pulling->answer->values[d] = message->usage.cost;
    FOR_ENTRIES (e, message->usage.use)
        pulling->answer
            ->uses[(size_t)d * (size_t)pulling->clearing->rows + (size_t)member->rows[e->index]] =
            e->value;
}

/* The central unit's party holds the limits and their slacks, so with its use the sum is the
 * excess. */
static void add_own_party(void *context, const Message *whole)
{
    Pulling *pulling = context;
    const Program *firm = &pulling->clearing->inquiry->master->firm;
    MarketAnswer *answer = pulling->answer;
    Adjustment pull = pull_for(pulling, NULL, firm->row_count);
    Usage own = party_adjust(pulling->clearing->own, &pull);
    pulling->failed = !whole || whole->usage.failed || own.failed;
    double *plan = NEW(double, firm->column_count + firm->row_count);
    party_plan(pulling->clearing->own, plan);
    for (int i = 0; whole && i < firm->row_count; i++) {
        answer->excess[i] = sparse_at(&whole->usage.use, i) + sparse_at(&own.use, i);
        answer->use[i] = answer->excess[i] + plan[firm->column_count + i];
    }
    answer->value = whole ? whole->usage.cost + own.cost : NAN;
    free(plan);
    usage_free(&own);
    sparse_free(&pull.steps);
}

bool pull_parties(Clearing *clearing, double weight, MarketAnswer *answer)
{
    Pulling pulling = {.clearing = clearing, .weight = weight, .answer = answer};
    Inquiry *inquiry = clearing->inquiry;
    Poll poll = {.context = &pulling,
                 .question = ask_to_move,
                 .peek = note_division,
                 .take_whole = add_own_party,
                 .summed = MESSAGE_PULLED,
                 .wide = true};
    if (!inquiry_round(inquiry, ROUND_PULL, &poll))
        return false;
    if (pulling.failed)
        return conclude(inquiry->central, STATUS_LIMIT,
                        "the price rule's charges have outgrown the parties' arithmetic");
    inquiry_judge(inquiry, answer->value, answer->excess);
    return true;
}
