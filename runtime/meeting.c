#include "runtime/meeting.h"

#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/input/firm/slips.h"
#include "proto/net/hub.h"
#include "proto/net/spoke.h"
#include "runtime/output/safety.h"
#include "runtime/placement.h"
#include "runtime/study/claim.h"

enum { MOST_NAMED = 40 };

static Owner owner_of(Job *job)
{
    return (Owner){.say = job->watcher.say,
                   .wants_stop = job->watcher.wants_stop,
                   .context = job->watcher.context,
                   .patience = options_completed(job->options).meeting.patience,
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

/* At once, and with every name, so that the owner can still refuse. */
static void warn_now(Job *job, const char *what, const Names *names)
{
    enum { NAMES_A_LINE = 12 };
    for (int first = 0; first < names->count; first += NAMES_A_LINE) {
        Buffer line = {0};
        buffer_puts(&line, what);
        for (int k = first; k < names->count && k < first + NAMES_A_LINE; k++)
            buffer_printf(&line, "%s%s", k > first ? ", " : "", names_get(names, k));
        if (job->watcher.say) {
            job_say(job, "warning: %s", line.data);
        } else {
            warn(job->error, "%s", line.data);
            job_agree(job);
        }
        buffer_free(&line);
    }
}

/* Of the rows that stand `offset` after the labels' indices. */
static Names names_of_rows(const Model *model, const Labels *rows, int offset)
{
    Names names = {0};
    FOR_LABELS (e, *rows)
        if (!slips_is_optional(names_get(&model->rows, offset + e->index)))
            names_add(&names, word_of(names_get(&model->rows, offset + e->index)));
    return names;
}

static void check_firms_rows(Job *job, const int *touchers)
{
    Firm *firm = &job->input.firm;
    Labels lone = slips_lone_balances(firm, touchers);
    Names names = names_of_rows(&firm->model, &lone, 0);
    warn_now(job, LONE_BALANCES, &names);
    bool *drops = NEW(bool, firm->model.rows.count);
    for (int i = 0; i < firm->model.rows.count; i++)
        drops[i] = touchers[i] < 2 && slips_is_optional(names_get(&firm->model.rows, i));
    model_drop_rows(&firm->model, drops);
    names_free(&firm->spellings);
    free(drops);
    names_free(&names);
    labels_free(&lone);
}

/* Returns the resources on which the seal cannot hide the division's use. */
static Names check_own_rows(Job *job, bool sealed)
{
    const LoneRows *lone = spoke_lone_rows(&job->transport);
    Part *part = job->input.parts[0];
    Names bare = names_of_rows(&part->model, &lone->rows, part->private_rows);
    Names balances = names_of_rows(&part->model, &lone->balances, part->private_rows);
    if (sealed)
        warn_now(job, "the seal does not hide this division's use where it has no partner, on ",
                 &bare);
    warn_now(job, LONE_BALANCES, &balances);
    bool *drops = NEW(bool, part->model.rows.count);
    FOR_LABELS (e, lone->rows)
        drops[part->private_rows + e->index] =
            slips_is_optional(names_get(&part->model.rows, part->private_rows + e->index));
    model_drop_rows(&part->model, drops);
    free(drops);
    names_free(&balances);
    return bare;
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
    HubTerms terms = {.listen = options->meeting.listen,
                      .address = options->meeting.address,
                      .invitations = all.meeting.invitations,
                      .standing = options->meeting.standing,
                      .revoke = options->meeting.revoke,
                      .terms = options->meeting.terms,
                      .facts = options->meeting.facts,
                      .sealed = !options->meeting.open,
                      .needs_open = options_unsealable(options).option,
                      .needs_models = options->central == CENTRAL_INFORMED};
    if (!job_agree(job) ||
        !hub_open(&job->input.firm, terms, owner_of(job), job->deadline, &job->transport)) {
        job_agree(job);
        return (Run){0};
    }
    const Roster *roster = hub_roster(&job->transport);
    if (hub_touchers(&job->transport))
        check_firms_rows(job, hub_touchers(&job->transport));
    show_roster(job, roster);
    if (roster->sealed && options->meeting.open)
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
    if (!roster->sealed && !job->options->meeting.open)
        return fail(job->error, STATUS_INPUT, "the host wants an open run, and that takes --open");
    if (!watcher->confirm || watcher->confirm(watcher->context, roster_code(roster).text))
        return true;
    return spoke_is_on(&job->transport) &&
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
    Names bare = check_own_rows(job, roster->sealed);
    show_roster(job, roster);
    if (!is_confirmed(job, roster)) {
        names_free(&bare);
        return (Run){0};
    }
    Keyring keyring = {.own = *spoke_seal_keys(&job->transport),
                       .public_keys = roster->seal_keys,
                       .bare = spoke_lone_rows(&job->transport)->are_known ? &bare : NULL};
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
    names_free(&bare);
    return run;
}

Run meeting_join(Job *job, Request request)
{
    const Options *options = job->options;
    Invitation invitation = {0};
    SpokeTerms terms = {.invitation = &invitation,
                        .part = job->input.parts[0],
                        .path = options->subject,
                        .facts = options->meeting.facts,
                        .allows_open = options->meeting.open,
                        .allows_disclosure = options->central == CENTRAL_INFORMED};
    Run run = {0};
    job->deadline = INFINITY;
    Part claimed = {0};
    if (options->claim) /* a bad one is refused before the seat is taken */
        claim_read(options->claim, terms.part, &claimed, job->error);
    model_free(&claimed.model);
    if (!options->meeting.invitation)
        error_set(job->error, STATUS_INPUT, "join needs --invitation FILE, which the host wrote");
    else if (invitation_read(options->meeting.invitation, &invitation, job->error) &&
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

bool meeting_is_on(Job *job)
{
    return spoke_is_on(&job->transport);
}
