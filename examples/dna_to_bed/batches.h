/* Shares short records among threads, and writes their rows in the order of the file. */
#ifndef BATCHES_H
#define BATCHES_H

#include "options.h"
#include "records.h"

/* A longer record is better searched by itself, on the library's threads. */
enum { SHORT_RECORD = 1 << 17 };

/* Copies a short record. Its rows are written by a later call. */
void add_to_batch(const options *chosen, record source);

/* Writes the rows of every record that has been added. */
void finish_batches(void);

#endif
