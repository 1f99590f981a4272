#include "cli/guests.h"

#include "cli/console.h"
#include "cli/folder.h"
#include "common/clock.h"
#include "common/files.h"
#include "common/memory.h"
#include "common/structure/firm.h"

static bool read_part(const char *path, const Message *invitation, Part *part, Error *error)
{
    const char *problem = firm_name_problem(invitation->name);
    if (problem)
        return fail(error, STATUS_INPUT, "\"%s\" cannot be a division's name: %s", invitation->name,
                    problem);
    if (!part_read(path, part, error))
        return false;
    return part->model.maximise == (invitation->maximise != 0) ||
           fail_at(error, path, part->model.sense_line, "division %s %s, but the firm %s",
                   invitation->name, part->model.maximise ? "maximises" : "minimises",
                   invitation->maximise ? "maximises" : "minimises");
}

static void welcome(Guests *guests, const Message *invitation)
{
    Job *job = guests->job;
    Input *input = &job->input;
    Part part = {0};
    char *path = input->folder
                     ? path_resolve(input->folder, invitation->file ? invitation->file : "")
                     : string_copy(job->options->subject);
    bool ok = true;
    if (input->folder)
        ok = job->error->status == STATUS_OK && read_part(path, invitation, &part, job->error);
    else
        part = split_part(input->split, invitation->to - 1);
    if (!ok) {
        model_free(&part.model);
        part.private_rows = 0;
    }
    Division *division = division_create(invitation, part, path, guests->post, job->deadline);
    guests->divisions[invitation->to] = division;
    (ok ? division_join : division_decline)(division);
    free(path);
    if (++guests->invited < guests->expected)
        return;
    console_warnings(job->error);
    if (guests->last)
        input_drop_whole(input);
}

/* An earlier run's files go once this run is past its setup, so bad input destroys nothing. */
static void serve(void *context, int party)
{
    Guests *guests = context;
    Division *division = guests->divisions[party];
    if (!division) {
        Message invitation = {0};
        if (!post_take(guests->post, party, CENTRAL, &invitation))
            return;
        if (invitation.type == MESSAGE_INVITE && invitation.name)
            welcome(guests, &invitation);
        message_free(&invitation);
    } else if (!division_has_stopped(division)) {
        division_serve(division);
        guests->stopped += division_has_stopped(division);
        bool at_work = !division_has_stopped(division) && guests->job->error->status == STATUS_OK;
        if (guests->folder && at_work && !guests->cleared[party])
            folder_clear_party(guests->folder, division_name(division));
        guests->cleared[party] |= at_work;
    }
}

Guests *guests_create(Job *job, Post *post, const char *folder, bool last)
{
    Guests *guests = NEW(Guests, 1);
    *guests =
        (Guests){job, post, folder, last, NEW(Division *, job->parties), NEW(bool, job->parties)};
    for (int party = 1; party < job->parties; party++)
        guests->expected += job->rank_of[party] == job->transport.rank;
    if (guests->expected == 0 && last)
        input_drop_whole(&job->input);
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
    free(guests->cleared);
    free(guests);
}
