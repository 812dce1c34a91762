/* The batches form a ring. While threads search the full ones, the main thread fills the next, and
 * when it comes round to one that is still busy it waits for that one and writes its rows. */
#include "batches.h"

#include "rows.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_BYTES = 1 << 18 };

typedef struct {
    const options *chosen;
    /* For each record: its name and a zero, its bases and a zero. */
    kstring_t records;
    char *rows;
    size_t rows_len;
    pthread_t thread;
    bool is_running;
} batch;

static batch ring[MAX_THREADS];
static size_t size, filling;

static record record_at(const char *entry) {
    const char *name = entry, *bases = name + strlen(name) + 1;
    return (record){name, bases, strlen(bases), false};
}

static char *entry_after(record source) { return (char *)source.bases + source.len + 1; }

static void *search(void *argument) {
    batch *work = argument;
    FILE *rows = open_memstream(&work->rows, &work->rows_len);
    if (!rows) fail("out of memory");
    writer to = new_writer(work->chosen, 1, rows);
    for (char *entry = work->records.s; entry < work->records.s + work->records.l; entry = entry_after(to.source)) {
        write_rows(&to, record_at(entry));
    }
    free_writer(&to);
    if (ferror(rows) || fclose(rows) != 0) fail("out of memory");
    return NULL;
}

static void start(batch *work) {
    work->is_running = pthread_create(&work->thread, NULL, search, work) == 0;
    if (!work->is_running) search(work);
}

static void finish(batch *work) {
    if (work->records.l == 0) return;
    if (work->is_running) pthread_join(work->thread, NULL);
    fwrite(work->rows, 1, work->rows_len, stdout);
    free(work->rows);
    ks_clear(&work->records);
}

static void hand_over(void) {
    start(&ring[filling]);
    filling = (filling + 1) % size;
    finish(&ring[filling]);
}

void add_to_batch(const options *chosen, record source) {
    batch *work = &ring[filling];
    size = chosen->threads < MAX_THREADS ? chosen->threads + 1 : MAX_THREADS, work->chosen = chosen;
    append(&work->records, source.name, strlen(source.name) + 1);
    append(&work->records, source.len ? source.bases : "", source.len);
    append(&work->records, "", 1);
    if (work->records.l >= BATCH_BYTES) hand_over();
}

void finish_batches(void) {
    if (ring[filling].records.l > 0) hand_over();
    for (size_t later = 1; later < size; later++) finish(&ring[(filling + later) % size]);
}
