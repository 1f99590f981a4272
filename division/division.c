#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/firm/slips.h"
#include "common/model/settings.h"
#include "common/simplex/engine.h"
#include "division/delegation/follow.h"
#include "division/delegation/turn.h"
#include "division/diagnosis.h"
#include "division/discovery/table.h"
#include "division/life.h"
#include "division/reply.h"
#include "division/seal/sealed.h"

Division *division_create(const Message *invitation, const Part *part, const char *path, Desk desk)
{
    Division *division = NEW(Division, 1);
    *division = (Division){.number = invitation->to,
                           .name = string_copy(invitation->invite.name),
                           .path = string_copy(path),

                           .desk = desk,
                           .informed = invitation->invite.informed != 0};
    division->part = life_begin(division, part);
    division->first = proposer_create(division->part, desk.deadline);
    division->first->keeps_origins = desk.simulates;
    if (desk.most_work > 0)
        lp_limit_work(division->first->lp, desk.most_work);
    if (invitation->invite.sealed)
        sealed_begin(division);
    return division;
}

void division_free(Division *division)
{
    if (!division)
        return;
    turn_clear(division);
    proposer_free(division->first);
    proposer_free(division->second);

    life_free(division);
    sealed_free(division);
    sparse_free(&division->use);
    sparse_free(&division->admm_costs);
    free(division->second_costs);
    free(division->x);
    free(division->name);
    free(division->path);
    free(division);
}

/* What the invitation asks for that the owner has not agreed to, or NULL. */
static const char *find_objection(const Division *division)
{
    if (division->informed && (!division->desk.may_disclose || division->sealed))
        return "its whole model, but it was not started with --central informed";
    if (division->desk.insists_on_seal && !division->sealed)
        return "open figures, but it was started under seal";
    return NULL;
}

/* A short solve is not worth the bytes. */
static double work_to_tell(const Lp *lp)
{
    double work = lp_work_from_scratch(lp);
    return work < WORK_PER_SECOND / 20 ? 0 : number_shorten(work, 2);
}

void division_join(Division *division, const Invite *invite)
{
    const char *objection = find_objection(division);
    if (objection) {
        error_set(division->desk.owner, STATUS_INPUT, "the central unit asks division %s for %s",
                  division->name, objection);
        division_decline(division);
        return;
    }
    const Model *model = &division->part->model;
    Join join = {PROTOCOL_VERSION, .last_period = schedule_last_period(&division->desk.schedule)};
    for (int i = division->part->private_rows; i < model->rows.count; i++)
        names_add(&join.resources, word_of(names_get(&model->rows, i)));
    if (division->sealed)
        join.key = sealed_public_key(division);
    else if (invite->marks.count > 0)
        join.sides = slips_sides(&model->program, division->part->private_rows);
    if (!division->sealed)
        join.work = work_to_tell(division->first->lp);
    join.has_specks = division->life.is_swept;
    if (division->desk.proofreads)
        slips_in_names(division->path, division->part, &invite->marks, division->desk.owner);
    reply(division, (Message){MESSAGE_JOIN, .join = join});
    reply_disclose(division);
}

void division_decline(Division *division)
{
    division->declined = true;
    reply_give_up(division, STATUS_INPUT);
}

static void begin_tie_break(Division *division, const TieBreak *terms)
{
    if (!solver_succeeded(division, proposer_solve(division->first)))
        return;
    Sparse costs = {0};
    turn_break_ties(division, terms->allowance, &costs);
    reply(division, (Message){MESSAGE_TIED, .tied = {costs}});
}

static void stop(Division *division, Status verdict)
{
    division->stopped = true;
    division->verdict = verdict;
    life_end_period(division);
    if (verdict == STATUS_INFEASIBLE && division->life.period == 0 &&
        division->first->memory_count == 0)
        diagnose_infeasible(division->name, division->part, division->desk.deadline,
                            division->desk.owner);
}

static void explain_ray(Division *division, const Message *message)
{
    double *ray = NEW(double, division->first->lp->columns);
    proposer_mix(division->first, &message->ray.weights, ray);
    sparse_scatter(&message->ray.direction, ray);
    diagnose_ray(division->name, division->part, ray, division->desk.owner);
    free(ray);
}

static bool is_sound(const Division *division, const Message *message)
{
    if (division->declined)
        return message->type == MESSAGE_STOP;
    int resources = part_resource_count(division->part);
    const Proposer *proposer = division_proposer(division);
    const Proposer *named = message->type == MESSAGE_CROSS ? proposer : division->first;
    if (!message_fits(message, resources, named->memory_count, division->first->lp->columns))
        return false;
    if (discovery_asks(message->type))
        return discovery_responder(division, message) != NULL;
    switch (message->type) {
    case MESSAGE_INVITE:
        return false;
    case MESSAGE_REFUSE:
        return message->refuse.resource < resources;
    case MESSAGE_TIE_BREAK:
        return !division->second;
    case MESSAGE_TURN:
        return relay_accepts(&message->turn, division->number, division->desk.post->parties);
    case MESSAGE_PERIOD:
        return division->desk.simulates &&
               (message->period.idle || division->life.order != MESSAGE_INVITE);
    case MESSAGE_GOALS:
        return division->stage == TURN_ASKING;
    case MESSAGE_REPAIR:
        return division->life.repeating && division->x;
    case MESSAGE_PAIRING:
        return division->sealed != NULL;
    default:
        return true;
    }
}

/* These messages start afresh from the final prices. */
static void follow_final_prices(Division *division, const Message *message)
{
    Sparse prices = message_vector(message, "prices");
    life_instruct(division, message);
    lp_limit_work(division->first->lp, INFINITY);
    turn_clear(division);
    proposer_hear(division->first, &prices, 1);
    if (message->type == MESSAGE_TIE_BREAK)
        begin_tie_break(division, &message->tie_break);
    else if (message->type == MESSAGE_WEIGHTS && message->weights.only_mix)
        follow_mix(division, &message->weights.weights, ENDING_MIXED);
    else if (message->type == MESSAGE_WEIGHTS)
        follow_weights(division, &message->weights.weights);
    else if (message->type == MESSAGE_ALLOCATION)
        follow_goals(division, &message->allocation.use);
    else
        follow_prices_alone(division);
}

static void handle(Division *division, Message *message)
{
    if (discovery_asks(message->type)) {
        discovery_responder(division, message)->answer(division, message);
        return;
    }
    switch (message->type) {
    case MESSAGE_REFUSE:
        slips_refuse_resource(
            division->path, division->part, division->part->private_rows + message->refuse.resource,
            message->refuse.repeated, message->refuse.nearest, division->desk.owner);
        break;
    case MESSAGE_PAIRING: /* the seal has taken it in */
        break;
    case MESSAGE_TURN:
        life_instruct(division, message);
        turn_begin(division, message);
        break;
    case MESSAGE_REMAINDER:
        turn_hear_remainder(division, &message->remainder);
        break;
    case MESSAGE_GOALS:
        turn_hear_goals(division, &message->goals.goals);
        break;
    case MESSAGE_RAY:
        if (division->life.period == 0 && !division->life.is_swept)
            explain_ray(division, message);
        break;
    case MESSAGE_PERIOD:
        life_next_period(division, &message->period);
        break;
    case MESSAGE_REPAIR:
        life_repair(division, &message->repair.least, &message->repair.most);
        break;
    case MESSAGE_REPLAN:
        life_replan(division);
        break;
    case MESSAGE_STOP:
        division->is_near = message->stop.is_near != 0;
        division->keeps_plan = message->stop.keeps_plan != 0;
        stop(division, (Status)message->stop.status);
        break;
    default:
        follow_final_prices(division, message);
    }
}

static long long *pivots_for(Division *division, MessageType type)
{
    if (type != MESSAGE_TIE_BREAK && !discovery_asks(type))
        return &division->pivots.turn;
    if (division->second)
        return &division->pivots.ties;
    return division->first->standpoint.x ? &division->pivots.proof : &division->pivots.opening;
}

/* The tie test counts its own. */
static void handle_and_count(Division *division, Message *message)
{
    long long *count = pivots_for(division, message->type);
    long long before = engine_pivots() - division->pivots.tie_test;
    handle(division, message);
    *count += engine_pivots() - division->pivots.tie_test - before;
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
           post_take(division->desk.post, division->number, awaited_party(division), &message)) {
        bool admitted = !division->sealed || sealed_admit(division, &message);
        if (admitted && is_sound(division, &message)) {
            handle_and_count(division, &message);
        } else {
            error_set(division->desk.owner, STATUS_INTERNAL,
                      "division %s got an unsound %s message", division->name,
                      message_schemas[message.type].name);
            reply_give_up(division, STATUS_INTERNAL);
        }
        message_free(&message);
    }
}

bool division_has_stopped(const Division *division)
{
    return division->stopped;
}

Status division_verdict(const Division *division)
{
    return division->verdict;
}

const char *division_name(const Division *division)
{
    return division->name;
}

const char *division_path(const Division *division)
{
    return division->path;
}

const Model *division_model(const Division *division)
{
    return &division->part->model;
}

bool division_plan(const Division *division, double *value, double *revised_price)
{
    bool adopted = division->keeps_plan || division->verdict == STATUS_OK ||
                   division->verdict == STATUS_INCOHERENT;
    const double *x = division_period_plan(division, 0);
    if (!division->stopped || !adopted || !x)
        return false;
    size_t size = (size_t)division->part->model.columns.count * sizeof *value;
    memcpy(value, x, size);
    memcpy(revised_price, division->life.first_prices, size);
    return true;
}

const Sparse *division_admm_costs(const Division *division)
{
    return &division->admm_costs;
}

Pivots division_pivots(const Division *division)
{
    return division->pivots;
}

bool division_is_near(const Division *division)
{
    return division->is_near;
}
