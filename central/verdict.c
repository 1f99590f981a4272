/* The ways in which a run can end, in words. */
#include "central/culprits.h"
#include "central/state.h"
#include "common/base/clock.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_NAMED = 12 };

void central_conclude(Central *central, Status status, const char *format, ...)
{
    if (central->result.status != STATUS_OK)
        return;
    char text[sizeof central->post->error->text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    central->result.status = status;
    buffer_puts(&central->result.message, text);
}

static void list_names(const Names *names, const Labels *chosen, Buffer *out)
{
    for (int i = 0; i < chosen->count; i++)
        buffer_list_item(out, names_get(names, chosen->items[i].index), i, chosen->count,
                         MOST_NAMED);
}

bool conclude_out_of_time(Central *central)
{
    return conclude(central, STATUS_LIMIT, "the time limit passed");
}

bool conclude_unsound(Central *central, int d, MessageType type)
{
    central->interrupted = true;
    return conclude(central, STATUS_INTERNAL, "division %s sent an unsound %s message",
                    names_get(&central->firm->divisions, d), message_schemas[type].name);
}

bool conclude_stopped(Central *central)
{
    central->result.stopped = true;
    return conclude(central, STATUS_LIMIT,
                    "the discovery was stopped when it had spent its budget");
}

bool conclude_infeasible_divisions(Central *central, Labels divisions)
{
    Buffer names = {0};
    list_names(&central->firm->divisions, &divisions, &names);
    central_conclude(central, STATUS_INFEASIBLE,
                     "no plan meets the private constraints of division%s %s",
                     plural(divisions.count), buffer_text(&names));
    buffer_free(&names);
    labels_free(&divisions);
    return false;
}

bool conclude_infeasible_rows(Central *central, Sparse rows)
{
    Buffer names = {0};
    culprits_list(&central->firm->model, &rows, MOST_NAMED, &names);
    central_conclude(central, STATUS_INFEASIBLE,
                     "each division has a plan, but no plans together meet the shared row%s %s",
                     plural(rows.count), buffer_text(&names));
    buffer_free(&names);
    sparse_free(&central->result.broken);
    central->result.broken = rows;
    return false;
}

bool conclude_unbounded(Central *central, Labels divisions, Labels own_activities)
{
    Buffer who = {0};
    if (divisions.count > 0 && is_sealed(central)) { /* a sum does not say which */
        buffer_puts(&who, "the divisions");
    } else if (divisions.count > 0) {
        buffer_printf(&who, "division%s ", plural(divisions.count));
        list_names(&central->firm->divisions, &divisions, &who);
    }
    if (own_activities.count > 0) {
        buffer_printf(&who, "%sthe central unit (", who.size > 0 ? ", with " : "");
        list_names(&central->firm->model.columns, &own_activities, &who);
        buffer_puts(&who, divisions.count > 0 ? ")," : ")");
    }
    central_conclude(central, STATUS_UNBOUNDED, "%s can improve the objective without limit",
                     buffer_text(&who));
    buffer_free(&who);
    labels_free(&divisions);
    labels_free(&own_activities);
    return false;
}

void note_recovery(Central *central, const char *text)
{
    Buffer *recovery = &central->result.recovery;
    buffer_printf(recovery, "%s%s", recovery->size > 0 ? "; " : "", text);
}

void note_fallback(Central *central, const char *text)
{
    note_recovery(central, text);
    central->result.fallbacks++;
}

bool retract(Central *central)
{
    Result *result = &central->result;
    if (central->interrupted || clock_now() >= central->deadline)
        return false;
    result->status = STATUS_OK;
    buffer_free(&result->message);
    sparse_free(&result->broken);
    return true;
}
