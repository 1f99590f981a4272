#include "common/admm/line.h"

/* The slope at the length t is `height - bend * t`, once all kinks before t have been passed. */
typedef struct {
    long double height, bend; /* large bends come and go */
} Piece;

/* Moves the kinks that come no later than `at` to the front, and returns how many they are. */
static int gather_early(Kink *kinks, int count, double at)
{
    int early = 0;
    for (int k = 0; k < count; k++) {
        Kink kink = kinks[k];
        kinks[k] = kinks[early];
        kinks[early] = kink;
        early += kink.at <= at;
    }
    return early;
}

static int drop_late(Kink *kinks, int count, double at)
{
    return gather_early(kinks, count, nextafter(at, -INFINITY));
}

/* Bisects the kinks as quickselect does, which saves sorting them. */
double line_search(Line *line)
{
    Piece piece = {.height = line->slope, .bend = (long double)line->least_bend + line->bend};
    Range between = {0, LONGEST_LINE};
    Kink *kinks = line->kinks;
    for (int count = line->count; count > 0;) {
        double at = kinks[count / 2].at;
        int early = gather_early(kinks, count, at);
        Piece there = piece;
        for (int k = 0; k < early; k++) {
            there.bend += kinks[k].change;
            there.height += (long double)kinks[k].change * kinks[k].at;
        }
        if (there.height > there.bend * at) {
            piece = there;
            between.lower = at;
            kinks += early;
            count -= early;
        } else {
            between.upper = at;
            count = drop_late(kinks, early, at);
        }
    }
    return range_clamp(between,
                       (double)piece.height / larger((double)piece.bend, line->least_bend));
}
