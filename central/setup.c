#include "central/setup.h"

#include "central/seal/sealed.h"
#include "common/base/memory.h"
#include "common/base/suggest.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "common/model/spelling.h"
#include "common/model/tolerance.h"
#include "proto/disclosure.h"

static void invite(Central *central)
{
    Firm *firm = central->firm;
    for (int d = 0; d < central->count; d++) {
        Invite invite = {.version = PROTOCOL_VERSION,
                         .name = string_copy(member_name(central, d)),
                         .file = string_copy(names_get(&firm->files, d)),
                         .maximise = firm->model.maximise,
                         .informed = central->settings->central == CENTRAL_INFORMED,
                         .marks = slips_are_likely(firm) ? slips_marks(firm) : (Sparse){0},
                         .sealed = is_sealed(central)};
        tell(central, d, (Message){MESSAGE_INVITE, .invite = invite});
    }
}

static bool refuse(Central *central, int d, int resource, const char *name, bool repeated)
{
    const char *nearest = repeated ? NULL : suggest_name(name, &central->firm->model.rows);
    tell(central, d,
         (Message){MESSAGE_REFUSE,
                   .refuse = {resource, nearest ? spell_without_blanks(nearest) : NULL, repeated}});
    return conclude(central, STATUS_INPUT, "division %s names the resource %s%s",
                    member_name(central, d), name,
                    repeated ? " twice" : ", which the central unit does not list");
}

/* From here on, numbers stand for the names. `toucher` is scratch by shared row. */
static bool enrol(Central *central, int d, const Names *resources, int *toucher)
{
    Member *member = &central->members[d];
    member->rows = NEW(int, resources->count);
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        member->heard[stage] = NEW(double, resources->count);
    Labels *touches = &central->result.divisions[d].touches;
    for (int i = 0; i < resources->count; i++) {
        const char *name = names_get(resources, i);
        int row = firm_find_resource(central->firm, name);
        if (row < 0 || toucher[row] == d + 1)
            return refuse(central, d, i, name, row >= 0);
        toucher[row] = d + 1;
        member->rows[member->row_count++] = row;
        labels_add(touches, row, ROLE_PRICED);
    }
    labels_sort(touches);
    return true;
}

bool hear_model(Central *central, int d)
{
    Message model = {0};
    Member *member = &central->members[d];
    model_free(&member->part.model);
    member->part = (Part){0};
    bool ok = hear(central, d, ONLY(MESSAGE_MODEL), &model) &&
              (disclosure_unpack(&model.model, member->row_count, &member->part) ||
               conclude(central, STATUS_INTERNAL, "division %s sent an unsound model",
                        member_name(central, d)));
    message_free(&model);
    return ok;
}

/* In a large or a sealed firm the sides are not told, so whoever touches a resource may be on both.
 */
static void note_sides(const Central *central, const Member *member, const Join *join, int *sides)
{
    bool are_told = slips_are_likely(central->firm) && !is_sealed(central);
    for (int i = 0; i < member->row_count; i++)
        sides[member->rows[i]] |= are_told ? SIDE_NAMES | labels_at(&join->sides, i) : SIDE_BOTH;
}

/* A modelling tool moves fixed variables into a row's limit, and may leave only their rounding.
 * Such a row has no terms by which to measure that. */
static void forgive_empty_rows(Central *central, int *toucher)
{
    Program *program = &central->program;
    for (int k = 0; k < program->entry_count; k++)
        toucher[program->entries[k].index] = -1;
    for (int i = 0; i < program->row_count; i++) {
        if (toucher[i] != 0 || fabs(range_clamp(program->rows[i], 0)) > TOL_FEASIBLE)
            continue;
        program->rows[i] = range_join(program->rows[i], (Range){0, 0});
        central->firm->model.program.rows[i] = program->rows[i];
    }
}

void warn_of_lone_balances(Central *central)
{
    enum { MOST_NAMED = 6 };
    int *touchers = NEW(int, central->program.row_count);
    for (const Member *m = central->members; m < central->members + central->count; m++)
        for (int i = 0; i < m->row_count; i++)
            touchers[m->rows[i]]++;
    Labels lone = slips_lone_balances(central->firm, touchers);
    Buffer list = {0};
    for (int k = 0; k < lone.count; k++)
        buffer_list_item(&list, names_get(&central->firm->model.rows, lone.items[k].index), k,
                         lone.count, MOST_NAMED);
    if (lone.count > 0)
        warn(central->post->error, LONE_BALANCES "%s", list.data);
    buffer_free(&list);
    labels_free(&lone);
    free(touchers);
}

bool set_up(Central *central, const char *path)
{
    int *toucher = NEW(int, central->program.row_count),
        *sides = NEW(int, central->program.row_count);
    bool ok = true;
    invite(central);
    for (int d = 0; ok && d < central->count; d++) {
        Message join = {0};
        ok = hear(central, d, ONLY(MESSAGE_JOIN), &join) &&
             enrol(central, d, &join.join.resources, toucher) &&
             (central->settings->central == CENTRAL_BLIND || hear_model(central, d));
        if (ok)
            note_sides(central, &central->members[d], &join.join, sides);
        if (ok && join.join.last_period > central->last_period)
            central->last_period = join.join.last_period;
        if (ok) {
            central->members[d].key = join.join.key;
            central->lacks_specks |= join.join.has_specks != 0;
            central->members[d].work_from_scratch = fabs(join.join.work);
        }
        message_free(&join);
    }
    if (ok)
        forgive_empty_rows(central, toucher);
    if (ok && is_sealed(central))
        sealed_pair_divisions(central);
    if (ok && path)
        slips_in_firm(path, central->firm, sides, central->post->error);
    free(toucher);
    free(sides);
    char *crossed = model_describe_crossed(&central->firm->model);
    if (crossed)
        ok = conclude(central, STATUS_INFEASIBLE, "in the central unit, %s", crossed);
    free(crossed);
    return ok;
}
