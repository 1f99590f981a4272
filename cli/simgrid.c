#include "cli/simgrid.h"
#include "common/base/files.h"
#include "common/base/memory.h"

#include <errno.h>
#include <expat.h>
#include <fcntl.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define FLOPS_PER_SECOND 1e9

/* A list such as "0-99,200". */
static long count_numbers(const char *list)
{
    long count = 0;
    for (char *end = NULL;; list = end + 1) {
        long first = strtol(list, &end, 10);
        long last = *end == '-' ? strtol(end + 1, &end, 10) : first;
        count += (long)((double)last - (double)first) + 1;
        if (*end != ',')
            return count;
    }
}

static void count_hosts(void *count, const char *element, const char **attributes)
{
    if (strcmp(element, "host") == 0 || strcmp(element, "peer") == 0)
        *(long *)count += 1;
    for (; *attributes; attributes += 2)
        if (strcmp(attributes[0], "radical") == 0)
            *(long *)count += count_numbers(attributes[1]);
}

/* SimGrid would put two parties on one host in silence, so the hosts are counted first. */
static bool check_platform(const char *platform, int parties, Error *error)
{
    Buffer xml = {0};
    long hosts = 0;
    XML_Parser parser = XML_ParserCreate(NULL);
    if (!parser)
        memory_run_out();
    XML_SetUserData(parser, &hosts);
    XML_SetStartElementHandler(parser, count_hosts);
    bool ok = file_read(platform, &xml, error) &&
              (strstr(buffer_text(&xml), "<platform") ||
               fail_at(error, platform, 0, "this is not a SimGrid platform")) &&
              (XML_Parse(parser, xml.data, (int)xml.size, true) == XML_STATUS_OK ||
               fail_at(error, platform, (int)XML_GetCurrentLineNumber(parser),
                       "this is not XML: %s", XML_ErrorString(XML_GetErrorCode(parser))));
    XML_ParserFree(parser);
    buffer_free(&xml);
    return ok && (hosts >= parties ||
                  fail_at(error, platform, 0,
                          "the platform has %ld hosts, and the run's %d parties need one each",
                          hosts, parties));
}

typedef struct {
    char *platform, *folder, *list, *log;
    const Event *events;
    int count, parties;
    Error *error;
} Replay;

/* Only the parties below `computing` take time to compute. */
static bool write_traces(const Replay *replay, int computing)
{
    Buffer list = {0};
    const Event *event = replay->events, *end = event + replay->count;
    bool ok = true;
    for (int party = 0; ok && party < replay->parties; party++) {
        Buffer trace = {0};
        buffer_printf(&trace, "%d init\n", party);
        for (; event < end && event->party == party; event++) {
            if (party < computing && event->computing > 0)
                buffer_printf(&trace, "%d compute %.0f\n", party,
                              FLOPS_PER_SECOND * event->computing);
            buffer_printf(&trace, "%d %s %d 0 %d\n", party, event->sent ? "isend" : "recv",
                          event->peer, event->bytes);
        }
        buffer_printf(&trace, "%d waitall\n%d finalize\n", party, party);
        char *path = string_format("%s/%d.txt", replay->folder, party);
        ok = file_write(path, &trace, replay->error);
        buffer_printf(&list, "%d.txt\n", party);
        buffer_free(&trace);
        free(path);
    }
    ok = ok && file_write(replay->list, &list, replay->error);
    buffer_free(&list);
    return ok;
}

/* It leaves files in its working folder, so it works in ours. Links are taken at their stated
 * figures, and small messages leave before their receiver asks for them, as under Open MPI.
 * Profiles are sought in `home`, a link to the platform's own folder. */
static bool run_smpirun(const Replay *replay)
{
    char *ranks = string_format("%d", replay->parties);
    char *words[] = {"smpirun",
                     "-np",
                     ranks,
                     "-platform",
                     "platform.xml",
                     "-replay",
                     "traces.txt",
                     "--cfg=path:home",
                     "--cfg=contexts/stack-size:256",
                     "--cfg=network/model:CM02",
                     "--cfg=smpi/async-small-thresh:65536",
                     NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, replay->log,
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    posix_spawn_file_actions_addchdir_np(&actions, replay->folder);
    pid_t child = 0;
    int failure = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(ranks);
    while (failure == 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return failure == 0 ||
           fail(
               replay->error, STATUS_INPUT,
               "--platform needs SimGrid's smpirun; on Debian, install the package libsimgrid-dev");
}

static bool read_seconds(const Replay *replay, double *seconds)
{
    Buffer log = {0};
    bool ok = file_read(replay->log, &log, replay->error);
    const char *text = buffer_text(&log), *time = strstr(text, "Simulation time ");
    if (time) {
        *seconds = strtod(time + strlen("Simulation time "), NULL);
    } else {
        const char *cause = strstr(text, "CRITICAL] ");
        cause = cause ? cause + strlen("CRITICAL] ") : text;
        ok = fail_at(replay->error, replay->platform, 0, "SimGrid could not replay the run: %.*s",
                     (int)strcspn(cause, "\n"), cause);
    }
    buffer_free(&log);
    return ok;
}

static bool time_with(const Replay *replay, int computing, double *seconds)
{
    return write_traces(replay, computing) && run_smpirun(replay) && read_seconds(replay, seconds);
}

/* SimGrid gives only the total. So it replays three times: with the network alone, then with the
 * central unit's computing too, and then with everybody's. */
static bool split_time(const Replay *replay, Duration *duration)
{
    char *real = realpath(replay->platform, NULL),
         *link = path_join(replay->folder, "platform.xml");
    double network = 0, with_central = 0, all = 0;
    char *home = real ? path_beside(real, ".") : NULL,
         *home_link = path_join(replay->folder, "home");
    bool ok = (real && symlink(real, link) == 0 && symlink(home, home_link) == 0) ||
              fail_at(replay->error, replay->platform, 0, "cannot link to it: %s", strerror(errno));
    ok = ok && time_with(replay, 0, &network) && time_with(replay, 1, &with_central) &&
         time_with(replay, replay->parties, &all);
    network = smaller(network, all);
    with_central = smaller(larger(with_central, network), all);
    *duration = (Duration){with_central - network, all - with_central, network};
    unlink(link);
    unlink(home_link);
    free(home);
    free(home_link);
    free(real);
    free(link);
    return ok;
}

bool simgrid_predict(const char *platform, const Event *events, int count, int parties,
                     Duration *duration, Error *error)
{
    if (!check_platform(platform, parties, error))
        return false;
    const char *scratch = getenv("TMPDIR");
    char *folder = path_join(scratch ? scratch : "/tmp", "hierplan-XXXXXX");
    bool ok = mkdtemp(folder) || fail_at(error, folder, 0, "cannot make: %s", strerror(errno));
    if (ok) {
        Replay replay = {string_copy(platform),
                         folder,
                         path_join(folder, "traces.txt"),
                         path_join(folder, "log.txt"),
                         events,
                         count,
                         parties,
                         error};
        ok = split_time(&replay, duration);
        folder_discard(folder);
        free(replay.platform);
        free(replay.list);
        free(replay.log);
    }
    free(folder);
    return ok;
}
