#include "runtime/local_divisions.h"

#include "common/base/clock.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "runtime/output/notices.h"
#include "runtime/output/safety.h"
#include "runtime/study/claim.h"

/* NULL after a failure. A part that has been read is kept for later runs. */
static const Part *find_part(LocalDivisions *local, const Invite *invite, int d, const char *path)
{
    Input *input = &local->job->input;
    Error *error = &local->notice;
    const char *problem = firm_name_problem(invite->name);
    if (job_is_meeting(local->job) &&
        strcmp(invite->name, names_get(&input->firm.divisions, d)) != 0)
        problem = "the invitation has another";
    if (problem) {
        error_set(error, STATUS_INPUT, "\"%s\" cannot be a division's name: %s", invite->name,
                  problem);
        return NULL;
    }
    if (d >= input->part_count || !input->parts[d]) {
        Part part = {0};
        if (!part_read(path, &part, error)) {
            model_free(&part.model);
            return NULL;
        }
        input_keep_part(input, d, part);
    }
    return part_check_sense(path, input->parts[d], invite->name, invite->maximise, error)
               ? input->parts[d]
               : NULL;
}

/* Divisions differ in how hard they are, so each may take over three times its share by size. */
static double share_of_budget(const Job *job, const Part *part)
{
    double share = part ? part->model.program.entry_count / job->input.entries : 0;
    return job->input.budget.work * smaller(0.9, 3 * share + 0.1);
}

/* Under --period, the part becomes what it is in that period. */
static bool read_schedule(LocalDivisions *local, const char *model, int d, Schedule *schedule)
{
    const Options *options = local->job->options;
    Input *input = &local->job->input;
    Part *part = input->parts[d];
    *schedule = options_schedule(options);
    if (!local->settings.simulation.on &&
        (options->simulation.period == UNSET || input->is_in_period))
        return true;
    char *path = input->folder ? firm_schedule_path(input->folder, model, &local->notice) : NULL;
    bool ok =
        !path || schedule_read(path, &part->model, part->private_rows, schedule, &local->notice);
    free(path);
    if (ok && options->simulation.period != UNSET)
        schedule_apply(schedule, &part->model.program, part->private_rows, d + 1,
                       options->simulation.period);
    return ok;
}
/* The part by which the division answers, or NULL after a failure. */
static const Part *choose_claim(LocalDivisions *local, const Message *invitation,
                                const Part *actual)
{
    const char *path = claim_file(local->job, invitation->invite.name);
    if (!path)
        return actual;
    local->claimant = invitation->to;
    return claim_read(path, actual, &local->claimed, &local->notice) ? &local->claimed : NULL;
}

static void welcome(LocalDivisions *local, const Message *invitation)
{
    static const Part nothing = {0};
    Job *job = local->job;
    const Invite *invite = &invitation->invite;
    const char *folder = job->input.folder;
    char *path = folder ? path_resolve(folder, invite->file ? invite->file : "")
                        : string_copy(job->options->subject ? job->options->subject : invite->name);
    const Part *part = NULL;
    if (job->error->status == STATUS_OK)
        part = find_part(local, invite, invitation->to - 1, path);
    if (part && !safety_check_party(job, invite->name, folder ? path : NULL))
        part = NULL;
    const Settings *settings = &local->settings;
    Desk desk = {.post = local->post,
                 .owner = &local->notice,
                 .deadline = job->deadline,
                 .most_work = share_of_budget(job, part),
                 .may_disclose = settings->central == CENTRAL_INFORMED,
                 .proofreads = local->proofreads,
                 .simulates = settings->simulation.on,
                 .keeps_history = local->keeps_history,
                 .keeps_margins = local->keeps_margins,
                 .insists_on_seal = settings->sealed,
                 .keyring = job->keyring};
    if (part && !read_schedule(local, path, invitation->to - 1, &desk.schedule))
        part = NULL;
    if (part && settings->claims)
        part = choose_claim(local, invitation, part);
    Division *division = division_create(invitation, part ? part : &nothing, path, desk);
    local->divisions[invitation->to] = division;
    if (part)
        division_join(division, invite);
    else
        division_decline(division);
    free(path);
}

static void serve(void *context, int party)
{
    LocalDivisions *local = context;
    Division *division = local->divisions[party];
    if (!division) {
        Message invitation = {0};
        if (!post_take(local->post, party, CENTRAL, &invitation))
            return;
        if (invitation.type == MESSAGE_INVITE && invitation.invite.name)
            welcome(local, &invitation);
        else if (job_is_meeting(local->job))
            local->post->garbled =
                !fail(local->job->error, STATUS_INTERNAL, "the host did not begin with an invite");
        message_free(&invitation);
        division = local->divisions[party];
    } else if (!division_has_stopped(division)) {
        division_serve(division);
        local->stopped += division_has_stopped(division);
    }
    if (division)
        notices_deliver(local->job, division_name(division), division_path(division),
                        &local->notice);
}

LocalDivisions *local_divisions_create(Job *job, Post *post)
{
    LocalDivisions *local = NEW(LocalDivisions, 1);
    *local = (LocalDivisions){job, post, NEW(Division *, job->parties)};
    for (int party = 1; party < job->parties; party++)
        local->expected += job->rank_of[party] == job->transport.rank;
    post->serve = serve;
    post->context = local;
    return local;
}

void local_divisions_serve_to_end(LocalDivisions *local)
{
    Job *job = local->job;
    while (local->stopped < local->expected) {
        if (post_pump(local->post, job_patience(job)))
            continue;
        if (clock_now() >= job->deadline) {
            error_set(job->error, STATUS_LIMIT,
                      "the time limit passed while rank %d was waiting for the central unit",
                      job->transport.rank);
            job->transport.broken = true;
        }
        error_set(job->error, STATUS_INTERNAL, "the divisions on rank %d were never told to stop",
                  job->transport.rank);
        return;
    }
}

void local_divisions_take_verdict(const LocalDivisions *local, Result *result)
{
    static const char *const meanings[] = {
        [STATUS_OK] = "the host says that all plans fit together, and that none are better",
        [STATUS_INTERNAL] = "the host could not finish the run",
        [STATUS_INPUT] = "the host found a fault in another party's model",
        [STATUS_INFEASIBLE] = "the host says that the firm has no plan",
        [STATUS_UNBOUNDED] = "the host says that the firm's objective has no limit",
        [STATUS_INCOHERENT] =
            "the host says that the plans do not fit together, or are not the best",
        [STATUS_LIMIT] = "a limit stopped the host before the optimum was proved"};
    const Division *division = local->divisions[local->job->transport.rank];
    result->status =
        division && division_has_stopped(division) ? division_verdict(division) : STATUS_INTERNAL;
    result->objective = result->best_objective = NAN;
    result->is_near = result->status == STATUS_OK && division_is_near(division);
    buffer_puts(&result->message,
                result->is_near
                    ? "the host says that all plans fit together, within its gap of the best"
                    : meanings[result->status]);
}

void local_divisions_free(LocalDivisions *local)
{
    for (int party = 1; party < local->job->parties; party++)
        division_free(local->divisions[party]);
    model_free(&local->claimed.model);
    free((void *)local->divisions);
    free(local);
}
