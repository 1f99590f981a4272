/* hierplan audit */
#include "report/audit/audit.h"
#include "cli/commands/commands.h"
#include "runtime/output/folder.h"

#include <limits.h>

static bool choose_party(const Options *options, const Archive *archive, int *party, Error *error)
{
    for (int i = 0; i < archive->count; i++)
        if (strcmp(archive->items[i].header.party, options->output.as) == 0)
            *party = archive->items[i].header.number;
    return *party >= 0 || folder_lacks_transcript(options->subject, options->output.as, error);
}

Status command_audit(const Options *options, Buffer *output, Error *error)
{
    Archive archive = {0};
    AuditScope scope = {-1, options->output.messages ? INT_MAX : 0, INT_MAX};
    if (archive_read(options->subject, NULL, &archive, error) &&
        (archive.count > 0 || folder_lacks_transcript(options->subject, NULL, error)) &&
        (!options->output.as || choose_party(options, &archive, &scope.party, error))) {
        json_t *audit = audit_json(&archive, scope);
        if (options->output.json)
            json_print(audit, 4, output);
        else
            audit_print(audit, output);
        json_decref(audit);
    }
    archive_free(&archive);
    return error->status;
}
