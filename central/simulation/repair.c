#include "central/simulation/repair.h"
#include "central/check.h"
#include "central/delegation/delegation.h"
#include "common/base/memory.h"
#include "common/simplex/mend.h"

/* For each shared row, the changes of its total use under which it would hold. A row that the check
 * has passed holds as it is. The caller frees the result. */
static Range *find_room(const Central *central)
{
    const Program *firm = &central->program;
    const Result *result = &central->result;
    Total *use = result_total_use(result, firm);
    Range *room = NEW(Range, firm->row_count);
    for (int i = 0; i < firm->row_count; i++) {
        room[i] = (Range){(double)(firm->rows[i].lower - use[i].value),
                          (double)(firm->rows[i].upper - use[i].value)};
        if (sparse_at(&result->broken, i) == 0)
            room[i] = range_join(room[i], (Range){0, 0});
    }
    free(use);
    return room;
}

void repair_own_activities(Central *central)
{
    const Program *firm = &central->program;
    if (firm->column_count == 0)
        return;
    Range *room = find_room(central);
    double *cost = NEW(double, firm->column_count);
    for (int j = 0; j < firm->column_count; j++)
        cost[j] = firm->columns[j].cost;
    Mender mender = {.program = firm, .cost = cost, .room = room, .deadline = central->deadline};
    mend_plan(&mender, ALSO_TO_SAVE, central->result.own);
    free(cost);
    free(room);
}

static bool touches_broken_row(const Central *central, const Member *member)
{
    for (int i = 0; i < member->row_count; i++)
        if (sparse_at(&central->result.broken, member->rows[i]) != 0)
            return true;
    return false;
}

static bool ask_to_mend(Central *central, int d)
{
    const Member *member = &central->members[d];
    Range *room = find_room(central);
    Message message = {MESSAGE_REPAIR};
    for (int i = 0; i < member->row_count; i++) {
        Range own = room[member->rows[i]];
        if (isfinite(own.lower))
            sparse_add(&message.repair.least, i, own.lower);
        if (isfinite(own.upper))
            sparse_add(&message.repair.most, i, own.upper);
    }
    free(room);
    tell(central, d, message);
    return hear_report(central, d);
}

/* The central unit stands first in the order, so the lap ends with it. */
bool repair_by_lap(Central *central, const Plan *plan, int *asked)
{
    const Result *result = &central->result;
    for (int place = central->count - 1; place >= 0 && result->broken.count > 0; place--) {
        int d = result->delegation.order ? result->delegation.order[place] : place;
        if (!touches_broken_row(central, &central->members[d]))
            continue;
        if (!ask_to_mend(central, d))
            return false;
        ++*asked;
        check_reports(central, plan);
    }
    if (*asked > 0)
        repair_own_activities(central);
    return true;
}
