#include "proto/message.h"

#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/model/result.h"
#include <float.h>

/* That protocol had more kinds of move, and its transcripts must still open. */
enum { MOVES_OF_PROTOCOL_3 = 8 };

/* clang-format off */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): a member cannot stand in them */
#define FIELD(kind, type, name, most, by) {#name, kind, offsetof(Message, type.name), most, by}
#define COUNT(type, name, most) FIELD(FIELD_COUNT, type, name, most, BY_OTHER)
#define FLAG(type, name) COUNT(type, name, 1)
#define REAL(type, name) FIELD(FIELD_REAL, type, name, 0, BY_OTHER)
#define TEXT(type, name) FIELD(FIELD_TEXT, type, name, 0, BY_OTHER)
#define NAMES(type, name) FIELD(FIELD_NAMES, type, name, 0, BY_OTHER)
#define LABELS(type, name, most) FIELD(FIELD_LABELS, type, name, most, BY_RESOURCE)
#define VECTOR_BY(type, name, by) FIELD(FIELD_VECTOR, type, name, 0, by)
#define VECTOR(type, name) VECTOR_BY(type, name, BY_RESOURCE)
#define SEED(type, name) FIELD(FIELD_SEED, type, name, 0, BY_OTHER)
#define MASKED(type, name) FIELD(FIELD_MASKED, type, name, 0, BY_OTHER)
#define BYTES(type, name) FIELD(FIELD_BYTES, type, name, 0, BY_OTHER)
#define LABELS_BY(type, name, most, by) FIELD(FIELD_LABELS, type, name, most, by)
#define SLOPES(type, name) FIELD(FIELD_SLOPES, type, name, 0, BY_RESOURCE)
#define REAL_AS(name, member) {name, FIELD_REAL, offsetof(Message, member), 0, BY_OTHER}
#define SUMMARY(name) REAL_AS(#name, response.summary.name)
#define PROPOSALS(type, name, by) FIELD(FIELD_PROPOSALS, type, name, 0, by)
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define ADDED(kind, type, name, most, by, how) {#name, kind, offsetof(Message, type.name), most, by, how}
#define BY_ROW(type, name) ADDED(FIELD_VECTOR, type, name, 0, BY_RESOURCE, ADDS_BY_ROW)
#define TOTAL(type, name) ADDED(FIELD_REAL, type, name, 0, BY_OTHER, ADDS_TO_TOTAL)
#define TALLY(type, name, most) ADDED(FIELD_COUNT, type, name, most, BY_OTHER, ADDS_TO_TALLY)
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define ADJUSTS(kind, name, member, most, by) {name, kind, offsetof(Message, adjust.what.member), most, by}

const Schema message_schemas[MESSAGE_TYPE_COUNT] = {
    [MESSAGE_INVITE] = {"invite", PHASE_SETUP, DOWNWARD,
        "its name, its file, the firm's sense and, in a small firm, hashes of the resources' names",
        {COUNT(invite, version, 1000000), TEXT(invite, name), TEXT(invite, file),
         FLAG(invite, maximise), FLAG(invite, informed), VECTOR_BY(invite, marks, BY_OTHER),
         FLAG(invite, sealed)},
        SEAL_ALLOWS},
    [MESSAGE_JOIN] = {"join", PHASE_SETUP, UPWARD,
        "the names of the resources that the division touches",
        {COUNT(join, version, 1000000), NAMES(join, resources), LABELS(join, sides, 3),
         COUNT(join, last_period, MAX_PERIODS), SEED(join, key), REAL(join, work), FLAG(join, has_specks)},
        SEAL_ALLOWS},
    [MESSAGE_REFUSE] = {"refuse", PHASE_SETUP, DOWNWARD,
        "that the firm lacks one of its resources",
        {COUNT(refuse, resource, MAX_ROWS_OR_COLUMNS), TEXT(refuse, nearest), FLAG(refuse, repeated)},
        SEAL_ALLOWS},
    [MESSAGE_MODEL] = {"model", PHASE_DISCLOSURE, UPWARD,
        "the division's whole model, with all its names",
        {NAMES(model, row_names), NAMES(model, column_names), PROPOSALS(model, columns, BY_OTHER),
         VECTOR_BY(model, lower, BY_OTHER), VECTOR_BY(model, upper, BY_OTHER), REAL(model, cost)}},
    [MESSAGE_PRICES] = {"prices", PHASE_DISCOVERY, DOWNWARD,
        "trial prices for the resources that it touches",
        {VECTOR(prices, prices), FLAG(prices, costless), VECTOR(prices, steps),
         COUNT(prices, rays, MOST_RAYS)},
        SEAL_ASKS_ALL},
    [MESSAGE_PROPOSALS] = {"proposals", PHASE_DISCOVERY, UPWARD,
        "the cost and use of plans that beat the earlier ones, if any",
        {PROPOSALS(proposals, proposals, BY_RESOURCE), REAL(proposals, doubt),
         REAL(proposals, work), REAL(proposals, miss)}},
    [MESSAGE_TIE_BREAK] = {"tie-break", PHASE_DISCOVERY, DOWNWARD,
        "the final prices, and that ties are to be broken",
        {VECTOR(tie_break, prices), REAL(tie_break, allowance), FLAG(tie_break, on_face),
         VECTOR_BY(tie_break, weights, BY_OTHER)},
        SEAL_ASKS_ALL},
    [MESSAGE_TIED] = {"tied", PHASE_DISCOVERY, UPWARD,
        "which proposals tie, and their cost under a random second objective",
        {VECTOR_BY(tied, second_costs, BY_OTHER)}},
    [MESSAGE_TURN] = {"turn", PHASE_DELEGATION, DOWNWARD,
        "its place, the final prices, its settled rows and any goals",
        {COUNT(turn, rule, RULE_LEXICAL), COUNT(turn, place, MAX_DIVISIONS),
         COUNT(turn, predecessor, MAX_DIVISIONS), COUNT(turn, successor, MAX_DIVISIONS),
         LABELS(turn, numbers, MAX_ROWS_OR_COLUMNS), LABELS(turn, roles, ROLE_AT_LEAST),
         VECTOR(turn, prices), VECTOR(turn, goals), VECTOR_BY(turn, remainder, BY_SHARED_ROW),
         LABELS(turn, sources, MAX_DIVISIONS), LABELS(turn, targets, MAX_DIVISIONS),
         VECTOR(turn, tie_prices), VECTOR(turn, widths), REAL(turn, allowance),
         LABELS(turn, ends, 1), SEED(turn, seed), MASKED(turn, masked), MASKED(turn, unmasks),
         COUNT(turn, shift, DBL_MAX_EXP), FLAG(turn, adds), COUNT(turn, second_child, MAX_DIVISIONS),
         LABELS(turn, keeps, 1)},
        SEAL_ASKS_ALL},
    [MESSAGE_REMAINDER] = {"remainder", PHASE_DELEGATION, SIDEWAYS,
        "what remains of the resources",
        {VECTOR_BY(remainder, remainder, BY_SHARED_ROW), FLAG(remainder, is_void),
         MASKED(remainder, masked)},
        SEAL_ALLOWS},
    [MESSAGE_ASK] = {"ask", PHASE_DELEGATION, UPWARD,
        "on which resources the division needs goals",
        {LABELS(ask, rows, 1), FLAG(ask, stranded)},
        SEAL_ALLOWS},
    [MESSAGE_GOALS] = {"goals", PHASE_DELEGATION, DOWNWARD,
        "its planned use of those resources",
        {VECTOR(goals, goals), LABELS(goals, keeps, 1)},
        SEAL_ALLOWS},
    [MESSAGE_WEIGHTS] = {"weights", PHASE_DELEGATION, DOWNWARD,
        "how to mix its own proposals",
        {VECTOR_BY(weights, weights, BY_PROPOSAL), VECTOR(weights, prices), FLAG(weights, only_mix)},
        SEAL_ASKS_ALL},
    [MESSAGE_ALLOCATION] = {"allocation", PHASE_DELEGATION, DOWNWARD,
        "its whole planned use",
        {VECTOR(allocation, use), VECTOR(allocation, prices),
         VECTOR_BY(allocation, weights, BY_OTHER)},
        SEAL_ASKS_ALL},
    [MESSAGE_FINAL_PRICES] = {"final-prices", PHASE_DELEGATION, DOWNWARD,
        "that the prices are final",
        {VECTOR(final_prices, prices)},
        SEAL_ASKS_ALL},
    [MESSAGE_REPORT] = {"report", PHASE_CHECK, UPWARD,
        "the cost and use of the plan that the division chose",
        {REAL(report, cost), VECTOR(report, use), COUNT(report, ending, ENDING_MIXED),
         REAL(report, residual), REAL(report, gap), VECTOR(report, terms), REAL(report, cost_terms)}},
    [MESSAGE_GIVE_UP] = {"give-up", PHASE_CHECK, UPWARD,
        "that the division cannot go on",
        {COUNT(give_up, status, STATUS_LIMIT)},
        SEAL_ALLOWS},
    [MESSAGE_STOP] = {"stop", PHASE_CHECK, DOWNWARD,
        "how the run ended",
        {COUNT(stop, status, STATUS_LIMIT), FLAG(stop, keeps_plan), FLAG(stop, is_near)},
        SEAL_ALLOWS},
    [MESSAGE_CONFINE] = {"confine", PHASE_DISCOVERY, DOWNWARD,
        "that it is to propose near a mix of its proposals",
        {VECTOR_BY(confine, weights, BY_PROPOSAL), REAL(confine, radius), FLAG(confine, widens)},
        SEAL_ALLOWS},
    [MESSAGE_RAY] = {"ray", PHASE_CHECK, DOWNWARD,
        "in which direction its plan can grow without limit",
        {VECTOR_BY(ray, weights, BY_PROPOSAL), VECTOR_BY(ray, direction, BY_COLUMN)},
        SEAL_ALLOWS},
    [MESSAGE_PERIOD] = {"period", PHASE_DELEGATION, DOWNWARD,
        "that a new period has begun",
        {FLAG(period, idle), FLAG(period, afresh), VECTOR_BY(period, remainder, BY_SHARED_ROW),
         VECTOR(period, widths), SEED(period, seed), MASKED(period, masked),
         MASKED(period, unmasks)},
        SEAL_ASKS_ALL},
    [MESSAGE_REPLAN] = {"replan", PHASE_DISCOVERY, DOWNWARD,
        "that its instructions are void, and discovery starts again",
        {{NULL}},
        SEAL_ALLOWS},
    [MESSAGE_SURVEY] = {"survey", PHASE_DISCOVERY, DOWNWARD,
        "that it is to say what Newton's steps would take",
        {COUNT(survey, sought, 2)}},
    [MESSAGE_SIZE] = {"size", PHASE_DISCOVERY, UPWARD,
        "how much work and memory a step takes the division, and the rough size of its uses",
        {REAL(size, work), REAL(size, numbers), REAL(size, slopes), VECTOR(size, sizes),
         REAL(size, cost)}},
    [MESSAGE_MOVE] = {"move", PHASE_DISCOVERY, DOWNWARD,
        "a change of prices, or how far to step",
        {COUNT(move, kind, MOVES_OF_PROTOCOL_3 - 1), VECTOR(move, prices), VECTOR(move, nudge),
         REAL_AS("primal", move.alpha.primal), REAL_AS("dual", move.alpha.dual),
         REAL_AS("target", move.mu), REAL(move, coarseness),
         REAL_AS("damping", move.regularisation), FLAG(move, withdraws)}},
    [MESSAGE_RESPONSE] = {"response", PHASE_DISCOVERY, UPWARD,
        "the division's demand, the slopes of that demand, and how far it can step",
        {FLAG(response, failed), VECTOR(response, demand), VECTOR(response, pull),
         SLOPES(response, slopes), REAL_AS("primal", response.summary.blocking.primal),
         REAL_AS("dual", response.summary.blocking.dual), SUMMARY(bounds),
         REAL_AS("gap", response.summary.complementarity), SUMMARY(by_primal), SUMMARY(by_dual),
         SUMMARY(by_both), SUMMARY(cost),
         REAL_AS("primal_shortfall", response.summary.shortfall.primal),
         REAL_AS("dual_shortfall", response.summary.shortfall.dual), SUMMARY(error)}},
    [MESSAGE_PROPOSE] = {"propose", PHASE_DISCOVERY, DOWNWARD,
        "that it is to propose the plan at which it has arrived",
        {VECTOR(propose, prices)},
        SEAL_ASKS_ALL},
    [MESSAGE_EXPLORE] = {"explore", PHASE_DISCOVERY, DOWNWARD,
        "that it is to say how its use can move at no loss",
        {FLAG(explore, of_ties), VECTOR_BY(explore, weights, BY_OTHER), VECTOR(explore, prices),
         REAL(explore, allowance), FLAG(explore, of_point)},
        SEAL_ALLOWS},
    [MESSAGE_DIRECTIONS] = {"directions", PHASE_DISCOVERY, UPWARD,
        "the directions in which the division's use can move at no loss",
        {PROPOSALS(directions, directions, BY_RESOURCE), LABELS(directions, claims, 1)},
        SEAL_ALLOWS},
    [MESSAGE_REPAIR] = {"repair", PHASE_DELEGATION, DOWNWARD,
        "by how much its use of each resource must change, or may, for the firm's limits to hold",
        {VECTOR(repair, least), VECTOR(repair, most)}},
    [MESSAGE_QUOTAS] = {"quotas", PHASE_DISCOVERY, DOWNWARD,
        "trial quotas of its resources",
        {VECTOR(quotas, quotas), FLAG(quotas, first), LABELS(quotas, roles, ROLE_AT_LEAST)}},
    [MESSAGE_VALUATION] = {"valuation", PHASE_DISCOVERY, UPWARD,
        "the division's best value under its quotas and its marginal prices, or why it cannot meet them",
        {REAL(valuation, value), FLAG(valuation, missed), FLAG(valuation, failed),
         PROPOSALS(valuation, cuts, BY_RESOURCE)}},
    [MESSAGE_CROSS] = {"cross", PHASE_DISCOVERY, DOWNWARD,
        "that it is to choose a basis, at a mix of its proposals or else where it stands",
        {REAL(cross, primal), REAL(cross, dual), FLAG(cross, withdraws),
         VECTOR_BY(cross, weights, BY_PROPOSAL)}},
    [MESSAGE_EDGES] = {"edges", PHASE_DISCOVERY, UPWARD,
        "the cost, use and range of ways in which the division can change its plan, and limits on them",
        {PROPOSALS(edges, plan, BY_RESOURCE), PROPOSALS(edges, limits, BY_OTHER),
         PROPOSALS(edges, edges, BY_RESOURCE), VECTOR_BY(edges, lower, BY_OTHER),
         VECTOR_BY(edges, upper, BY_OTHER), COUNT(edges, inside, MAX_ROWS_OR_COLUMNS),
         PROPOSALS(edges, rest, BY_RESOURCE)}},
    [MESSAGE_LEVELS] = {"levels", PHASE_DISCOVERY, DOWNWARD,
        "how far to follow each of its edges, with trial prices for its resources and its limits",
        {COUNT(levels, finding, FINDING_NO_PLAN), VECTOR_BY(levels, levels, BY_OTHER),
         VECTOR(levels, prices), VECTOR_BY(levels, limit_prices, BY_OTHER)}},
    [MESSAGE_PAIRING] = {"pairing", PHASE_SETUP, DOWNWARD,
        "with which other divisions it masks each figure, and their public keys",
        {LABELS(pairing, numbers, MAX_ROWS_OR_COLUMNS),
         LABELS_BY(pairing, partners, MAX_DIVISIONS, BY_OTHER),
         LABELS_BY(pairing, owners, 1, BY_OTHER), BYTES(pairing, keys)},
        SEAL_ALLOWS},
    [MESSAGE_TERM] = {"term", PHASE_DISCOVERY, UPWARD,
        "noise, which with the other divisions' adds up to their total cost and use",
        {COUNT(term, serial, INT32_MAX), COUNT(term, with_use, MOST_RAYS + 1), BYTES(term, uses),
         BYTES(term, totals), BYTES(term, terms)},
        SEAL_ALLOWS},
    [MESSAGE_REPORT_TERM] = {"report-term", PHASE_CHECK, UPWARD,
        "noise, which with the other divisions' adds up to the cost and use of the plans that they chose",
        {COUNT(term, serial, INT32_MAX), COUNT(term, with_use, 1), BYTES(term, uses),
         BYTES(term, totals), BYTES(term, terms)},
        SEAL_ALLOWS},
    [MESSAGE_GAUGE] = {"gauge", PHASE_DISCOVERY, DOWNWARD,
        "that ADMM is to begin, and needs the rough size of its numbers",
        {FLAG(gauge, resumes), FLAG(gauge, from_best)},
        SEAL_ASKS_ALL},
    [MESSAGE_SCALES] = {"scales", PHASE_DISCOVERY, UPWARD,
        "the rough size of the division's limits, of its costs and of its use of each resource",
        {BY_ROW(scales, lengths), TOTAL(scales, log_amounts), TOTAL(scales, log_costs),
         TALLY(scales, amounts, INT32_MAX), TALLY(scales, costs, INT32_MAX)},
        SEAL_ADDS},
    [MESSAGE_ADJUST] = {"adjust", PHASE_DISCOVERY, DOWNWARD,
        "a step of the prices of the resources that it touches",
        {ADJUSTS(FIELD_COUNT, "kind", kind, ADJUST_PULL, BY_OTHER),
         ADJUSTS(FIELD_VECTOR, "steps", steps, 0, BY_RESOURCE),
         REAL_AS("tolerance", adjust.what.tolerance), FLAG(adjust, wide),
         REAL_AS("stillness", adjust.what.stillness), REAL_AS("amount", adjust.what.typical.amount),
         REAL_AS("cost", adjust.what.typical.cost),
         ADJUSTS(FIELD_VECTOR, "units", units, 0, BY_RESOURCE),
         ADJUSTS(FIELD_COUNT, "costless", costless, 1, BY_OTHER), REAL_AS("weight", adjust.what.weight)},
        SEAL_ASKS_ALL},
    [MESSAGE_USAGE] = {"usage", PHASE_DISCOVERY, UPWARD,
        "the division's use at those prices, and how far that is from its targets",
        {BY_ROW(usage, use), TOTAL(usage, strain), TOTAL(usage, travel), TOTAL(usage, work),
         TALLY(usage, failed, 1)},
        SEAL_ADDS},
    [MESSAGE_SOFTNESS] = {"softness", PHASE_DISCOVERY, UPWARD,
        "the division's use at those prices, and how readily it would change that",
        {BY_ROW(usage, use), TOTAL(usage, strain), TOTAL(usage, travel), TOTAL(usage, work),
         TALLY(usage, failed, 1), BY_ROW(usage, softness)},
        SEAL_ADDS},
    [MESSAGE_SUMMAND] = {"summand", PHASE_DISCOVERY, UPWARD,
        "noise, which with the other divisions' adds up to their total use",
        {COUNT(summand, serial, INT32_MAX), COUNT(summand, of, MESSAGE_TYPE_COUNT - 1),
         FLAG(summand, wide), BYTES(summand, amounts)},
        SEAL_ALLOWS},
    [MESSAGE_TRY_RAY] = {"try-ray", PHASE_DISCOVERY, DOWNWARD,
        "a mix of its rays, along which the firm seems unbounded",
        {VECTOR_BY(ray, weights, BY_PROPOSAL)},
        SEAL_ASKS_ALL},
    [MESSAGE_RAY_USE] = {"ray-use", PHASE_DISCOVERY, UPWARD,
        "the cost and use of that mix",
        {BY_ROW(ray_use, use), BY_ROW(ray_use, terms), TOTAL(ray_use, cost), TOTAL(ray_use, cost_terms)},
        SEAL_ADDS},
    [MESSAGE_PULLED] = {"pulled", PHASE_DISCOVERY, UPWARD,
        "the division's cost and use at those prices, when moving has a cost too",
        {BY_ROW(usage, use), TOTAL(usage, cost), TALLY(usage, failed, 1)},
        SEAL_ADDS},
};
/* clang-format on */

const char *const phase_names[PHASE_COUNT] = {"setup", "disclosure", "discovery", "delegation",
                                              "check"};

bool message_field_is_empty(const Message *message, const Field *field)
{
    const void *value = message_field(message, field);
    switch (field->kind) {
    case FIELD_COUNT:
        return *(const int *)value == 0;
    case FIELD_REAL:
        return *(const double *)value == 0;
    case FIELD_TEXT:
        return !*(char *const *)value || !**(char *const *)value;
    case FIELD_NAMES:
        return ((const Names *)value)->count == 0;
    case FIELD_SEED:
        return !seed_is_set(value);
    case FIELD_MASKED:
        return ((const Masked *)value)->count == 0;
    case FIELD_SLOPES:
        return ((const Slopes *)value)->size == 0;
    case FIELD_BYTES:
        return ((const Buffer *)value)->size == 0;
    case FIELD_LABELS:
        return ((const Labels *)value)->count == 0;
    case FIELD_PROPOSALS:
        return ((const Proposals *)value)->count == 0;
    default:
        return ((const Sparse *)value)->count == 0;
    }
}

Sparse message_vector(const Message *message, const char *name)
{
    for (const Field *field = message_schemas[message->type].fields; field->name; field++)
        if (field->kind == FIELD_VECTOR && strcmp(field->name, name) == 0)
            return *(const Sparse *)message_field(message, field);
    return (Sparse){0};
}

static bool field_fits(const Field *field, const void *value, int length)
{
    if (field->kind == FIELD_LABELS)
        return labels_fit(value, length);
    if (field->kind == FIELD_VECTOR)
        return sparse_fits(value, length);
    if (field->kind == FIELD_SLOPES)
        return ((const Slopes *)value)->size <= length;
    const Proposals *proposals = value;
    for (int k = 0; k < proposals->count; k++)
        if (!sparse_fits(&proposals->items[k].use, length) ||
            !sparse_fits(&proposals->items[k].terms, length))
            return false;
    return true;
}

bool message_fits(const Message *message, int resources, int proposals, int columns)
{
    const int lengths[BY_COUNT] = {[BY_SHARED_ROW] = MAX_ROWS_OR_COLUMNS,
                                   [BY_RESOURCE] = resources,
                                   [BY_PROPOSAL] = proposals,
                                   [BY_COLUMN] = columns};
    for (const Field *field = message_schemas[message->type].fields; field->name; field++)
        if (field->numbering != BY_OTHER &&
            !field_fits(field, message_field(message, field), lengths[field->numbering]))
            return false;
    return true;
}

bool message_asks_for_term(const Message *message)
{
    bool is_idle = message->type == MESSAGE_PERIOD && message->period.idle;
    return message_schemas[message->type].seal == SEAL_ASKS_ALL && !is_idle;
}

void message_free(Message *message)
{
    for (const Field *field = message_schemas[message->type].fields; field->name; field++) {
        void *value = (char *)message + field->offset;
        if (field->kind == FIELD_TEXT)
            free(*(char **)value);
        else if (field->kind == FIELD_NAMES)
            names_free(value);
        else if (field->kind == FIELD_VECTOR)
            sparse_free(value);
        else if (field->kind == FIELD_LABELS)
            labels_free(value);
        else if (field->kind == FIELD_MASKED)
            masked_free(value);
        else if (field->kind == FIELD_SLOPES)
            slopes_free(value);
        else if (field->kind == FIELD_PROPOSALS)
            proposals_free(value);
        else if (field->kind == FIELD_BYTES)
            buffer_free(value);
    }
    *message = (Message){0};
}

void turn_restart(Turn *turn, NextPeriod *next)
{
    NextPeriod old = {.remainder = turn->remainder,
                      .widths = turn->widths,
                      .masked = turn->masked,
                      .unmasks = turn->unmasks};
    turn->remainder = next->remainder;
    turn->widths = next->widths;
    turn->seed = next->seed;
    turn->masked = next->masked;
    turn->unmasks = next->unmasks;
    *next = old;
}
