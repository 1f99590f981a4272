#include "runtime/output/folder.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/blocks/blocks.h"
#include "common/input/firm/firm.h"
#include "proto/record/times.h"
#include "proto/record/transcript.h"
#include "report/run/market.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

const char *const run_files[] = {RESULT_FILE,   TRAFFIC_FILE, PLANS_FILE, PRICES_FILE,
                                 ACCOUNTS_FILE, REPORT_FILE,  NULL};
const char *const party_files[] = {PLAN_FILE,   PERIOD_PLANS_FILE, CHANGES_FILE, TRANSCRIPT_FILE,
                                   TIMES_FILE,  MARGINS_FILE,      INPUTS_FILE,  TRUTH_FILE,
                                   MARKET_FILE, ACCOUNTS_FILE,     TRADE_FILE,   REPORT_FILE,
                                   NULL};

/* What stands near the start of each, in every release. */
static const struct {
    const char *name, *mark;
    bool at_start;
} marks[] = {
    {TRAFFIC_FILE, "sender,receiver,type,phase,messages,bytes", true},
    {PLAN_FILE, "variable,value,revised_price\n", true},
    {PLANS_FILE, "party,variable,value,revised_price\n", true},
    {PERIOD_PLANS_FILE, "period,variable,value\n", true},
    {CHANGES_FILE, "period,name,lower,upper,cost\n", true},
    {TRANSCRIPT_FILE, "\xb3hierplan-transcript", false},
    {REPORT_FILE, "<link rel=\"icon\" href=\"data:,\">\n<title>hierplan report</title>", false},
    {TIMES_FILE, TIMES_MARK, true},
    {PRICES_FILE, "period,resource,price,charge\n", true},
    {INPUTS_FILE, "{\n  \"release\"", true},
    {TRUTH_FILE, "true_result,", true},
    {ACCOUNTS_FILE, "party,result,pays,earns,net,profit\n", true},
    {MARGINS_FILE, "kind,name,value,slack,marginal\n", true},
    {TRADE_FILE, "resource,charge,use,payment,role,goal\n", true},
    {MARKET_FILE, MARKET_MARK, false},
    {NULL, DEC_MARK, true},
};

static bool is_result(const char *path)
{
    json_t *result = json_read(path, &(Error){0}), *runs = json_object_get(result, "runs");
    json_t *run = runs ? json_array_get(runs, 0) : result;
    bool ours = json_number_at(result, "format") >= 1 && *json_text_at(run, "label") &&
                json_is_object(json_object_get(run, "traffic"));
    json_decref(result);
    return ours;
}

bool file_is_ours(const char *path, const char *name)
{
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    if (name && strcmp(name, RESULT_FILE) == 0)
        return is_result(path);
    char head[1024];
    FILE *file = fopen(path, "rb");
    size_t size = file ? fread(head, 1, sizeof head, file) : 0;
    if (file)
        fclose(file);
    for (int i = 0; i < LENGTH(marks); i++) {
        bool applies =
            marks[i].name ? strcmp(marks[i].name, name ? name : REPORT_FILE) == 0 : !name;
        const char *found =
            applies ? memmem(head, size, marks[i].mark, strlen(marks[i].mark)) : NULL;
        if (found && (found == head || !marks[i].at_start))
            return true;
    }
    return false;
}

/* Returns whether there were any. */
static bool remove_ours(const char *folder, const char *const names[])
{
    bool removed = false;
    for (; *names; names++) {
        char *path = path_join(folder, *names);
        removed |= file_is_ours(path, *names) && unlink(path) == 0;
        free(path);
    }
    return removed;
}

void folder_clear_party(const char *folder, const char *party)
{
    char *own = path_join(folder, party);
    if (remove_ours(own, party_files))
        rmdir(own);
    free(own);
}

/* Only what the earlier result names is touched: the folder may hold the user's own files too. */
static void clear_named(const char *folder, json_t *earlier, Names *parties)
{
    size_t at = 0;
    json_t *item = NULL;
    json_array_foreach (json_object_get(earlier, "divisions"), at, item) {
        const char *name = json_text_at(item, "name");
        if (!firm_name_problem(name) && !(parties && names_find(parties, word_of(name)) >= 0))
            folder_clear_party(folder, name);
    }
    json_array_foreach (json_object_get(earlier, "runs"), at, item) {
        const char *label = json_text_at(item, "label");
        char *inner = path_join(folder, label);
        if (!firm_name_problem(label)) {
            folder_clear(inner, NULL);
            rmdir(inner);
        }
        free(inner);
    }
}

void folder_clear(const char *folder, Names *parties)
{
    char *path = path_join(folder, RESULT_FILE);
    json_t *earlier = path_is_file(path) ? json_read(path, &(Error){0}) : NULL;
    remove_ours(folder, run_files);
    folder_clear_party(folder, CENTRAL_NAME);
    clear_named(folder, earlier, parties);
    json_decref(earlier);
    free(path);
}

bool folder_lacks_transcript(const char *folder, const char *party, Error *error)
{
    return fail_at(error, folder, 0,
                   "there is no transcript%s%s; --out RUN --trace keeps one for each party, and a "
                   "comparison keeps them in a folder for each run",
                   party ? " of " : "", party ? party : "");
}
