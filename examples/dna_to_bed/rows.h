/* Searches a record, and writes its rows. Threads may do so at once, each with a writer of its own. */
#ifndef ROWS_H
#define ROWS_H

#include "options.h"
#include "records.h"

#include <opsquares.h>
#include <stdio.h>

typedef struct {
    const options *chosen;
    opsq_query *query;
    FILE *file;
    /* The record at hand, and room for its name as it is written and for a row's units. */
    record source;
    kstring_t name, units, positions;
    bool has_rows;
} writer;

void write_header(void);

/* A writer whose searches each use up to `threads` threads. */
writer new_writer(const options *chosen, size_t threads, FILE *file);

void free_writer(writer *to);

/* Says whether the record has rows. */
bool write_rows(writer *to, record source);

/* Notes a record whose rows have been written, and warns if its name had to be changed. */
void finish_record(const char *name, bool has_rows);

#endif
