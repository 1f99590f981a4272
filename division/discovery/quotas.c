/* A division's side of planning by quotas: it says what they are worth to it. */
#include "common/base/memory.h"
#include "common/model/result.h"
#include "division/discovery/table.h"
#include "division/reply.h"

struct Appraisal {
    const Part *part;
    double *quota; /* [resources] */
    Labels roles;
    Lp *lp;          /* its own problem, with a row for each resource */
    Program elastic; /* the same, but it only asks how near the quotas the division can come */
    Lp *nearness;
    bool has_plan;
};

static struct Appraisal *appraisal_create(const Division *division, const Labels *roles)
{
    const Program *program = &division->part->model.program;
    int n = program->column_count, first = division->part->private_rows;
    struct Appraisal *a = NEW(struct Appraisal, 1);
    *a = (struct Appraisal){division->part, NEW(double, program->row_count - first),
                            labels_copy(roles),
                            lp_create(program, program->row_count, division->desk.deadline)};
    double *penalty = NEW(double, program->row_count);
    for (int i = first; i < program->row_count; i++) {
        lp_set_range(a->lp, n + i, (Range){0, 0});
        penalty[i] = 1 / a->lp->unit[n + i];
    }
    a->elastic = program_elastic(program, program->row_count, a->lp->range, penalty);
    a->nearness = lp_create(&a->elastic, program->row_count, division->desk.deadline);
    for (int j = 0; j < a->elastic.column_count; j++)
        lp_set_cost(a->nearness, j, (Sum){a->elastic.columns[j].cost, a->elastic.columns[j].cost});
    for (int j = 0; j < n; j++)
        lp_set_cost(a->lp, j, (Sum){division->first->cost[j], fabs(division->first->cost[j])});
    /* The cuts only steer. An ordinary round of prices proves the result. */
    lp_set_rigour(a->lp, RIGOUR_HASTE);
    lp_set_rigour(a->nearness, RIGOUR_HASTE);
    free(penalty);
    return a;
}

static void appraisal_free(void *state)
{
    struct Appraisal *a = state;
    lp_free(a->lp);
    lp_free(a->nearness);
    program_free(&a->elastic);
    labels_free(&a->roles);
    free(a->quota);
    free(a);
}

static struct Appraisal *appraisal_of(const Division *division)
{
    return proposer_kept(division->first, appraisal_free);
}

static void add_cut(Proposals *cuts, bool of_feasibility, double constant, Sparse slopes)
{
    APPEND(cuts->items, cuts->count, (Proposal){of_feasibility, constant, slopes});
}

/* That factor * q_i + other_factor * q_other <= most. */
static void add_fact(Proposals *cuts, Entry one, Entry other, double most)
{
    Sparse slopes = {0};
    if (other.value != 0)
        sparse_add(&slopes, other.index, other.value);
    sparse_add(&slopes, one.index, one.value);
    add_cut(cuts, AS_RAY, -most, slopes);
}

static Range range_of_use(const Program *program, Sparse terms)
{
    Range use = {0, 0};
    FOR_ENTRIES (e, terms) {
        Range x = program->columns[e->index].range;
        use.lower += e->value * (e->value > 0 ? x.lower : x.upper);
        use.upper += e->value * (e->value > 0 ? x.upper : x.lower);
    }
    return use;
}

/* What the variables' bounds say of the uses, and which uses are multiples of one variable. The
 * second makes the copies of a linking column one decision of the central unit's. */
static void add_plain_facts(const Part *part, Proposals *cuts)
{
    const Program *program = &part->model.program;
    Program by_row = program_transpose(program);
    Entry *alone = NEW(Entry, program->column_count); /* a resource that only this column uses */
    for (int i = 0; i < part_resource_count(part); i++) {
        Sparse terms = program_column(&by_row, part->private_rows + i);
        Entry *twin = terms.count == 1 ? &alone[terms.entries->index] : NULL;
        if (twin && twin->value != 0) {
            double ratio = terms.entries->value / twin->value;
            add_fact(cuts, (Entry){i, 1}, (Entry){twin->index, -ratio}, 0);
            add_fact(cuts, (Entry){i, -1}, (Entry){twin->index, ratio}, 0);
            continue;
        }
        if (twin)
            *twin = (Entry){i, terms.entries->value};
        Range use = range_of_use(program, terms);
        if (isfinite(use.upper))
            add_fact(cuts, (Entry){i, 1}, (Entry){0, 0}, use.upper);
        if (isfinite(use.lower))
            add_fact(cuts, (Entry){i, -1}, (Entry){0, 0}, -use.lower);
    }
    free(alone);
    program_free(&by_row);
}

static void set_limits(const struct Appraisal *a, Lp *lp, const double *quota)
{
    for (int i = 0; i < part_resource_count(a->part); i++) {
        int role = labels_at(&a->roles, i);
        lp_set_range(lp, lp->columns + a->part->private_rows + i,
                     (Range){role == ROLE_AT_MOST ? -INFINITY : quota[i],
                             role == ROLE_AT_LEAST ? INFINITY : quota[i]});
    }
}

static double objective_of(const Lp *lp)
{
    Total objective = {0, 0};
    for (int j = 0; j < lp->columns; j++)
        total_add(&objective, lp->cost[j], lp->value[j]);
    return total_clean(objective);
}

/* An optimum is convex in the quotas, and the rows' prices are its slopes. */
static void add_tangent(const struct Appraisal *a, const Lp *lp, double value, const double *quota,
                        Proposals *cuts)
{
    Sparse slopes =
        sparse_from_dense(lp_prices(lp) + a->part->private_rows, part_resource_count(a->part));
    Total constant = {value, fabs(value)};
    FOR_ENTRIES (e, slopes)
        total_add(&constant, -e->value, quota[e->index]);
    add_cut(cuts, lp == a->nearness, total_clean(constant), slopes);
}

/* The quotas, moved as little as they must be for the division to meet them. The caller frees them.
 */
static double *nearest_quotas(const struct Appraisal *a)
{
    const Lp *nearness = a->nearness;
    double *quota = COPY(a->quota, part_resource_count(a->part));
    for (int j = a->lp->columns; j < nearness->columns; j++)
        FOR_COLUMN (e, &a->elastic, j)
            quota[e->index - a->part->private_rows] -= e->value * nearness->value[j];
    return quota;
}

/* Where it cannot meet its quotas, its marginal prices at the nearest ones still teach something.
 */
static LpStatus appraise(struct Appraisal *a, double constant, Valuation *valuation)
{
    set_limits(a, a->nearness, a->quota);
    LpStatus status = lp_solve(a->nearness);
    if (status != LP_OPTIMAL)
        return status;
    double miss = objective_of(a->nearness);
    valuation->missed = miss > TOL_BINDING;
    if (valuation->missed)
        add_tangent(a, a->nearness, miss, a->quota, &valuation->cuts);
    double *quota = nearest_quotas(a);
    set_limits(a, a->lp, quota);
    status = lp_solve(a->lp);
    if (status == LP_OPTIMAL) {
        valuation->value = objective_of(a->lp) + constant;
        add_tangent(a, a->lp, valuation->value, quota, &valuation->cuts);
    }
    free(quota);
    return status;
}

static bool expects_quotas(const Division *division, const Message *message)
{
    return message->quotas.first || appraisal_of(division);
}

static void answer_quotas(Division *division, const Message *question)
{
    const Quotas *message = &question->quotas;
    Message answer = {MESSAGE_VALUATION};
    if (message->first) {
        proposer_keep(division->first,
                      (Slot){appraisal_create(division, &message->roles), appraisal_free});
        add_plain_facts(division->part, &answer.valuation.cuts);
    }
    struct Appraisal *a = appraisal_of(division);
    sparse_scatter(&message->quotas, a->quota);
    LpStatus status = appraise(a, division->first->constant, &answer.valuation);
    a->has_plan = status == LP_OPTIMAL;
    answer.valuation.failed = !a->has_plan;
    if (status == LP_TIMEOUT) {
        message_free(&answer);
        reply_give_up(division, STATUS_LIMIT);
    } else {
        reply(division, answer);
    }
}

static bool has_quotas(const Division *division, const Message *message)
{
    (void)message;
    return appraisal_of(division) != NULL;
}

/* Its plan under the last quotas. */
static void propose(Division *division, const Message *question)
{
    (void)question;
    const struct Appraisal *a = appraisal_of(division);
    Message message = {MESSAGE_PROPOSALS};
    if (a->has_plan)
        proposer_adopt_point(division->first, a->lp->value, &message.proposals.proposals);
    reply(division, message);
}

const Responder quota_responders[] = {
    {MESSAGE_QUOTAS, expects_quotas, answer_quotas},
    {MESSAGE_PROPOSE, has_quotas, propose},
    {0},
};
