#include "common/input/blocks/split.h"

#include "common/base/memory.h"

/* One block's copy of a column. */
typedef struct {
    int column;
    int link_in, link_out; /* the pass-over rows to the previous copy and the next, or -1 */
} Copy;

typedef struct {
    int *rows, row_count;
    Copy *copies;
    int copy_count;
} Share;

struct Split {
    const Model *model;
    const Blocks *blocks;
    Share *shares;   /* by block, and then the central unit's */
    Names resources; /* the shared rows, and then the links */
    int *place;      /* by row: its number within its share, or -1 if it is dropped */
    int *local;      /* scratch by resource: its number within one part, plus one */
    int linking_columns;
};

static Share *share_of(const Split *split, int block)
{
    return &split->shares[block == SHARED ? split->blocks->names.count : block];
}

static void deal_rows(Split *split)
{
    const Model *model = split->model;
    for (int i = 0; i < model->program.row_count; i++) {
        split->place[i] = -1;
        if (range_is_free(model->program.rows[i]))
            continue;
        Share *share = share_of(split, split->blocks->of_row[i]);
        split->place[i] = share->row_count;
        APPEND(share->rows, share->row_count, i);
        if (split->blocks->of_row[i] == SHARED)
            names_add(&split->resources, word_of(names_get(&model->rows, i)));
    }
}

static int add_link(Split *split, int column, int block)
{
    char *name = string_format("link_%.200s_%s", names_get(&split->model->columns, column),
                               names_get(&split->blocks->names, block));
    int resource = names_add_unique(&split->resources, name, NULL);
    free(name);
    return resource;
}

static void deal_column(Split *split, int j)
{
    Share *previous = NULL;
    bool linking = false;
    FOR_COLUMN (e, &split->model->program, j) {
        int block = split->blocks->of_row[e->index];
        if (block == SHARED || split->place[e->index] < 0)
            continue;
        Share *share = share_of(split, block);
        if (share->copy_count > 0 && share->copies[share->copy_count - 1].column == j)
            continue;
        int link = previous ? add_link(split, j, block) : -1;
        if (previous)
            previous->copies[previous->copy_count - 1].link_out = link;
        APPEND(share->copies, share->copy_count, (Copy){j, link, -1});
        linking |= previous != NULL;
        previous = share;
    }
    split->linking_columns += linking;
    if (previous)
        return;
    const int *stated = split->blocks->of_column;
    Share *share = share_of(split, stated && stated[j] >= 0 ? stated[j] : SHARED);
    APPEND(share->copies, share->copy_count, (Copy){j, -1, -1});
}

Split *split_create(const Model *model, const Blocks *blocks)
{
    Split *split = NEW(Split, 1);
    *split = (Split){.model = model, .blocks = blocks};
    split->shares = NEW(Share, blocks->names.count + 1);
    split->place = NEW(int, model->program.row_count);
    deal_rows(split);
    for (int j = 0; j < model->program.column_count; j++)
        deal_column(split, j);
    split->local = NEW(int, split->resources.count);
    return split;
}

int split_linking_columns(const Split *split)
{
    return split->linking_columns;
}

/* A copy's entries in the shared rows, by resource. They replace those in `use`. */
static void gather_use(const Split *split, Copy copy, Sparse *use)
{
    use->count = 0;
    FOR_COLUMN (e, &split->model->program, copy.column)
        if (copy.link_in < 0 && split->blocks->of_row[e->index] == SHARED &&
            split->place[e->index] >= 0)
            sparse_add(use, split->place[e->index], e->value);
    if (copy.link_in >= 0)
        sparse_add(use, copy.link_in, 1);
    if (copy.link_out >= 0)
        sparse_add(use, copy.link_out, -1);
}

static void add_copy(const Split *split, Copy copy, Model *target)
{
    const Column *column = &split->model->program.columns[copy.column];
    model_add_column(target, names_get(&split->model->columns, copy.column),
                     copy.link_in < 0 ? column->cost : 0, column->range);
}

Firm split_firm(const Split *split)
{
    const Share *share = share_of(split, SHARED);
    Firm firm = {.model = {.maximise = split->model->maximise, .constant = split->model->constant},
                 .divisions = names_copy(&split->blocks->names)};
    for (int b = 0; b < firm.divisions.count; b++)
        names_add(&firm.files, word_of(""));
    for (int r = 0; r < split->resources.count; r++)
        model_add_row(&firm.model, names_get(&split->resources, r),
                      r < share->row_count ? split->model->program.rows[share->rows[r]]
                                           : (Range){0, 0});
    Sparse use = {0};
    for (int c = 0; c < share->copy_count; c++) {
        add_copy(split, share->copies[c], &firm.model);
        gather_use(split, share->copies[c], &use);
        FOR_ENTRIES (e, use)
            program_put(&firm.model.program, e->index, e->value);
    }
    sparse_free(&use);
    return firm;
}

/* The resources that a share touches, in order. Marks them in split->local. */
static Sparse touched_resources(Split *split, const Share *share)
{
    Sparse touched = {0}, use = {0};
    for (int c = 0; c < share->copy_count; c++) {
        gather_use(split, share->copies[c], &use);
        FOR_ENTRIES (e, use) {
            if (split->local[e->index] == 0)
                sparse_add(&touched, e->index, 1);
            split->local[e->index] = 1;
        }
    }
    sparse_free(&use);
    sparse_sort(&touched);
    return touched;
}

Part split_part(Split *split, int block)
{
    const Model *whole = split->model;
    const Share *share = share_of(split, block);
    Part part = {.model.maximise = whole->maximise, .private_rows = share->row_count};
    for (int r = 0; r < share->row_count; r++)
        model_add_row(&part.model, names_get(&whole->rows, share->rows[r]),
                      whole->program.rows[share->rows[r]]);
    Sparse touched = touched_resources(split, share), use = {0};
    FOR_ENTRIES (e, touched)
        split->local[e->index] =
            1 + model_add_row(&part.model, names_get(&split->resources, e->index), RANGE_FREE);
    for (int c = 0; c < share->copy_count; c++) {
        add_copy(split, share->copies[c], &part.model);
        FOR_COLUMN (e, &whole->program, share->copies[c].column)
            if (split->blocks->of_row[e->index] == block && split->place[e->index] >= 0)
                program_put(&part.model.program, split->place[e->index], e->value);
        gather_use(split, share->copies[c], &use);
        FOR_ENTRIES (e, use)
            program_put(&part.model.program, split->local[e->index] - 1, e->value);
    }
    FOR_ENTRIES (e, touched)
        split->local[e->index] = 0;
    sparse_free(&touched);
    sparse_free(&use);
    return part;
}

void split_free(Split *split)
{
    if (!split)
        return;
    for (int b = 0; b <= split->blocks->names.count; b++) {
        free(split->shares[b].rows);
        free(split->shares[b].copies);
    }
    free(split->shares);
    names_free(&split->resources);
    free(split->place);
    free(split->local);
    free(split);
}
