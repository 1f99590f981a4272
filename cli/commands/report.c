/* hierplan report */
#include "cli/commands/commands.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "report/page/page.h"
#include "report/run/market.h"
#include "runtime/output/folder.h"
#include "runtime/output/safety.h"

static bool is_run(const json_t *run)
{
    static const char *const lists[] = {"divisions", "resources", "order", "progress"};
    bool ok = *json_text_at(run, "status") && !firm_name_problem(json_text_at(run, "label")) &&
              json_is_object(json_object_get(json_object_get(run, "traffic"), "phases"));
    for (int i = 0; i < LENGTH(lists); i++)
        ok = ok && json_is_array(json_object_get(run, lists[i]));
    return ok;
}

static bool check_result(const char *path, const json_t *result, Error *error)
{
    const json_t *runs = json_object_get(result, "runs");
    if (json_number_at(result, "format") > RESULT_FORMAT)
        return fail_at(error, path, 0, "the result has format %g, and this hierplan reads up to %d",
                       json_number_at(result, "format"), RESULT_FORMAT);
    bool ok = runs ? json_array_size(runs) > 0 : is_run(result);
    for (size_t i = 0; i < json_array_size(runs); i++)
        ok = ok && is_run(json_array_get(runs, i));
    return ok || fail_at(error, path, 0, "this is not a whole result of hierplan run or compare");
}

static bool write_page(const char *path, json_t *result, const Exhibit *exhibits, int count,
                       Error *error)
{
    Buffer page = page_format(result, exhibits, count);
    bool ok = file_write(path, &page, error);
    buffer_free(&page);
    return ok;
}

static bool read_market(const char *folder, const char *party, Exhibit *exhibit, Error *error)
{
    char *path = string_format("%s/%s/" MARKET_FILE, folder, party);
    json_t *market = file_is_ours(path, MARKET_FILE) ? json_read(path, error) : NULL;
    if (json_number_at(market, "hierplan_market") > MARKET_FORMAT)
        error_set_at(error, path, 0, "this has a later format than this hierplan reads");
    if (market)
        exhibit_add_market(exhibit, party, market);
    free(path);
    return error->status == STATUS_OK;
}

static bool read_exhibit(const char *folder, const json_t *run, Exhibit *exhibit, Error *error)
{
    char *plans = path_join(folder, PLANS_FILE);
    bool ok = (!path_is_folder(folder) || archive_read(folder, NULL, &exhibit->archive, error)) &&
              (!file_is_ours(plans, PLANS_FILE) || file_read(plans, &exhibit->plans, error));
    free(plans);
    const json_t *divisions = json_object_get(run, "divisions");
    ok = ok && read_market(folder, CENTRAL_NAME, exhibit, error);
    for (size_t d = 0; ok && d < json_array_size(divisions); d++)
        ok =
            read_market(folder, json_text_at(json_array_get(divisions, d), "name"), exhibit, error);
    return ok;
}

static bool report_run(const char *folder, const char *page, Error *error)
{
    char *path = path_join(folder, RESULT_FILE);
    json_t *result = json_read(path, error), *runs = json_object_get(result, "runs");
    bool ok = result && check_result(path, result, error);
    int count = runs ? (int)json_array_size(runs) : 1;
    Exhibit *exhibits = NEW(Exhibit, count);
    for (int r = 0; ok && r < count; r++) {
        char *own = path_join(folder, json_text_at(json_array_get(runs, (size_t)r), "label"));
        ok =
            read_exhibit(own, runs ? json_array_get(runs, (size_t)r) : result, &exhibits[r], error);
        free(own);
    }
    ok = ok && write_page(page, result, exhibits, count, error);
    exhibits_free(exhibits, count);
    json_decref(result);
    free(path);
    return ok;
}

static bool report_party(const char *folder, const char *party, const char *page, Error *error)
{
    Exhibit exhibit = {0};
    bool ok = archive_read(folder, party, &exhibit.archive, error) &&
              (exhibit.archive.count > 0 || folder_lacks_transcript(folder, party, error)) &&
              read_market(folder, party, &exhibit, error) &&
              write_page(page, NULL, &exhibit, 1, error);
    archive_free(&exhibit.archive);
    json_decref(exhibit.markets);
    return ok;
}

/* The one party of a folder that hierplan join wrote, or NULL. The caller frees it. */
static char *find_lone_party(const char *folder)
{
    char *result = path_join(folder, RESULT_FILE), *party = NULL;
    Archive archive = {0};
    if (!path_is_file(result) && archive_read(folder, NULL, &archive, &(Error){0}) &&
        archive.count == 1)
        party = string_copy(archive.items->header.party);
    archive_free(&archive);
    free(result);
    return party;
}

Status command_report(const Options *options, Buffer *output, Error *error)
{
    char *home = path_join(options->subject, options->output.as ? options->output.as : "");
    char *page =
        options->output.html ? string_copy(options->output.html) : path_join(home, REPORT_FILE);
    bool ok = !path_is_folder(home) || safety_check_file(page, options->subject, error);
    char *party =
        options->output.as ? string_copy(options->output.as) : find_lone_party(options->subject);
    ok = ok && (party ? report_party(options->subject, party, page, error)
                      : report_run(options->subject, page, error));
    if (ok && !options->output.quiet)
        buffer_printf(output, "wrote %s\n", page);
    free(page);
    free(home);
    free(party);
    return error->status;
}
