#include "common/parcel.h"

#include "common/memory.h"

void parcel_take(const char **at, void *to, size_t size)
{
    memcpy(to, *at, size);
    *at += size;
}

void *parcel_take_array(const char **at, int count, size_t size)
{
    void *array = memory_copy(*at, (size_t)count, size);
    *at += (size_t)count * size;
    return array;
}

void parcel_put_buffer(Buffer *parcel, const Buffer *buffer)
{
    PARCEL_PUT(parcel, buffer->size);
    buffer_add(parcel, buffer->data, buffer->size);
}

Buffer parcel_take_buffer(const char **at)
{
    size_t size = 0;
    Buffer buffer = {0};
    PARCEL_TAKE(at, size);
    buffer_add(&buffer, *at, size);
    *at += size;
    return buffer;
}

void parcel_put_names(Buffer *parcel, const Names *names)
{
    PARCEL_PUT(parcel, names->count);
    for (int i = 0; i < names->count; i++)
        buffer_add(parcel, names_get(names, i), strlen(names_get(names, i)) + 1);
}

Names parcel_take_names(const char **at)
{
    int count = 0;
    Names names = {0};
    for (PARCEL_TAKE(at, count); count > 0; count--) {
        Word name = word_of(*at);
        names_add(&names, name);
        *at += name.length + 1;
    }
    return names;
}

void parcel_put_model(Buffer *parcel, const Model *model)
{
    const Program *program = &model->program;
    int head[] = {model->maximise, program->row_count, program->column_count, program->entry_count};
    PARCEL_PUT(parcel, head);
    PARCEL_PUT(parcel, model->constant);
    buffer_add(parcel, program->rows, (size_t)program->row_count * sizeof(Range));
    buffer_add(parcel, program->columns, (size_t)program->column_count * sizeof(Column));
    buffer_add(parcel, program->entries, (size_t)program->entry_count * sizeof(Entry));
    parcel_put_names(parcel, &model->rows);
    parcel_put_names(parcel, &model->columns);
}

Model parcel_take_model(const char **at)
{
    int head[4];
    PARCEL_TAKE(at, head);
    Model model = {{head[1], head[2], head[3]}, head[0] != 0};
    PARCEL_TAKE(at, model.constant);
    model.program.rows = parcel_take_array(at, head[1], sizeof(Range));
    model.program.columns = parcel_take_array(at, head[2], sizeof(Column));
    model.program.entries = parcel_take_array(at, head[3], sizeof(Entry));
    model.rows = parcel_take_names(at);
    model.columns = parcel_take_names(at);
    return model;
}

void parcel_put_part(Buffer *parcel, const Part *part)
{
    PARCEL_PUT(parcel, part->private_rows);
    parcel_put_model(parcel, &part->model);
}

Part parcel_take_part(const char **at)
{
    Part part = {0};
    PARCEL_TAKE(at, part.private_rows);
    part.model = parcel_take_model(at);
    return part;
}
