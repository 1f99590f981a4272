#include "proto/message.h"

#include "common/limits.h"
#include "common/memory.h"
#include "common/result.h"

/* clang-format off */
#define FIELD(kind, name, most) {#name, kind, offsetof(Message, name), most}
#define COUNT(name, most) FIELD(FIELD_COUNT, name, most)
#define COUNTS(name, most) FIELD(FIELD_COUNTS, name, most)
#define FLAG(name) COUNT(name, 1)
#define REAL(name) FIELD(FIELD_REAL, name, 0)
#define TEXT(name) FIELD(FIELD_TEXT, name, 0)
#define NAMES(name) FIELD(FIELD_NAMES, name, 0)
#define VECTOR(name) FIELD(FIELD_VECTOR, name, 0)
#define PROPOSALS(name) FIELD(FIELD_PROPOSALS, name, 0)

const Schema message_schemas[MESSAGE_TYPE_COUNT] = {
    [MESSAGE_INVITE] = {"invite", PHASE_SETUP, DOWNWARD,
        {COUNT(version, 1000000), TEXT(name), TEXT(file), FLAG(maximise), FLAG(informed)}},
    [MESSAGE_JOIN] = {"join", PHASE_SETUP, UPWARD, {COUNT(version, 1000000), NAMES(resources)}},
    [MESSAGE_REFUSE] = {"refuse", PHASE_SETUP, DOWNWARD, {COUNT(resource, MAX_ROWS_OR_COLUMNS)}},
    [MESSAGE_MODEL] = {"model", PHASE_DISCLOSURE, UPWARD,
        {NAMES(row_names), NAMES(column_names), PROPOSALS(columns), VECTOR(lower), VECTOR(upper),
         REAL(cost)}},
    [MESSAGE_PRICES] = {"prices", PHASE_DISCOVERY, DOWNWARD, {VECTOR(prices), FLAG(costless)}},
    [MESSAGE_PROPOSALS] = {"proposals", PHASE_DISCOVERY, UPWARD, {PROPOSALS(proposals), REAL(doubt)}},
    [MESSAGE_TIE_BREAK] = {"tie-break", PHASE_DISCOVERY, DOWNWARD,
        {VECTOR(prices), REAL(allowance)}},
    [MESSAGE_TIED] = {"tied", PHASE_DISCOVERY, UPWARD, {VECTOR(second_costs)}},
    [MESSAGE_TURN] = {"turn", PHASE_DELEGATION, DOWNWARD,
        {COUNT(rule, RULE_LEXICAL), COUNT(place, MAX_DIVISIONS), COUNT(predecessor, MAX_DIVISIONS),
         COUNT(successor, MAX_DIVISIONS), COUNTS(numbers, MAX_ROWS_OR_COLUMNS),
         COUNTS(roles, ROLE_AT_LEAST), VECTOR(prices), VECTOR(goals), VECTOR(remainder),
         COUNTS(sources, MAX_DIVISIONS), COUNTS(targets, MAX_DIVISIONS), VECTOR(tie_prices),
         VECTOR(widths), REAL(allowance)}},
    [MESSAGE_REMAINDER] = {"remainder", PHASE_DELEGATION, SIDEWAYS,
        {VECTOR(remainder), FLAG(is_void)}},
    [MESSAGE_ASK] = {"ask", PHASE_DELEGATION, UPWARD, {COUNTS(rows, 1), FLAG(stranded)}},
    [MESSAGE_GOALS] = {"goals", PHASE_DELEGATION, DOWNWARD, {VECTOR(goals)}},
    [MESSAGE_WEIGHTS] = {"weights", PHASE_DELEGATION, DOWNWARD, {VECTOR(weights), VECTOR(prices)}},
    [MESSAGE_ALLOCATION] = {"allocation", PHASE_DELEGATION, DOWNWARD,
        {VECTOR(use), VECTOR(prices)}},
    [MESSAGE_FINAL_PRICES] = {"final-prices", PHASE_DELEGATION, DOWNWARD, {VECTOR(prices)}},
    [MESSAGE_REPORT] = {"report", PHASE_CHECK, UPWARD,
        {REAL(cost), VECTOR(use), COUNT(ending, ENDING_STRANDED), REAL(residual), REAL(gap),
         VECTOR(terms)}},
    [MESSAGE_GIVE_UP] = {"give-up", PHASE_CHECK, UPWARD, {COUNT(status, STATUS_LIMIT)}},
    [MESSAGE_STOP] = {"stop", PHASE_CHECK, DOWNWARD, {COUNT(status, STATUS_LIMIT)}},
    [MESSAGE_CONFINE] = {"confine", PHASE_DISCOVERY, DOWNWARD, {VECTOR(weights), REAL(radius)}},
    [MESSAGE_RAY] = {"ray", PHASE_CHECK, DOWNWARD, {VECTOR(weights), VECTOR(direction)}},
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
    case FIELD_PROPOSALS:
        return ((const Proposals *)value)->count == 0;
    default:
        return ((const Sparse *)value)->count == 0;
    }
}

static void free_proposals(Proposals *proposals)
{
    for (int i = 0; i < proposals->count; i++)
        sparse_free(&proposals->items[i].use);
    free(proposals->items);
}

void message_free(Message *message)
{
    for (const Field *field = message_schemas[message->type].fields; field->name; field++) {
        void *value = (char *)message + field->offset;
        if (field->kind == FIELD_TEXT)
            free(*(char **)value);
        else if (field->kind == FIELD_NAMES)
            names_free(value);
        else if (field->kind == FIELD_VECTOR || field->kind == FIELD_COUNTS)
            sparse_free(value);
        else if (field->kind == FIELD_PROPOSALS)
            free_proposals(value);
    }
    *message = (Message){0};
}
