#include "cli/folder.h"

#include "common/files.h"
#include "common/memory.h"
#include "common/structure/firm.h"
#include "proto/transcript.h"

#include <unistd.h>

bool folder_write(const char *folder, const char *party, const char *file, const Buffer *bytes,
                  Error *error)
{
    char *own = party ? path_join(folder, party) : string_copy(folder),
         *path = path_join(own, file);
    bool ok = folder_make(own, error) && file_write(path, bytes, error);
    free(path);
    free(own);
    return ok;
}

bool folder_write_json(const char *folder, json_t *result, Error *error)
{
    Buffer text = {0};
    json_print(result, 2, &text);
    bool ok = folder_write(folder, NULL, RESULT_FILE, &text, error);
    buffer_free(&text);
    return ok;
}

/* Returns whether there was such a file. */
static bool remove_file(const char *folder, const char *file)
{
    char *path = path_join(folder, file);
    bool removed = path_is_file(path) && unlink(path) == 0;
    free(path);
    return removed;
}

void folder_clear_party(const char *folder, const char *party)
{
    char *own = path_join(folder, party);
    bool had_plan = remove_file(own, PLAN_FILE), had_transcript = remove_file(own, TRANSCRIPT_FILE);
    if (had_transcript)
        remove_file(own, REPORT_FILE);
    if (had_plan || had_transcript)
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
    if (remove_file(folder, RESULT_FILE))
        remove_file(folder, REPORT_FILE);
    remove_file(folder, TRAFFIC_FILE);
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
