#include "report/audit/price_path.h"

#include "common/base/memory.h"

enum { RESTING_ROUNDS = 3, MOST_RESTS = 12 };
/* The steps are rounded to about this share. */
#define SAME_PRICE 1e-4

typedef struct Track {
    double price, anchor;
    double mean; /* of the marginal prices, in the last round */
    int still;   /* rounds in which it has not moved */
    double rests[MOST_RESTS];
    int rest_count;
} Track;

static bool is_same(double a, double b)
{
    return fabs(a - b) <= SAME_PRICE * larger(fabs(a), fabs(b));
}

/* A slow approach rests many times, so a rest near an earlier one replaces that. */
static void note_mean(Track *track, double mean)
{
    track->still = is_same(mean, track->mean) ? track->still + 1 : 1;
    track->mean = mean;
    if (track->still < RESTING_ROUNDS || mean == 0)
        return;
    int at = 0;
    while (at < track->rest_count && fabs(mean - track->rests[at]) > 100 * SAME_PRICE * fabs(mean))
        at++;
    at = at < MOST_RESTS ? at : MOST_RESTS - 1;
    track->rests[at] = mean;
    track->rest_count += at == track->rest_count;
}

/* As a party does, in common/admm/party.c. */
static void follow(PricePath *path, const Adjustment *adjustment)
{
    path->rounds++;
    path->since_restart = adjustment->kind == ADJUST_STEP ? path->since_restart + 1 : 0;
    for (int i = 0; i < path->resources; i++) {
        Track *track = &path->tracks[i];
        double step = sparse_at(&adjustment->steps, i);
        if (adjustment->kind == ADJUST_BEGIN) {
            track->price = track->anchor = step;
            continue;
        }
        note_mean(track, track->price + step);
        if (adjustment->kind == ADJUST_RESTART) {
            track->price = track->anchor = track->mean;
        } else {
            track->price += 2 * step;
            track->price += (track->anchor - track->price) / (path->since_restart + 1);
        }
    }
}

void price_path_learn(PricePath *path, const Message *message)
{
    if (message->type == MESSAGE_JOIN && !path->tracks) {
        path->resources = message->join.resources.count;
        path->tracks = NEW(Track, path->resources);
    }
    path->closed |= message->type == MESSAGE_TIE_BREAK;
    if (message->type == MESSAGE_ADJUST && message->adjust.what.kind < ADJUST_REPEAT &&
        !path->closed)
        follow(path, &message->adjust.what);
}

json_t *price_path_rests(const PricePath *path, const Names *resources, double sign, int most)
{
    json_t *rests = json_object();
    for (int i = 0; i < path->resources && i < resources->count && i < most; i++) {
        if (path->tracks[i].rest_count == 0)
            continue;
        json_t *list = json_array();
        for (int k = 0; k < path->tracks[i].rest_count; k++)
            json_array_append_new(list, json_real(sign * path->tracks[i].rests[k]));
        json_object_set_new(rests, names_get(resources, i), list);
    }
    return rests;
}

void price_path_free(PricePath *path)
{
    free(path->tracks);
}
