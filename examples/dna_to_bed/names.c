/* The names are spread over buckets by hash, and a full bucket goes to a temporary file. So only one
 * bucket is ever in memory as a whole. */
#include "names.h"

#include "records.h"

#include <htslib/kstring.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BUCKETS = 128, BUCKET_BYTES = 1 << 14, NAMES_SHOWN = 5 };

/* An entry is '+' if the record has rows and else '-', its name, and a zero. */
static struct bucket {
    kstring_t entries;
    FILE *file;
    size_t in_file, count;
} buckets[BUCKETS];

static bool is_lost;

void note_name(const char *name, bool has_rows) {
    uint64_t hash = 0;
    if (is_lost) return;
    for (const char *letter = name; *letter; letter++) hash = (hash ^ (unsigned char)*letter) * 0x9e3779b97f4a7c15u;
    struct bucket *bucket = &buckets[(hash >> 48) % BUCKETS];
    append(&bucket->entries, has_rows ? "+" : "-", 1);
    append(&bucket->entries, name, strlen(name) + 1);
    bucket->count++;
    if (bucket->entries.l < BUCKET_BYTES) return;
    if (!bucket->file) bucket->file = tmpfile();
    is_lost = !bucket->file || fwrite(bucket->entries.s, bucket->entries.l, 1, bucket->file) != 1;
    bucket->in_file += bucket->entries.l;
    ks_clear(&bucket->entries);
}

static int by_name(const void *one, const void *other) { return strcmp(*(char *const *)one + 1, *(char *const *)other + 1); }

/* Adds to `shared`. Says whether the bucket could be read. */
static bool check(struct bucket *bucket, size_t *shared) {
    kstring_t *text = &bucket->entries;
    char **entries = malloc((bucket->count + 1) * sizeof *entries);
    bool is_read = entries && ks_resize(text, text->l + bucket->in_file + 1) == 0;
    if (is_read && bucket->file) {
        is_read = fseek(bucket->file, 0, SEEK_SET) == 0 && fread(text->s + text->l, bucket->in_file, 1, bucket->file) == 1;
    }
    size_t count = is_read ? bucket->count : 0;
    for (size_t i = 0, at = 0; i < count; at += strlen(entries[i++]) + 1) entries[i] = text->s + at;
    if (is_read) qsort(entries, count, sizeof *entries, by_name);
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool has_rows = false;
        while (end < count && by_name(&entries[first], &entries[end]) == 0) has_rows |= *entries[end++] == '+';
        if (has_rows && end - first > 1 && ++*shared <= NAMES_SHOWN) {
            fprintf(stderr, "dna_to_bed: warning: %zu records have the name %s, so their rows cannot be told apart\n",
                    end - first, entries[first] + 1);
        }
    }
    free(entries);
    ks_free(text);
    return is_read;
}

void warn_of_shared_names(void) {
    size_t shared = 0;
    for (size_t i = 0; i < BUCKETS && !is_lost; i++) is_lost = !check(&buckets[i], &shared);
    if (shared > NAMES_SHOWN) fprintf(stderr, "dna_to_bed: warning: the same goes for %zu more names\n", shared - NAMES_SHOWN);
    if (is_lost) fputs("dna_to_bed: warning: with no room for temporary files, the names were not checked for doubles\n", stderr);
}
