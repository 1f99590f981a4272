/* Where a remainder gives one division's use away: on a row that only that division
 * has drawn on. */
#include "common/memory.h"
#include "report/audit/auditor.h"

enum { MOST_LISTED = 100 };

/* A row's story within one delegation. */
typedef struct {
    int drawers, party; /* how many have drawn on it, and the last of them */
    double use;
} Draw;

typedef struct {
    int *rows, row_count; /* its resources, as numbers in Trail.resources */
    Labels sources;       /* on the direct route: the resources that come from another division */
    bool in_turn, chained;
} Station;

typedef struct {
    const Auditor *auditor;
    Names resources;
    Draw *draws;
    Station *stations; /* by party */
    Exposure *exposures;
    int delegation;
    bool is_void; /* the remainders are empty from here on */
} Trail;

static void join(Trail *trail, const Message *message)
{
    Station *station = &trail->stations[message->from];
    for (int i = 0; i < message->join.resources.count; i++) {
        Word name = word_of(names_get(&message->join.resources, i));
        int row = names_find_any_case(&trail->resources, name);
        if (row < 0) {
            row = names_add(&trail->resources, name);
            GROW(trail->draws, row);
            trail->draws[row] = (Draw){0};
        }
        APPEND(station->rows, station->row_count, row);
    }
}

static void begin_turn(Trail *trail, int party, const Turn *turn)
{
    if (turn->place == 1) {
        for (int row = 0; row < trail->resources.count; row++)
            trail->draws[row] = (Draw){0};
        trail->delegation++;
        trail->is_void = false;
    }
    Station *station = &trail->stations[party];
    labels_free(&station->sources);
    station->sources = labels_copy(&turn->sources);
    station->in_turn = true;
    station->chained = turn->predecessor != CENTRAL;
}

static void see(Trail *trail, int party, int row)
{
    Exposure *exposure = &trail->exposures[party];
    const Draw *draw = &trail->draws[row];
    if (draw->drawers != 1 || exposure->count++ >= MOST_LISTED ||
        exposure->count > trail->auditor->scope.entries)
        return;
    exposure->list = exposure->list ? exposure->list : json_array();
    json_array_append_new(exposure->list,
                          json_pack("{ss ss sf si}", "resource", names_get(&trail->resources, row),
                                    "division", trail->auditor->names[draw->party], "use",
                                    draw->use, "delegation", trail->delegation));
}

/* The central unit takes the reports in the order of the turns. A void turn passes on nothing; on
 * the direct route its rows are then spoilt for all who follow, as if many had drawn on them. */
static void end_turn(Trail *trail, int party, const Report *report)
{
    Station *station = &trail->stations[party];
    for (int row = 0; station->chained && !trail->is_void && row < trail->resources.count; row++)
        see(trail, party, row);
    FOR_LABELS (e, station->sources)
        if (e->index < station->row_count)
            see(trail, party, station->rows[e->index]);
    for (int i = 0; i < station->row_count; i++) {
        Draw *draw = &trail->draws[station->rows[i]];
        if (report->ending == ENDING_VOID)
            draw->drawers = 2;
        else if (sparse_at(&report->use, i) != 0)
            *draw = (Draw){draw->drawers + 1, party, sparse_at(&report->use, i)};
    }
    trail->is_void |= report->ending == ENDING_VOID;
    station->in_turn = false;
}

Exposure *find_exposures(const Auditor *auditor, const Transcript *central)
{
    Trail trail = {auditor, .draws = memory_grow(NULL, 0, sizeof(Draw)),
                   .stations = NEW(Station, auditor->parties),
                   .exposures = NEW(Exposure, auditor->parties)};
    for (int r = 0; r < central->count; r++) {
        Message message = transcript_message(central, r);
        if (message.type == MESSAGE_JOIN)
            join(&trail, &message);
        else if (message.type == MESSAGE_TURN)
            begin_turn(&trail, message.to, &message.turn);
        else if (message.type == MESSAGE_REPORT && trail.stations[message.from].in_turn)
            end_turn(&trail, message.from, &message.report);
        message_free(&message);
    }
    for (int party = 0; party < auditor->parties; party++) {
        free(trail.stations[party].rows);
        labels_free(&trail.stations[party].sources);
    }
    free(trail.stations);
    free(trail.draws);
    names_free(&trail.resources);
    return trail.exposures;
}
