#include "central/discovery/explore.h"

#include <cblas.h>

#include "central/poll.h"
#include "common/base/memory.h"

typedef struct {
    Central *central;
    Plan *plan;
} Exploration;

/* Disguised directions come in units of the division's own. */
static Span span_of_directions(const Exploration *exploration, const Member *member,
                               const Proposals *directions)
{
    int length = member->row_count;
    const double *unit = is_sealed(exploration->central) ? NULL : exploration->plan->unit;
    double *vectors = NEW(double, (size_t)directions->count *(size_t)length);
    for (int k = 0; k < directions->count; k++) {
        double *vector = vectors + (size_t)k * (size_t)length;
        FOR_ENTRIES (e, directions->items[k].use)
            vector[e->index] = unit ? e->value / unit[member->rows[e->index]] : e->value;
        double norm = cblas_dnrm2(length, vector, 1);
        if (norm > 0)
            cblas_dscal(length, 1 / norm, vector, 1);
    }
    Span span = span_of(vectors, directions->count, length);
    free(vectors);
    return span;
}

static Message ask_for_directions(void *context, int d)
{
    const Exploration *exploration = context;
    const Plan *plan = exploration->plan;
    Explore question = {.of_ties = plan->stage == STAGE_TIES};
    if (is_sealed(exploration->central)) {
        question.weights = sparse_copy(&plan->summed.weights);
        question.prices = member_news(&exploration->central->members[d], plan->stage, plan->v);
        question.allowance = plan->allowance;
        question.of_point = plan->of_points;
    }
    return (Message){MESSAGE_EXPLORE, .explore = question};
}

static bool take_directions(void *context, int d, Message *answer)
{
    Exploration *exploration = context;
    const Member *member = &exploration->central->members[d];
    if (answer->directions.directions.count > member->row_count)
        return conclude_unsound(exploration->central, d, MESSAGE_DIRECTIONS);
    Share *share = &exploration->plan->shares[d];
    span_free(&share->moves);
    share->moves = span_of_directions(exploration, member, &answer->directions.directions);
    labels_free(&share->claims);
    FOR_LABELS (e, answer->directions.claims)
        labels_add(&share->claims, member->rows[e->index], 1);
    labels_sort(&share->claims);
    return true;
}

bool explore_moves(Central *central, Plan *plan)
{
    Exploration exploration = {.central = central, .plan = plan};
    return poll_divisions(central, &(Poll){.context = &exploration,
                                           .question = ask_for_directions,
                                           .answers = ONLY(MESSAGE_DIRECTIONS),
                                           .take = take_directions});
}
