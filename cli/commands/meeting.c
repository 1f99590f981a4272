/* hierplan host and hierplan join */
#include "runtime/meeting.h"
#include "cli/commands/commands.h"
#include "cli/commands/run.h"
#include "cli/console.h"
#include "cli/loading.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/firm/firm.h"
#include "report/run/truth.h"
#include "report/table.h"
#include "runtime/output/outputs.h"
#include "runtime/output/safety.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>

static atomic_bool is_interrupted;

static void note_interrupt(int signal)
{
    (void)signal;
    is_interrupted = true;
}

/* The first Ctrl-C tells the others, so that they need not wait out their patience. The second ends
 * the process at once. */
static void catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    struct sigaction hang_up;
    sigaction(SIGHUP, NULL, &hang_up);
    if (hang_up.sa_handler != SIG_IGN) /* as it is under nohup */
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN); /* the others still need this party, if nobody reads its output */
}

static bool wants_stop(void *context)
{
    (void)context;
    return is_interrupted;
}

static void say(void *context, const char *line)
{
    (void)context;
    fprintf(stderr, "%s\n", line);
}

static Job job_for(const Options *options, Error *error)
{
    Job job = {.options = options,
               .transport = transport_alone(),
               .watcher = {.hear = console_hear,
                           .say = options->output.quiet ? NULL : say,
                           .wants_stop = wants_stop},
               .error = error};
    if (options->output.out)
        names_add(&job.folders, word_of(options->output.out));
    job_restart_clock(&job);
    catch_interrupts();
    return job;
}

/* A meeting cannot simply be run again, so its result is shown even if its files have failed. */
static Status finish(Job *job, Status status)
{
    job_agree(job);
    job_close(job);
    return job->failure != STATUS_OK ? job->failure : status;
}

Status command_host(const Options *options, Buffer *output, Error *error)
{
    Job job = job_for(options, error);
    Status status = STATUS_OK;
    if (load_input(options, &job.folders, &job.input, error))
        status = run_and_present(&job, meeting_host, output);
    return finish(&job, status);
}

/* All that a division has been told and has sent, by type. */
typedef struct {
    Tally tallies[2][MESSAGE_TYPE_COUNT];
    bool quiet;
    Job *job;
} Correspondence;

static bool confirm(void *context, const char *code)
{
    char answer[16] = "";
    fprintf(stderr, "Do all the others see the code %s? (yes or no) ", code);
    while (poll(&(struct pollfd){.fd = fileno(stdin), .events = POLLIN}, 1, 100) <= 0) {
        if (!meeting_is_on(((Correspondence *)context)->job)) {
            fputs("\n", stderr);
            return false;
        }
    }
    if (!fgets(answer, sizeof answer, stdin))
        return false;
    answer[strcspn(answer, "\r\n")] = '\0';
    return strcasecmp(answer, "yes") == 0 || strcasecmp(answer, "y") == 0;
}

/* It shows the first message of each type, and then one whenever their count has doubled. */
static void show_message(void *context, const Event *event)
{
    Correspondence *mail = context;
    Tally *tally = &mail->tallies[event->sent][event->type];
    *tally = (Tally){tally->messages + 1, tally->bytes + event->bytes};
    const Schema *schema = &message_schemas[event->type];
    const char *way = event->sent ? "sent" : "told";
    if (mail->quiet || (tally->messages & (tally->messages - 1)) != 0)
        return;
    if (tally->messages == 1)
        fprintf(stderr, "  %s %s: %s\n", way, schema->name, schema->meaning);
    else if (tally->messages >= 16)
        fprintf(stderr, "  %s %s: %lld so far, with %s bytes\n", way, schema->name, tally->messages,
                number_grouped(tally->bytes).text);
}

static json_t *mail_json(const Correspondence *mail, bool sent)
{
    json_t *types = json_object();
    for (int type = 0; type < MESSAGE_TYPE_COUNT; type++) {
        Tally tally = mail->tallies[sent][type];
        if (tally.messages > 0)
            json_put(types, message_schemas[type].name,
                     json_pack("{sI sI}", "messages", (json_int_t)tally.messages, "bytes",
                               (json_int_t)tally.bytes));
    }
    return types;
}

static void print_sent(const Correspondence *mail, Buffer *out)
{
    Table table = {"lrrl"};
    TABLE_ADD(&table, "message", "count", "bytes", "");
    for (int type = 0; type < MESSAGE_TYPE_COUNT; type++) {
        Tally tally = mail->tallies[true][type];
        if (tally.messages > 0)
            TABLE_ADD(&table, message_schemas[type].name, number_grouped(tally.messages).text,
                      number_grouped(tally.bytes).text, message_schemas[type].meaning);
    }
    buffer_puts(out, "What you sent\n");
    table_print(&table, out);
    buffer_puts(out, "\n");
}

static void present_division(Job *job, const Run *run, const Correspondence *mail, Buffer *output)
{
    const PartyOutput *own = &run->party_outputs[job->transport.rank];
    if (job->options->output.json) {
        json_t *result = party_json(run, own);
        json_put(result, "told", mail_json(mail, false));
        json_put(result, "sent", mail_json(mail, true));
        json_print(result, 2, output);
        json_decref(result);
        return;
    }
    buffer_puts(output, buffer_text(&own->statement));
    print_sent(mail, output);
    truth_print(run, 1, output);
    buffer_printf(output, "%s: %s\n", run_status(run), buffer_text(&run->result.message));
}

static bool read_own_model(Job *job)
{
    const Options *options = job->options;
    job->input.kind = INPUT_BROUGHT;
    input_keep_part(&job->input, 0, (Part){0});
    names_add(&job->input.sources, word_of(options->subject));
    if (options->meeting.invitation)
        names_add(&job->input.sources, word_of(options->meeting.invitation));
    if (path_is_folder(options->subject))
        return fail_at(job->error, options->subject, 0,
                       "join takes one division's model file, and this is a folder");
    return part_read(options->subject, job->input.parts[0], job->error) &&
           safety_check(options, &(Names){0}, &job->input.sources, job->error) &&
           (!options->output.out || folder_check(options->output.out, job->error));
}

Status command_join(const Options *options, Buffer *output, Error *error)
{
    Job job = job_for(options, error);
    Correspondence mail = {.quiet = options->output.quiet, .job = &job};
    job.watcher.context = &mail;
    job.watcher.after_message = show_message;
    job.watcher.confirm = options->meeting.confirm ? confirm : NULL;
    Run run = {0};
    if (read_own_model(&job))
        run = meeting_join(&job, (Request){.trace = options->output.trace,
                                           .show_traces = options->output.html != NULL});
    Outputs outputs = {0};
    if (job_agree(&job)) {
        present_division(&job, &run, &mail, output);
        if (options->output.out)
            outputs_add_run(&job, &run, options->output.out, &outputs);
        if (options->output.html)
            outputs_add_page(&job, NULL, &run, 1, &outputs);
    }
    outputs_publish(&job, &outputs);
    Status status = run.result.status;
    run_free(&run);
    return finish(&job, status);
}
