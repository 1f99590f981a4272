/* A division's side of Newton's discovery: the steps of common/newton/interior.h, and the crossover
 * of partition.h. The slot holds the one and then the other. */
#include "common/base/memory.h"
#include "common/model/scale.h"
#include "common/newton/interior.h"
#include "division/discovery/partition.h"
#include "division/discovery/table.h"
#include "division/reply.h"

static void free_interior(void *state)
{
    interior_free(state);
}

static void free_partition(void *state)
{
    partition_free(state);
}

static Interior *interior_of(const Division *division)
{
    return proposer_kept(division_proposer(division), free_interior);
}

static Partition *partition_of(const Division *division)
{
    return proposer_kept(division_proposer(division), free_partition);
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
        if (range_is_point(proposer->holding.fold.range[j]))
            cost += proposer->cost[j] * proposer->holding.fold.range[j].lower;
    return cost;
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
        guesses[k] = guess_from_value(proposer->holding.fold.range[k], x[k],
                                      proposer->holding.unit[k] + size);
    }
    free(rows);
    free(x);
    return guesses;
}

/* Sets up its share, for the costs that it now proposes by, and says what a step will take. */
static void survey(Division *division, const Message *question)
{
    (void)question;
    Proposer *proposer = division_proposer(division);
    proposer_tidy(proposer);
    Stake stake = holding_stake(&proposer->holding);
    Interior *interior = interior_create(stake);
    proposer_keep(proposer, (Slot){interior, free_interior});
    SchurSize step = interior_size(interior);
    Size size = {.work = ceil(step.work),
                 .numbers = ceil(step.numbers),
                 .slopes = ceil(step.slopes),
                 .sizes = resource_sizes(stake),
                 .cost = fixed_cost(proposer)};
    reply(division, (Message){MESSAGE_SIZE, .size = size});
}

static bool expects_move(const Division *division, const Message *question)
{
    const Interior *interior = interior_of(division);
    return interior && interior_expects(interior, (MoveKind)question->move.kind);
}

static void move(Division *division, const Message *question)
{
    Response response = interior_move(interior_of(division), &question->move);
    reply(division, (Message){MESSAGE_RESPONSE, .response = response});
}

static bool can_cross(const Division *division, const Message *question)
{
    const Interior *interior = interior_of(division);
    return question->cross.weights.count > 0 || partition_of(division) ||
           (interior && interior_has_point(interior));
}

/* The caller frees the result. */
static Guess *take_guesses(Division *division, const Cross *cross)
{
    Proposer *proposer = division_proposer(division);
    if (cross->weights.count > 0) {
        proposer_tidy(proposer);
        return guess_from_mix(proposer, &cross->weights);
    }
    if (partition_of(division))
        return partition_guess(partition_of(division));

    return interior_guess(interior_of(division), holding_stake(&proposer->holding));
}

/* Chooses a basis, and answers with its first edges and limits. */
static void cross(Division *division, const Message *question)
{
    Proposer *proposer = division_proposer(division);
    Guess *guesses = take_guesses(division, &question->cross);
    proposer_keep(proposer, (Slot){0}); /* so that the two factors are never held together */
    proposer_stand_at(proposer, (Standpoint){0}, false);
    Partition *partition = partition_create(proposer->holding, guesses);
    proposer_keep(proposer, (Slot){partition, free_partition});
    Message message = {MESSAGE_EDGES};
    const double *rest = partition_point(partition);
    Proposal at_rest = {.cost = proposer_cost(proposer, rest),
                        .use = part_use(proposer->part, rest),
                        .terms = part_hidden_terms(proposer->part, rest)};
    APPEND(message.edges.rest.items, message.edges.rest.count, at_rest);
    partition_begin(partition, question->cross.weights.count > 0, &message.edges);
    reply(division, message);
}

static bool expects_levels(const Division *division, const Message *question)
{
    return partition_of(division) && partition_accepts(partition_of(division), &question->levels);
}

static void hear_levels(Division *division, const Message *question)
{
    const Levels *levels = &question->levels;
    Proposer *proposer = division_proposer(division);
    Partition *partition = partition_of(division);
    proposer_hear(proposer, &levels->prices, 1);
    Message message = {MESSAGE_EDGES};
    if (partition_answer(partition, levels, proposer->v, &message.edges)) {
        const double *x = partition_point(partition);
        if (levels->finding == FINDING_RAY)
            proposer_adopt_ray(proposer, x, &message.edges.plan);
        else
            proposer_adopt_point(proposer, x, &message.edges.plan);
    }
    proposer_stand_at(proposer, partition_standpoint(partition),
                      levels->finding == FINDING_OPTIMUM);
    reply(division, message);
}

const Responder newton_responders[] = {
    {MESSAGE_SURVEY, .answer = survey},
    {MESSAGE_MOVE, expects_move, move},
    {MESSAGE_CROSS, can_cross, cross},
    {MESSAGE_LEVELS, expects_levels, hear_levels},
    {0},
};
