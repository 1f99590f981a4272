/* Linear programs with names, and the parts of a firm. */
#pragma once

#include "common/base/names.h"
#include "common/model/program.h"

typedef struct {
    Program program; /* costs are in the model's own sense */
    bool maximise;
    double constant;
    Names rows, columns;
    int *row_lines; /* where a file declared each row, or NULL */
    int sense_line;
    Sparse row_constants; /* that a file wrote among a row's terms; the limits allow for them */
} Model;

/* One division's model. The first `private_rows` rows are A_j x_j = d_j. The others are C_j: they
 * are free, and bear the names of their resources. */
typedef struct {
    Model model;
    int private_rows;
} Part;

/* What the central unit holds. The model's rows are the shared resources d_0, and its columns are
 * the central unit's own activities. */
typedef struct Firm {
    Model model;
    Names divisions, files;
    Names titles;    /* of divisions that hierplan found, for people to read; or none */
    Names spellings; /* of the resources, once spelling.h has needed them */
} Firm;

/* The factor that turns a cost or a price into that of a minimisation, and back. */
static inline double model_sign(const Model *model)
{
    return model->maximise ? -1 : 1;
}

static inline int part_resource_count(const Part *part)
{
    return part->model.program.row_count - part->private_rows;
}

int model_add_row(Model *model, const char *name, Range range);
int model_add_column(Model *model, const char *name, double cost, Range range);
/* Says which variable or row has crossed bounds, or returns NULL. The caller frees the text. */
char *model_describe_crossed(const Model *model);
void model_free(Model *model);

/* cost - v C for column j of a part. */
Sum part_revised_cost(const Part *part, int j, double cost, const double *v);
/* The use C_j x, which the caller frees. */
Sparse part_use(const Part *part, const double *x);
/* The central unit allows for rounding in the use that it sees. Where far larger terms cancel
 * within the division, it has to be told their size, which is here as a power of two. The caller
 * frees it. */
Sparse part_hidden_terms(const Part *part, const double *x);

void firm_free(Firm *firm);

/* Takes out the rows for which drops[rows] is true. */
void model_drop_rows(Model *model, const bool *drops);
