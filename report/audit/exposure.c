/* Where a remainder gives one division's use away: on a row that only that division has drawn on,
 * to a reader who knows or guesses the row's limit. Each delegation is followed twice over, as if
 * it were open and as if it were masked. */
#include "common/base/memory.h"
#include "report/audit/auditor.h"

enum { MOST_LISTED = 100 };

/* A row's story within one delegation. */
typedef struct {
    int drawers, party; /* how many have drawn on it, and the last of them */
    double use;
    bool carried; /* its remainder is on its way */
    int reader;   /* the last party whose role made it read the row */
} Draw;

typedef struct {
    int *rows, row_count; /* its resources, as numbers in Trail.resources */
    Message turn, report;
    Draw *sums;   /* [resources] in the tree: of its branch, until its parent has taken them */
    bool repairs; /* its next report is of the return lap, and no remainder carries it */
} Station;

typedef struct {
    const Auditor *auditor;
    Names resources;
    Draw *draws;
    Station *stations; /* by party */
    int *order;        /* the parties by place, from 1 */
    Exposure *exposures;
    int delegation, reports;
    bool in_turns;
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
        }
        APPEND(station->rows, station->row_count, row);
    }
}

static void see_in(Trail *trail, int party, int row, const Draw *draw)
{
    Exposure *exposure = &trail->exposures[party];
    if (draw->drawers != 1 || !draw->carried)
        return;
    bool needed = draw->reader == party,
         seen = needed || !seed_is_set(&trail->stations[party].turn.turn.seed);
    exposure->if_open++;
    exposure->unavoidable += needed;
    exposure->count += seen;
    json_t **list = seen ? &exposure->list : &exposure->hidden;
    if (json_array_size(*list) >= MOST_LISTED ||
        (int)json_array_size(*list) >= trail->auditor->scope.entries)
        return;
    *list = *list ? *list : json_array();
    json_array_append_new(*list, json_pack("{ss ss sf si sb}", "resource",
                                           names_get(&trail->resources, row), "division",
                                           trail->auditor->names[draw->party], "use", draw->use,
                                           "delegation", trail->delegation, "unavoidable", needed));
}

static void see(Trail *trail, int party, int row)
{
    see_in(trail, party, row, &trail->draws[row]);
}

/* A division in the tree sees the sum of each of its two branches. */
static void add_branch(Trail *trail, int party, int child, Draw *sums)
{
    Station *below =
        child > CENTRAL && child < trail->auditor->parties ? &trail->stations[child] : NULL;
    if (!below || !below->sums)
        return;
    for (int row = 0; row < trail->resources.count; row++) {
        Draw draw = below->sums[row];
        if (draw.drawers == 0)
            continue;
        see_in(trail, party, row, &draw);
        draw.drawers += sums[row].drawers;
        sums[row] = draw;
    }
    free(below->sums);
    below->sums = NULL;
}

static void follow_branches(Trail *trail, int party)
{
    Station *station = &trail->stations[party];
    const Turn *turn = &station->turn.turn;
    const Report *report = &station->report.report;
    Draw *sums = NEW(Draw, trail->resources.count);
    add_branch(trail, party, turn->predecessor, sums);
    add_branch(trail, party, turn->second_child, sums);
    for (int row = 0; report->ending == ENDING_VOID && row < trail->resources.count; row++)
        sums[row].drawers = 2;
    for (int i = 0; i < station->row_count; i++) {
        Draw *draw = &sums[station->rows[i]];
        if (labels_has(&turn->numbers, i) && sparse_at(&report->use, i) != 0)
            *draw = (Draw){draw->drawers + 1, party, sparse_at(&report->use, i), true};
    }
    free(station->sums);
    station->sums = sums;
}

/* A void turn passes on nothing. On the direct route its rows are then spoilt for all who follow,
 * as if many had drawn on them. */
static void follow_turn(Trail *trail, int party, bool is_void)
{
    const Station *station = &trail->stations[party];
    const Turn *turn = &station->turn.turn;
    const Report *report = &station->report.report;
    for (int i = 0; i < station->row_count; i++)
        if (labels_has(&turn->roles, i))
            trail->draws[station->rows[i]].reader = party;
    if (turn->adds)
        follow_branches(trail, party);
    bool in_line = turn->predecessor != CENTRAL && !turn->adds && !is_void;
    for (int row = 0; in_line && row < trail->resources.count; row++)
        see(trail, party, row);
    FOR_LABELS (e, turn->sources)
        if (e->index < station->row_count)
            see(trail, party, station->rows[e->index]);
    for (int i = 0; i < station->row_count; i++) {
        Draw *draw = &trail->draws[station->rows[i]];
        if (report->ending == ENDING_VOID)
            draw->drawers = 2;
        else if (sparse_at(&report->use, i) != 0)
            *draw = (Draw){draw->drawers + 1, party, sparse_at(&report->use, i)};
        draw->carried = labels_has(&turn->numbers, i) && !labels_has(&turn->ends, i);
    }
}

static void follow_delegation(Trail *trail)
{
    int parties = trail->auditor->parties, figures = 0;
    bool is_void = false;
    trail->delegation++;
    for (int row = 0; row < trail->resources.count; row++)
        trail->draws[row] = (Draw){0};
    for (int party = 1; party < parties; party++)
        figures += trail->stations[party].report.report.use.count;
    for (int place = 1; place < parties; place++) {
        int party = trail->order[place];
        const Report *report = &trail->stations[party].report.report;
        follow_turn(trail, party, is_void);
        trail->exposures[party].figures += figures - report->use.count;
        is_void |= report->ending == ENDING_VOID;
    }
}

static void keep(Message *place, Message *message)
{
    message_free(place);
    *place = *message;
    *message = (Message){0};
}

static void hear(Trail *trail, Message *message)
{
    MessageType type = message->type;
    int parties = trail->auditor->parties;
    if (type == MESSAGE_JOIN) {
        join(trail, message);
    } else if (type == MESSAGE_TURN && message->turn.place < parties) {
        trail->order[message->turn.place] = message->to;
        trail->in_turns = true;
        keep(&trail->stations[message->to].turn, message);
    } else if (type == MESSAGE_ALLOCATION) {
        trail->in_turns = false;
    } else if (type == MESSAGE_REPAIR) {
        trail->stations[message->to].repairs = true;
    } else if (type == MESSAGE_REPORT && trail->stations[message->from].repairs) {
        trail->stations[message->from].repairs = false;
    } else if (type == MESSAGE_REPORT) {
        keep(&trail->stations[message->from].report, message);
        if (++trail->reports % (parties - 1) == 0 && trail->in_turns)
            follow_delegation(trail);
    }
}

Exposure *find_exposures(const Auditor *auditor, const Transcript *central)
{
    Trail trail = {auditor, .draws = memory_grow(NULL, 0, sizeof(Draw)),
                   .stations = NEW(Station, auditor->parties), .order = NEW(int, auditor->parties),
                   .exposures = NEW(Exposure, auditor->parties)};
    for (int r = 0; r < central->count; r++) {
        Message message = transcript_message(central, r);
        hear(&trail, &message);
        message_free(&message);
    }
    for (int party = 0; party < auditor->parties; party++) {
        free(trail.stations[party].rows);
        free(trail.stations[party].sums);
        message_free(&trail.stations[party].turn);
        message_free(&trail.stations[party].report);
    }
    free(trail.stations);
    free(trail.order);
    free(trail.draws);
    names_free(&trail.resources);
    return trail.exposures;
}
