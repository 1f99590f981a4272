#include "common/memory.h"
#include "common/result.h"
#include "common/structure/firm.h"
#include "division/diagnosis.h"
#include "division/state.h"
#include "proto/disclosure.h"

Division *division_create(const Message *invitation, Part part, const char *path, Post *post,
                          double deadline)
{
    Division *division = NEW(Division, 1);
    *division = (Division){.number = invitation->to,
                           .name = string_copy(invitation->name),
                           .path = string_copy(path),
                           .part = part,
                           .post = post,
                           .deadline = deadline,
                           .informed = invitation->informed != 0};
    division->first = proposer_create(&division->part, deadline);
    return division;
}

void division_free(Division *division)
{
    if (!division)
        return;
    turn_clear(division);
    proposer_free(division->first);
    proposer_free(division->second);
    model_free(&division->part.model);
    sparse_free(&division->use);
    free(division->x);
    free(division->name);
    free(division->path);
    free(division);
}

void division_join(Division *division)
{
    const Model *model = &division->part.model;
    Message join = {MESSAGE_JOIN, division->number, CENTRAL, .version = PROTOCOL_VERSION};
    for (int i = division->part.private_rows; i < model->rows.count; i++)
        names_add(&join.resources, word_of(names_get(&model->rows, i)));
    post_send(division->post, &join);
    if (division->informed) {
        Message disclosure = {MESSAGE_MODEL, division->number, CENTRAL};
        disclosure_pack(&division->part, &disclosure);
        post_send(division->post, &disclosure);
    }
}

static void give_up(Division *division, Status status)
{
    division->stage = TURN_NONE;
    post_send(division->post,
              &(Message){MESSAGE_GIVE_UP, division->number, CENTRAL, .status = (int)status});
}

void division_decline(Division *division)
{
    give_up(division, STATUS_INPUT);
}

/* A division that has once had a plan cannot be infeasible; then the solver is at fault. */
bool division_check(Division *division, LpStatus status)
{
    if (status == LP_OPTIMAL)
        return true;
    bool had_plan =
        division->first->memory_count > 0 || division->first->confined || division->informed;
    if (status == LP_INFEASIBLE && !had_plan)
        give_up(division, STATUS_INFEASIBLE);
    else
        give_up(division, status == LP_TIMEOUT ? STATUS_LIMIT : STATUS_INTERNAL);
    return false;
}

/* Upward to a float, which is shorter on the wire. What is only rounding is not worth its bytes. */
static double rounded_up(double value, double negligible)
{
    return value <= negligible ? 0 : nextafterf((float)smaller(value, UNPROVED), INFINITY);
}

/* The central unit allows for rounding in the use that it sees. Where far larger terms cancel
 * within the division, it has to be told their size. */
static Sparse hidden_terms(const Part *part, const double *x)
{
    Sparse terms = {0};
    Total *use = NEW(Total, part_resource_count(part));
    program_activities(&part->model.program, part->private_rows, x, use);
    for (int i = 0; i < part_resource_count(part); i++)
        if (use[i].size > 2 * fabs((double)use[i].value) &&
            TOL_ROUNDING * use[i].size > TOL_CHECK / 100)
            sparse_add(&terms, i, ldexp(1, ilogb(use[i].size)));
    free(use);
    return terms;
}

void division_report(Division *division, const double *x, Ending ending)
{
    const Part *part = &division->part;
    const Lp *lp = division->first->lp;
    free(division->x);
    division->x = COPY(x, lp->columns);
    sparse_free(&division->use);
    division->use = part_use(part, x);
    double cost = proposer_cost(division->first, x);
    Subject own = {&part->model.program, part->private_rows, .unit = lp->unit};
    post_send(division->post, &(Message){MESSAGE_REPORT, division->number, CENTRAL, .cost = cost,
                                         .use = sparse_copy(&division->use), .ending = (int)ending,
                                         .residual = rounded_up(proof_plan(&own, x), TOL_ROUNDING),
                                         .gap = rounded_up(proposer_gap(division->first, x),
                                                           DBL_EPSILON * fabs(cost)),
                                         .terms = hidden_terms(part, x)});
}

bool division_meet_use(Division *division, const Sparse *use)
{
    if (!division_check(division, proposer_solve(division->first)))
        return false;
    problem_free(division->problem);
    division->problem = problem_create(division->first, NULL);
    for (int i = 0; i < part_resource_count(&division->part); i++)
        problem_limit(division->problem, i, (Range){sparse_at(use, i), sparse_at(use, i)});
    return division_check(division, problem_solve(division->problem));
}

static void answer_prices(Division *division, const Message *message)
{
    Proposer *proposer = division->second ? division->second : division->first;
    proposer_hear(proposer, &message->prices, message->costless ? 0 : 1);
    Message answer = {MESSAGE_PROPOSALS, division->number, CENTRAL};
    if (division_check(division, proposer_answer(proposer, &answer.proposals, &answer.doubt)))
        post_send(division->post, &answer);
    message_free(&answer);
}

static void begin_tie_break(Division *division, const Message *message)
{
    if (!division_check(division, proposer_solve(division->first)))
        return;
    Message answer = {MESSAGE_TIED, division->number, CENTRAL};
    division->second = proposer_break_ties(division->first, message->allowance, division->number,
                                           &answer.second_costs);
    post_send(division->post, &answer);
}

static void follow_allocation(Division *division, const Message *message)
{
    if (division_meet_use(division, &message->use))
        division_report(division, division->problem->x,
                        division->problem->give > 0 ? ENDING_ELASTIC : ENDING_DONE);
}

static bool keeps_promise(const Part *part, const double *x, const Sparse *promised)
{
    Sparse use = part_use(part, x), miss = sparse_difference(&use, promised);
    bool kept = proof_plan(&(Subject){&part->model.program, part->private_rows}, x) <= TOL_FEASIBLE;
    FOR_ENTRIES (e, miss)
        kept &= fabs(e->value) <= TOL_FEASIBLE * larger(fabs(sparse_at(promised, e->index)), 1);
    sparse_free(&use);
    sparse_free(&miss);
    return kept;
}

/* Where rounding has spoilt the mix, the division solves for the use that the weights promise. */
static void follow_weights(Division *division, const Message *message)
{
    if (!division_check(division, proposer_solve(division->first)))
        return;
    double *x = NEW(double, division->first->lp->columns);
    proposer_mix(division->first, &message->weights, x);
    Sparse promised = proposer_mixed_use(division->first, &message->weights);
    if (keeps_promise(&division->part, x, &promised))
        division_report(division, x, ENDING_DONE);
    else if (division_meet_use(division, &promised))
        division_report(division, division->problem->x, ENDING_ELASTIC);
    sparse_free(&promised);
    free(x);
}

static void follow_prices_alone(Division *division)
{
    if (division_check(division, proposer_solve(division->first)))
        division_report(division, division->first->lp->value, ENDING_DONE);
}

static void explain_refusal(Division *division, int resource)
{
    const Model *model = &division->part.model;
    int row = division->part.private_rows + resource;
    error_set_at(division->post->error, division->path,
                 model->row_lines ? model->row_lines[row] : 0,
                 "the row " SHARED_PREFIX "%s names a resource that " FIRM_FILE
                 " does not list, or that another row has named",
                 names_get(&model->rows, row));
}

static void stop(Division *division, Status verdict)
{
    division->stopped = true;
    division->verdict = verdict;
    if (verdict == STATUS_INFEASIBLE && division->first->memory_count == 0)
        diagnose_infeasible(division->name, &division->part, division->deadline,
                            division->post->error);
}

static void explain_ray(Division *division, const Message *message)
{
    double *ray = NEW(double, division->first->lp->columns);
    proposer_mix(division->first, &message->weights, ray);
    sparse_scatter(&message->direction, ray);
    diagnose_ray(division->name, &division->part, ray, division->post->error);
    free(ray);
}

static void confine(Division *division, const Message *message)
{
    Proposer *near = proposer_confine(division->first, &message->weights, message->radius);
    turn_clear(division);
    proposer_free(division->first);
    proposer_free(division->second);
    division->first = near;
    division->second = NULL;
}

static bool is_sound(const Division *division, const Message *m)
{
    int resources = part_resource_count(&division->part);
    const Sparse by_resource[] = {m->prices, m->tie_prices, m->numbers, m->roles, m->widths,
                                  m->goals,  m->sources,    m->targets, m->use};
    for (int i = 0; i < LENGTH(by_resource); i++)
        if (!sparse_fits(&by_resource[i], resources))
            return false;
    switch (m->type) {
    case MESSAGE_INVITE:
        return false;
    case MESSAGE_REFUSE:
        return m->resource < resources;
    case MESSAGE_TIE_BREAK:
        return !division->second;
    case MESSAGE_TURN:
        return relay_accepts(m, resources, division->post->parties);
    case MESSAGE_GOALS:
        return division->stage == TURN_ASKING;
    default:
        return sparse_fits(&m->weights, division->first->memory_count) &&
               sparse_fits(&m->direction, division->first->lp->columns);
    }
}

/* These messages start afresh from the final prices. */
static void follow_final_prices(Division *division, const Message *message)
{
    turn_clear(division);
    proposer_hear(division->first, &message->prices, 1);
    if (message->type == MESSAGE_TIE_BREAK)
        begin_tie_break(division, message);
    else if (message->type == MESSAGE_WEIGHTS)
        follow_weights(division, message);
    else if (message->type == MESSAGE_ALLOCATION)
        follow_allocation(division, message);
    else
        follow_prices_alone(division);
}

static void handle(Division *division, Message *message)
{
    switch (message->type) {
    case MESSAGE_REFUSE:
        explain_refusal(division, message->resource);
        break;
    case MESSAGE_PRICES:
        answer_prices(division, message);
        break;
    case MESSAGE_TURN:
        turn_begin(division, message);
        break;
    case MESSAGE_REMAINDER:
        turn_hear_remainder(division, message);
        break;
    case MESSAGE_GOALS:
        turn_hear_goals(division, message);
        break;
    case MESSAGE_CONFINE:
        confine(division, message);
        break;
    case MESSAGE_RAY:
        explain_ray(division, message);
        break;
    case MESSAGE_STOP:
        stop(division, (Status)message->status);
        break;
    default:
        follow_final_prices(division, message);
    }
}

static int awaited_party(const Division *division)
{
    bool relaying = division->stage == TURN_WAITING || division->stage == TURN_DECIDED;
    return relaying ? relay_awaits(&division->relay) : CENTRAL;
}

void division_serve(Division *division)
{
    Message message;
    while (!division->stopped &&
           post_take(division->post, division->number, awaited_party(division), &message)) {
        if (is_sound(division, &message)) {
            handle(division, &message);
        } else {
            error_set(division->post->error, STATUS_INTERNAL,
                      "division %s got an unsound %s message", division->name,
                      message_schemas[message.type].name);
            give_up(division, STATUS_INTERNAL);
        }
        message_free(&message);
    }
}

bool division_has_stopped(const Division *division)
{
    return division->stopped;
}

const char *division_name(const Division *division)
{
    return division->name;
}

const Model *division_model(const Division *division)
{
    return &division->part.model;
}

bool division_plan(const Division *division, double *value, double *revised_price)
{
    bool adopted = division->verdict == STATUS_OK || division->verdict == STATUS_INCOHERENT;
    if (!division->stopped || !adopted || !division->x)
        return false;
    const Part *part = &division->part;
    double *charged = COPY(division->first->v, part_resource_count(part));
    FOR_ENTRIES (e, division->turn.roles)
        if (e->value == ROLE_SETTLED)
            charged[e->index] = 0;
    for (int j = 0; j < part->model.columns.count; j++) {
        value[j] = division->x[j];
        revised_price[j] = model_sign(&part->model) *
                           sum_clean(part_revised_cost(part, j, division->first->cost[j], charged));
    }
    free(charged);
    return true;
}
