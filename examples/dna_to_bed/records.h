/* Reads the records of a FASTA or FASTQ file, gzipped or not. Any fault ends the program. */
#ifndef RECORDS_H
#define RECORDS_H

#include <htslib/kstring.h>
#include <stdbool.h>
#include <stddef.h>

/* It is valid until the next one is read. */
typedef struct {
    const char *name;
    /* In upper case, without blanks, and with an N for each of `-`, `.`, `*` and `X`. */
    const char *bases;
    size_t len;
    /* Whether it comes from FASTQ. */
    bool is_read;
} record;

void open_records(const char *path);

/* Says whether there was one more. */
bool next_record(record *out);

/* Prints a message about the file, and exits. */
void fail(const char *format, ...);

/* Fails if there is no memory for it. */
void append(kstring_t *to, const char *text, size_t len);

#endif
