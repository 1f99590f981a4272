#include "runtime/guests.h"

#include "common/clock.h"
#include "common/files.h"
#include "common/memory.h"
#include "common/structure/firm.h"
#include "runtime/notices.h"
#include "runtime/safety.h"

/* NULL after a failure. A part that has been read is kept for later runs. */
static const Part *find_part(Guests *guests, const Invite *invite, int d, const char *path)
{
    Input *input = &guests->job->input;
    Error *error = &guests->notice;
    const char *problem = firm_name_problem(invite->name);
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

static bool read_schedule(Guests *guests, const char *model, int d, Schedule *schedule)
{
    const Simulation *simulation = &guests->settings.simulation;
    Input *input = &guests->job->input;
    *schedule = (Schedule){.shock = simulation->shock, .seed = simulation->seed};
    if (!simulation->on || !input->folder)
        return true;
    char *path = firm_schedule_path(input->folder, model);
    bool ok = !path || schedule_read(path, &input->parts[d]->model, input->parts[d]->private_rows,
                                     schedule, &guests->notice);
    free(path);
    return ok;
}

static void welcome(Guests *guests, const Message *invitation)
{
    static const Part nothing = {0};
    Job *job = guests->job;
    const Invite *invite = &invitation->invite;
    const char *folder = job->input.folder;
    char *path = folder ? path_resolve(folder, invite->file ? invite->file : "")
                        : string_copy(job->options->subject ? job->options->subject : invite->name);
    const Part *part = NULL;
    if (job->error->status == STATUS_OK)
        part = find_part(guests, invite, invitation->to - 1, path);
    if (part && !safety_check_party(job, invite->name, folder ? path : NULL))
        part = NULL;
    const Settings *settings = &guests->settings;
    Desk desk = {guests->post,
                 &guests->notice,
                 job->deadline,
                 share_of_budget(job, part),
                 settings->central == CENTRAL_INFORMED,
                 guests->proofreads,
                 .simulates = settings->simulation.on,
                 .keeps_history = guests->keeps_history};
    if (part && !read_schedule(guests, path, invitation->to - 1, &desk.schedule))
        part = NULL;
    Division *division = division_create(invitation, part ? part : &nothing, path, desk);
    guests->divisions[invitation->to] = division;
    if (part)
        division_join(division, invite);
    else
        division_decline(division);
    free(path);
}

static void serve(void *context, int party)
{
    Guests *guests = context;
    Division *division = guests->divisions[party];
    if (!division) {
        Message invitation = {0};
        if (!post_take(guests->post, party, CENTRAL, &invitation))
            return;
        if (invitation.type == MESSAGE_INVITE && invitation.invite.name)
            welcome(guests, &invitation);
        message_free(&invitation);
        division = guests->divisions[party];
    } else if (!division_has_stopped(division)) {
        division_serve(division);
        guests->stopped += division_has_stopped(division);
    }
    if (division)
        notices_deliver(guests->job, division_name(division), division_path(division),
                        &guests->notice);
}

Guests *guests_create(Job *job, Post *post)
{
    Guests *guests = NEW(Guests, 1);
    *guests = (Guests){job, post, NEW(Division *, job->parties)};
    for (int party = 1; party < job->parties; party++)
        guests->expected += job->rank_of[party] == job->transport.rank;
    post->serve = serve;
    post->context = guests;
    return guests;
}

void guests_serve_to_end(Guests *guests)
{
    Job *job = guests->job;
    while (guests->stopped < guests->expected) {
        if (post_pump(guests->post, job_patience(job)))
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

void guests_free(Guests *guests)
{
    for (int party = 1; party < guests->job->parties; party++)
        division_free(guests->divisions[party]);
    free((void *)guests->divisions);
    free(guests);
}
