#include "runtime/meeting.h"

#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "proto/net/hub.h"
#include "proto/net/spoke.h"
#include "runtime/output/safety.h"
#include "runtime/placement.h"

enum { MOST_NAMED = 40 };

static Owner owner_of(Job *job)
{
    return (Owner){.say = job->watcher.say,
                   .wants_stop = job->watcher.wants_stop,
                   .context = job->watcher.context,
                   .patience = options_completed(job->options).patience,
                   .error = job->error};
}

static void show_roster(const Job *job, const Roster *roster)
{
    Buffer line = {0};
    buffer_printf(&line, "the run is %s, with ", roster->sealed ? "sealed" : "open");
    names_list(&roster->names, MOST_NAMED, &line);
    job_say(job, "%s", line.data);
    job_say(job, "the code is %s; compare it with the others' by another channel",
            roster_code(roster).text);
    buffer_free(&line);
}

static bool hear_events(Job *job, const Post *post, Buffer *all)
{
    buffer_add(all, post->events, (size_t)post->event_count * sizeof(Event));
    return hub_gather_events(&job->transport, all, job_patience(job));
}

Run meeting_host(Job *job, Request request)
{
    const Options *options = job->options;
    Options all = options_completed(options);
    if (job->input.kind == INPUT_WHOLE)
        error_set_at(job->error, options->subject, 0,
                     "a host holds no division's model; hierplan split makes a firm of this, whose "
                     "folder central/ is all that the host needs");
    else if (job->input.firm.divisions.count == 0)
        error_set(job->error, STATUS_INPUT, "the firm has no divisions");
    while (job->input.firm.files.count < job->input.firm.divisions.count) /* it was built */
        names_add(&job->input.firm.files, word_of(""));
    if (job->error->status == STATUS_OK && options->order)
        job_read_order(job);
    HubTerms terms = {.listen = options->listen,
                      .address = options->address,
                      .invitations = all.invitations,
                      .sealed = !options->open,
                      .needs_open = options_unsealable(options).option,
                      .needs_models = options->central == CENTRAL_INFORMED};
    if (!job_agree(job) ||
        !hub_open(&job->input.firm, terms, owner_of(job), job->deadline, &job->transport)) {
        job_agree(job);
        return (Run){0};
    }
    const Roster *roster = hub_roster(&job->transport);
    show_roster(job, roster);
    if (roster->sealed && options->open)
        warn(job->error, "the run is sealed, since not every division said --open");
    Options agreed = *options;
    agreed.sealed = roster->sealed;
    request.settings = options_settings(&agreed);
    job->gather_events = hear_events;
    job_place_apart(job);
    job_restart_clock(job);
    return job_agree(job) ? host_run(job, request) : (Run){0};
}

static bool tell_events(Job *job, const Post *post, Buffer *all)
{
    (void)all;
    spoke_tell_events(&job->transport, post->events, post->event_count);
    return true;
}

static bool is_confirmed(Job *job, const Roster *roster)
{
    const Watcher *watcher = &job->watcher;
    if (!roster->sealed && !job->options->open)
        return fail(job->error, STATUS_INPUT, "the host wants an open run, and that takes --open");
    return !watcher->confirm || watcher->confirm(watcher->context, roster_code(roster).text) ||
           fail(job->error, STATUS_INPUT, "the code was not confirmed, so no figure was sent");
}

/* The one part gets its number in the firm. */
static void take_place(Job *job)
{
    Input *input = &job->input;
    Part own = *input->parts[0];
    *input->parts[0] = (Part){0};
    input_drop_part(input, 0);
    input_keep_part(input, job->transport.rank - 1, own);
    job_place_apart(job);
}

static Run take_part(Job *job, Request request)
{
    const Roster *roster = spoke_roster(&job->transport);
    show_roster(job, roster);
    if (!is_confirmed(job, roster))
        return (Run){0};
    Keyring keyring = {.own = *spoke_seal_keys(&job->transport), .public_keys = roster->seal_keys};
    names_free(&job->input.firm.divisions);
    job->input.firm.divisions = names_copy(&roster->names);
    job->input.firm.model.maximise = job->input.parts[0]->model.maximise;
    job->keyring = &keyring;
    job->gather_events = tell_events;
    take_place(job);
    request.settings = options_settings(job->options);
    request.settings.sealed = roster->sealed;
    request.keep_margins = true;
    Run run = host_run(job, request);
    job->keyring = NULL;
    return run;
}

Run meeting_join(Job *job, Request request)
{
    const Options *options = job->options;
    Invitation invitation = {0};
    SpokeTerms terms = {.invitation = &invitation,
                        .part = job->input.parts[0],
                        .path = options->subject,
                        .allows_open = options->open,
                        .allows_disclosure = options->central == CENTRAL_INFORMED};
    Run run = {0};
    job->deadline = INFINITY;
    if (!options->invitation)
        error_set(job->error, STATUS_INPUT, "join needs --invitation FILE, which the host wrote");
    else if (invitation_read(options->invitation, &invitation, job->error) &&
             part_check_sense(terms.path, terms.part, invitation.division, invitation.maximise,
                              job->error) &&
             safety_check_party(job, invitation.division, NULL) && job_agree(job) &&
             spoke_open(terms, owner_of(job), &job->transport))
        run = take_part(job, request);
    job_agree(job);
    int rank = job->transport.rank;
    job->transport.carrier->close(&job->transport);
    job->transport = transport_alone();
    job->transport.rank = rank;
    invitation_free(&invitation);
    return run;
}
