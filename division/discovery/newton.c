#include "division/discovery/newton.h"

#include "common/base/memory.h"
#include "common/model/scale.h"
#include "division/reply.h"

/* Folds the rows of one variable, and finds the units. Each resource gets the range {0, 0}. */
static void prepare(Proposer *proposer)
{
    const Lp *lp = proposer->lp;
    int all = lp->columns + lp->program->row_count;
    proposer_drop_newton(proposer);
    proposer_restore_rows(proposer);
    proposer->fold = fold_rows(lp->program, lp->rows, lp->range);
    proposer->fold.range = memory_resize(proposer->fold.range, (size_t)all, sizeof(Range));
    for (int k = lp->variables; k < all; k++)
        proposer->fold.range[k] = (Range){0, 0};
    proposer->even_unit = scale_units_evenly(lp->program, proposer->fold.range);
}

static Stake stake_of(const Proposer *proposer)
{
    return (Stake){.program = proposer->lp->program,
                   .private_rows = proposer->lp->rows,
                   .ranges = proposer->fold.range,
                   .cost = proposer->cost,
                   .unit = proposer->even_unit};
}

/* The largest use of each resource by one natural unit of a variable that can move. */
static Sparse resource_sizes(Stake stake)
{
    int resources = stake.program->row_count - stake.private_rows;
    double *largest = NEW(double, resources);
    for (int j = 0; j < stake.program->column_count; j++) {
        FOR_COLUMN (e, stake.program, j) {
            int i = e->index - stake.private_rows;
            if (i >= 0 && !range_is_point(stake.ranges[j]))
                largest[i] = larger(largest[i], scale_power_of_two(fabs(e->value) * stake.unit[j]));
        }
    }
    Sparse sizes = sparse_from_dense(largest, resources);
    free(largest);
    return sizes;
}

static double fixed_cost(const Proposer *proposer)
{
    double cost = proposer->constant;
    for (int j = 0; j < proposer->lp->columns; j++)
        if (range_is_point(proposer->fold.range[j]))
            cost += proposer->cost[j] * proposer->fold.range[j].lower;
    return cost;
}

void newton_survey(Division *division)
{
    Proposer *proposer = division_proposer(division);
    prepare(proposer);
    proposer->interior = interior_create(stake_of(proposer));
    SchurSize step = interior_size(proposer->interior);
    Size size = {.work = ceil(step.work),
                 .numbers = ceil(step.numbers),
                 .slopes = ceil(step.slopes),
                 .sizes = resource_sizes(stake_of(proposer)),
                 .cost = fixed_cost(proposer)};
    reply(division, (Message){MESSAGE_SIZE, .size = size});
}

void newton_move(Division *division, const Move *move)
{
    Response response = interior_move(division_proposer(division)->interior, move);
    reply(division, (Message){MESSAGE_RESPONSE, .response = response});
}

/* The caller frees the result. */
static Guess *guess_from_mix(const Proposer *proposer, const Sparse *weights)
{
    const Lp *lp = proposer->lp;
    double *x = NEW(double, lp->variables);
    Total *rows = NEW(Total, lp->program->row_count);
    proposer_mix(proposer, weights, x);
    program_activities(lp->program, 0, x, rows);
    Guess *guesses = NEW(Guess, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        double size = 0;
        if (k >= lp->columns) {
            x[k] = total_clean(rows[k - lp->columns]);
            size = rows[k - lp->columns].size;
        }
        guesses[k] = guess_from_value(proposer->fold.range[k], x[k], proposer->even_unit[k] + size);
    }
    free(rows);
    free(x);
    return guesses;
}

/* Frees what the guesses come from. The caller frees them. */
static Guess *take_guesses(Proposer *proposer, const Cross *cross)
{
    if (cross->weights.count > 0) {
        prepare(proposer);
        return guess_from_mix(proposer, &cross->weights);
    }
    Move advance = {.alpha = {.primal = cross->primal, .dual = cross->dual},
                    .withdraws = cross->withdraws};
    Guess *guesses = proposer->interior
                         ? interior_guess(proposer->interior, stake_of(proposer), &advance)
                         : partition_guess(proposer->partition);
    interior_free(proposer->interior);
    proposer->interior = NULL;
    partition_free(proposer->partition);
    proposer->starts_from_partition = false;
    return guesses;
}

void newton_cross(Division *division, const Cross *cross)
{
    Proposer *proposer = division_proposer(division);
    Guess *guesses = take_guesses(proposer, cross);
    proposer->partition = partition_create((Holding){.program = proposer->lp->program,
                                                     .private_rows = proposer->lp->rows,
                                                     .cost = proposer->cost,
                                                     .fold = &proposer->fold,
                                                     .unit = proposer->even_unit},
                                           guesses);
    Message message = {MESSAGE_EDGES};
    const double *rest = partition_point(proposer->partition);
    Proposal at_rest = {.cost = proposer_cost(proposer, rest),
                        .use = part_use(proposer->part, rest),
                        .terms = part_hidden_terms(proposer->part, rest)};
    APPEND(message.edges.rest.items, message.edges.rest.count, at_rest);
    partition_begin(proposer->partition, cross->weights.count > 0, &message.edges);
    reply(division, message);
}

void newton_hear_levels(Division *division, const Levels *levels)
{
    Proposer *proposer = division_proposer(division);
    proposer_hear(proposer, &levels->prices, 1);
    Message message = {MESSAGE_EDGES};
    if (partition_answer(proposer->partition, levels, proposer->v, &message.edges)) {
        const double *x = partition_point(proposer->partition);
        if (levels->finding == FINDING_RAY)
            proposer_adopt_ray(proposer, x, &message.edges.plan);
        else
            proposer_adopt_point(proposer, x, &message.edges.plan);
    }
    proposer->starts_from_partition = levels->finding == FINDING_OPTIMUM;
    reply(division, message);
}

void newton_explore(Division *division, const Proposer *proposer)
{
    double *unit = NEW(double, part_resource_count(division->part));
    Span moves = partition_moves(proposer->partition, unit);
    reply_directions(division, &moves, unit);
    span_free(&moves);
    free(unit);
}
