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
    /* The record at hand, and room for a row's units and positions. */
    record source;
    kstring_t units, positions;
} writer;

void write_header(const options *chosen);

/* A writer whose searches each use up to `threads` threads. */
writer new_writer(const options *chosen, size_t threads, FILE *file);

void free_writer(writer *to);

void write_rows(writer *to, record source);

#endif
