#include "central/seal/ray_trial.h"

#include "central/poll.h"
#include "common/base/memory.h"
#include "common/model/proof.h"

typedef struct {
    const Master *master;
    bool holds;
} RayTrial;

static Message ask_to_try(void *context, int d)
{
    (void)d;
    return (Message){MESSAGE_TRY_RAY,
                     .ray.weights = pool_weights(((RayTrial *)context)->master->pools)};
}

static void judge(void *context, const Message *sum)
{
    RayTrial *trial = context;
    const Program *firm = &trial->master->firm;
    if (!sum)
        return;
    Total *use = NEW(Total, firm->row_count);
    FOR_ENTRIES (e, sum->ray_use.use)
        use[e->index].value = e->value;
    FOR_ENTRIES (e, sum->ray_use.terms) /* the weights have their own rounding */
        use[e->index].size = TOL_CLOSED / TOL_ROUNDING * fabs(e->value);
    Sum slope = {sum->ray_use.cost, fabs(sum->ray_use.cost_terms)};
    for (int j = 0; j < firm->column_count; j++)
        sum_add(&slope, firm->columns[j].cost * trial->master->own[j]);
    trial->holds =
        slope_pays(slope) &&
        proof_ray_is_open(&(Subject){firm, firm->row_count, .given = use}, trial->master->own);
    free(use);
}

bool ray_passes_trial(Central *central, const Master *master)
{
    RayTrial trial = {.master = master};
    Poll poll = {.context = &trial,
                 .question = ask_to_try,
                 .take_whole = judge,
                 .summed = MESSAGE_RAY_USE,
                 .wide = true};
    return poll_divisions(central, &poll) &&
           (trial.holds ||
            conclude(central, STATUS_INTERNAL,
                     "the firm seemed unbounded, but the divisions' rays did not bear that out"));
}
