/* Running out of memory and of threads. It stands in for glibc's allocator to fail each of the
 * shared library's allocations in turn. */
#define _GNU_SOURCE
#include "check.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>

void *__libc_malloc(size_t), *__libc_realloc(void *, size_t), *__libc_memalign(size_t, size_t), __libc_free(void *);

#define ADD(counter, amount) __atomic_fetch_add(&(counter), amount, __ATOMIC_RELAXED)

static long live_blocks, until_failure = -1, threads_allowed = -1, threads_refused;

static bool must_fail(void) { return ADD(until_failure, -1) == 0; }

static void *counted(void *block) {
    ADD(live_blocks, block != NULL);
    return block;
}

void *malloc(size_t size) { return must_fail() ? NULL : counted(__libc_malloc(size)); }

void *calloc(size_t count, size_t size) {
    void *block = must_fail() ? NULL : counted(__libc_malloc(count * size));
    return block ? memset(block, 0, count * size) : (errno = ENOMEM, NULL);
}

void *realloc(void *block, size_t size) {
    return !block ? malloc(size) : must_fail() ? NULL : __libc_realloc(block, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = must_fail() ? NULL : counted(__libc_memalign(alignment, size));
    return *block ? 0 : ENOMEM;
}

void free(void *block) {
    ADD(live_blocks, -(block != NULL));
    __libc_free(block);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    static int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    if (!real) *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    if (threads_allowed == 0) return threads_refused++, EAGAIN;
    threads_allowed--;
    return real(thread, attributes, start, argument);
}

#define TRY(call) \
    if (status == OPSQ_OK) status = (call)

static opsq_sequence *sequence;
static opsq_query *query;

/* A job makes its own handles, frees them whatever happens, and sums up its results. */
typedef opsq_status job(uint64_t *sum);

static int go_on(double progress, void *unused) { return progress > 1 || unused; }

static opsq_status make_handles(uint64_t *sum) {
    opsq_status status = OPSQ_OK;
    opsq_sequence *dna = NULL;
    opsq_query *own_query = NULL;
    opsq_monitor *monitor = NULL, *polled = NULL;
    TRY(opsq_sequence_from_text("MKVLA", 5, &dna));
    opsq_sequence_free(dna), dna = NULL;
    TRY(opsq_sequence_from_dna("GATTACA", 7, NULL, &dna));
    TRY(opsq_query_copy(query, &own_query));
    opsq_query_free(own_query), own_query = NULL;
    TRY(opsq_query_new(&own_query));
    TRY(opsq_monitor_new(&monitor));
    TRY(opsq_monitor_with_poll(go_on, NULL, &polled));
    TRY(opsq_monitor_poll_this_thread(polled));
    TRY(opsq_query_set_monitor(own_query, monitor));
    TRY(opsq_find(dna, own_query, digest, sum));
    opsq_sequence_free(dna);
    opsq_query_free(own_query);
    opsq_monitor_free(monitor);
    opsq_monitor_free(polled);
    return status;
}

static opsq_status count(uint64_t *sum) { return opsq_count(sequence, query, sum); }

static opsq_status longest(uint64_t *sum) {
    opsq_square square;
    opsq_status status = opsq_longest(sequence, query, &square);
    digest(&square, 1, sum);
    return status;
}

static int digest_spans(const opsq_span *spans, size_t len, void *sum) {
    for (size_t i = 0; i < len; i++) *(uint64_t *)sum += spans[i].start * spans[i].arm * spans[i].count;
    return 0;
}

static opsq_status spans(uint64_t *sum) { return opsq_find_spans(sequence, query, digest_spans, sum); }

/* Reads on after a failure, so it must end with every square. */
static opsq_status persistent_cursor(uint64_t *sum) {
    opsq_cursor *cursor;
    opsq_square batch[300];
    size_t len = COUNT(batch);
    opsq_status status = opsq_cursor_new(sequence, query, &cursor);
    while (status == OPSQ_OK && len == COUNT(batch)) {
        status = opsq_cursor_next(cursor, batch, COUNT(batch), &len);
        if (status == OPSQ_ERROR_OUT_OF_MEMORY) OK(status = opsq_cursor_next(cursor, batch, COUNT(batch), &len));
        digest(batch, len, sum);
    }
    opsq_cursor_free(cursor);
    return status;
}

static opsq_status index_and_tools(uint64_t *sum) {
    opsq_index *index;
    size_t first = 0, lens[7] = {0};
    opsq_status status = opsq_index_new(sequence, NULL, &index);
    TRY(opsq_index_find(index, sequence, NULL, &first, 1, &lens[0]));
    TRY(opsq_order_code(sequence, NULL, NULL, 0, &lens[1]));
    TRY(opsq_borders(sequence, NULL, NULL, 0, &lens[2]));
    TRY(opsq_periods(sequence, NULL, NULL, 0, &lens[3]));
    TRY(opsq_match(sequence, sequence, NULL, NULL, 0, &lens[4]));
    TRY(opsq_index_motifs(index, 2, OPSQ_MOTIFS_MAXIMAL, NULL, NULL, 0, &lens[5]));
    TRY(opsq_index_motifs(index, 2, OPSQ_MOTIFS_CLOSED, NULL, NULL, 0, &lens[6]));
    for (size_t i = 0; i < COUNT(lens); i++) *sum += first + lens[i];
    opsq_index_free(index);
    return status;
}

static int digest_runs(const opsq_run *runs, size_t len, void *sum) {
    for (size_t i = 0; i < len; i++) *(uint64_t *)sum += (runs[i].start + 1) * runs[i].period * runs[i].length;
    return 0;
}

static opsq_status runs(uint64_t *sum) { return opsq_find_runs(sequence, query, digest_runs, sum); }

static int digest_repeats(const opsq_repeat *rows, size_t len, void *sum) {
    for (size_t i = 0; i < len; i++) *(uint64_t *)sum += (rows[i].start + 1) * rows[i].length + (uint64_t)rows[i].score;
    return 0;
}

static opsq_status repeats(uint64_t *sum) {
    opsq_status status = opsq_find_repeats(sequence, query, digest_repeats, sum);
    CHECK(status != OPSQ_OK || *sum > 0);
    return status;
}

static opsq_status series_repeats(uint64_t *sum) {
    const size_t offsets[] = {0, 100, 100, opsq_sequence_len(sequence)};
    opsq_collection *series = NULL;
    opsq_repeats *found = NULL;
    size_t len = 0;
    opsq_status status = opsq_collection_new(sequence, offsets, 3, &series);
    TRY(opsq_series_repeats_new(series, query, &found));
    TRY(opsq_repeats_bounds(found, 0, NULL, 0, &len));
    TRY(opsq_repeats_identities(found, 0, NULL, 0, &len));
    TRY(opsq_repeats_columns(found, 0, NULL, 0, &len));
    *sum += len;
    opsq_repeats_free(found);
    opsq_collection_free(series);
    return status;
}

static opsq_status count_by_arm(uint64_t *sum) {
    uint64_t counts[30] = {0};
    size_t len;
    opsq_status status = opsq_count_by_arm(sequence, query, counts, COUNT(counts), &len);
    *sum = len + counts[2] + counts[28];
    return status;
}

static opsq_status collection(uint64_t *sum) {
    const size_t offsets[] = {0, 500, opsq_sequence_len(sequence)};
    static opsq_series_square squares[2000];
    static opsq_series_run repeats[2000];
    opsq_collection *series;
    opsq_series_cursor *cursor = NULL;
    opsq_series_run_cursor *run_cursor = NULL;
    uint64_t counts[2] = {0};
    size_t lens[3];
    opsq_status status = opsq_collection_new(sequence, offsets, 2, &series);
    TRY(opsq_collection_counts(series, query, counts, 2, &lens[0]));
    TRY(opsq_series_cursor_new(series, query, &cursor));
    TRY(opsq_series_cursor_next(cursor, squares, COUNT(squares), &lens[1]));
    TRY(opsq_series_run_cursor_new(series, NULL, &run_cursor));
    TRY(opsq_series_run_cursor_next(run_cursor, repeats, COUNT(repeats), &lens[2]));
    if (status == OPSQ_OK) *sum = counts[0] + counts[1] + squares[lens[1] - 1].start + repeats[lens[2] - 1].start;
    opsq_series_run_cursor_free(run_cursor);
    opsq_series_cursor_free(cursor);
    opsq_collection_free(series);
    return status;
}

/* Once it is made, it must not call the allocator at all. */
static opsq_status stream(uint64_t *sum) {
    static int32_t *values;
    opsq_stream *live;
    opsq_square batch[300];
    if (!values) values = make_series(20000, 700);
    OK(opsq_query_set_arms(query, 1, 200));
    opsq_status status = opsq_stream_new(query, &live);
    long before = until_failure;
    for (size_t done = 0, len; status == OPSQ_OK && done < 20000;) {
        OK(opsq_stream_push_i32(live, values + done, 20000 - done, NULL, &len));
        for (done += len; len > 0; digest(batch, len, sum)) OK(opsq_stream_next(live, batch, COUNT(batch), &len));
    }
    CHECK(until_failure == before);
    OK(opsq_query_set_arms(query, 1, SIZE_MAX));
    opsq_stream_free(live);
    return status;
}

static void fail_each_allocation(job *run) {
    uint64_t expected = 0;
    long failures = 0;
    OK(run(&expected));
    /* The quick sweep thins out after the first few. */
    bool full = getenv("OPSQUARES_FULL_SWEEPS");
    for (long nth = 0;; nth += full ? 1 : 1 + nth / 8) {
        uint64_t sum = 0;
        long live_before = live_blocks;
        until_failure = nth;
        opsq_status status = run(&sum);
        bool reached = until_failure < 0;
        until_failure = -1;
        CHECK(live_blocks == live_before);
        CHECK(status == OPSQ_OK ? sum == expected : status == OPSQ_ERROR_OUT_OF_MEMORY && reached);
        failures += status != OPSQ_OK;
        if (!reached) break;
    }
    CHECK(failures > 0);
}

static void every_engine_and_mode(void) {
    job *const searches[] = {count, longest, spans, persistent_cursor, count_by_arm, collection};
    sequence = make_sequence(1500, 700);
    fail_each_allocation(make_handles);
    fail_each_allocation(index_and_tools);
    fail_each_allocation(stream);
    for (uint32_t engine = OPSQ_ENGINE_AUTO; engine <= OPSQ_ENGINE_PAPER; engine++) {
        for (uint32_t distinct = OPSQ_DISTINCT_NONE; distinct <= OPSQ_DISTINCT_SHAPES; distinct++) {
            OK(opsq_query_set_engine(query, engine));
            OK(opsq_query_set_distinct(query, distinct));
            for (size_t i = 0; i < COUNT(searches); i++) fail_each_allocation(searches[i]);
            if (distinct == OPSQ_DISTINCT_NONE) fail_each_allocation(runs);
        }
    }
    opsq_sequence_free(sequence);
}

/* Plateaus, slopes, a period with a flaw, a sine and a Fibonacci word each take paths of their own. */
static void repetitive_series(void) {
    job *const searches[] = {count, spans, persistent_cursor, count_by_arm, runs};
    static int32_t values[6000];
    double sine = 0, cosine = 1e6;
    for (int32_t i = 0; i < 1200; i++) {
        values[i] = i / (30 + i / 400) % 3;
        values[1200 + i] = i % 150;
        values[2400 + i] = i == 700 ? 9 : i * i % 23;
        values[3600 + i] = (int32_t)(sine += (cosine -= sine / 5) / 5);
        values[4800 + i] = (int32_t)((i + 2) * 0.6180339887) - (int32_t)((i + 1) * 0.6180339887);
    }
    OK(opsq_sequence_from_i32(values, COUNT(values), NULL, &sequence));
    OK(opsq_query_set_kinds(query, OPSQ_KIND_ORDER | OPSQ_KIND_EXACT));
    for (size_t i = 0; i < COUNT(searches); i++) fail_each_allocation(searches[i]);
    for (uint32_t distinct = OPSQ_DISTINCT_WORDS; distinct <= OPSQ_DISTINCT_SHAPES; distinct++) {
        OK(opsq_query_set_distinct(query, distinct));
        fail_each_allocation(count);
    }
    OK(opsq_query_set_distinct(query, OPSQ_DISTINCT_NONE));
    opsq_sequence_free(sequence);
    sequence = make_seasons(1500);
    for (uint32_t kind = OPSQ_KIND_EXACT; kind >= OPSQ_KIND_ORDER; kind--) {
        OK(opsq_query_set_kinds(query, kind));
        fail_each_allocation(repeats);
        fail_each_allocation(series_repeats);
    }
    opsq_sequence_free(sequence);
}

static opsq_status list(uint64_t *sum) { return opsq_find(sequence, query, digest, sum); }

static opsq_status copy_and_count(uint64_t *sum) {
    static uint16_t values[270000];
    opsq_sequence *copy;
    for (size_t i = 0; i < COUNT(values); i++) values[i] = (uint16_t)(i * i % 1000003);
    opsq_status status = opsq_sequence_new(values, OPSQ_TYPE_U16, COUNT(values), NULL, query, &copy);
    TRY(opsq_count(copy, NULL, sum));
    opsq_sequence_free(copy);
    return status;
}

static void threads_that_fail(void) {
    uint64_t expected, found;
    sequence = make_sequence(270000, 700);
    OK(opsq_count(sequence, NULL, &expected));
    OK(opsq_query_set_threads(query, 4));
    fail_each_allocation(count);
    fail_each_allocation(list);
    fail_each_allocation(copy_and_count);
    for (long allowed = 0; allowed < 4; allowed++) {
        threads_allowed = allowed, threads_refused = 0;
        CHECK(count(&found) == OPSQ_OK && found == expected && threads_refused > 0);
    }
    threads_allowed = -1;
    opsq_sequence_free(sequence);

    /* Two tiles and two threads, with a repeat that crosses from one tile to the next. */
    static uint8_t quiet[36000];
    for (size_t i = 31000; i < 35000; i++) quiet[i] = (uint8_t)(i * i % 7);
    static uint8_t gaps[COUNT(quiet)];
    memset(gaps, 1, 31000);
    OK(opsq_sequence_from_u8(quiet, COUNT(quiet), gaps, &sequence));
    OK(opsq_query_set_arms(query, 7, 7));
    for (uint32_t kind = OPSQ_KIND_EXACT; kind >= OPSQ_KIND_ORDER; kind--) {
        OK(opsq_query_set_kinds(query, kind));
        fail_each_allocation(repeats);
    }
    opsq_sequence_free(sequence);
}

/* Lifts a cap on the address space step by step, until the search fits. */
static void under_an_address_space_cap(uint32_t engine) {
    struct rlimit original, cap;
    uint64_t expected, found;
    long pages, failures = 0;
    FILE *usage = fopen("/proc/self/statm", "r");
    CHECK(usage && fscanf(usage, "%ld", &pages) == 1 && getrlimit(RLIMIT_AS, &original) == 0);
    fclose(usage);
    OK(opsq_query_set_engine(query, engine));
    cap = original;
    for (cap.rlim_cur = (rlim_t)pages * 4096 + (1 << 20);; cap.rlim_cur += 8 << 20, failures++) {
        CHECK(setrlimit(RLIMIT_AS, &cap) == 0);
        opsq_status status = count(&found);
        if (status == OPSQ_OK) break;
        CHECK(status == OPSQ_ERROR_OUT_OF_MEMORY);
    }
    CHECK(opsq_available_memory() < cap.rlim_cur && setrlimit(RLIMIT_AS, &original) == 0);
    CHECK(opsq_available_memory() > cap.rlim_cur);
    CHECK(failures > 0 && count(&expected) == OPSQ_OK && found == expected);
}

/* A season that drifts, wavers at one phase and slips half way: far planes, seams, a survey and a hinge. */
static void seasons(void) {
    static int32_t values[3000];
    for (int32_t wavers = 0; wavers < 2; wavers++) {
        for (int32_t i = 0; i < (int32_t)COUNT(values); i++) {
            int32_t turn = i + (i >= 1500), phase = turn % 20;
            int32_t drift = wavers ? phase == 3 && turn / 20 * (turn / 20) % 7 < 2 : turn / 20;
            values[i] = 1000 * (phase * 7 % 20) + drift;
        }
        OK(opsq_sequence_from_i32(values, COUNT(values), NULL, &sequence));
        fail_each_allocation(count);
        opsq_sequence_free(sequence);
    }
}

int main(int argc, char **argv) {
    OK(opsq_query_new(&query));
    if (argc == 2) {
        /* A fresh process for each engine: memory that the allocator has kept is outside the cap. */
        sequence = make_sequence(600000, 0);
        OK(opsq_query_set_distinct(query, OPSQ_DISTINCT_WORDS));
        OK(opsq_query_set_threads(query, 2));
        under_an_address_space_cap((uint32_t)atoi(argv[1]));
    } else {
        repetitive_series();
        seasons();
        threads_that_fail();
        every_engine_and_mode();
    }
    return 0;
}
