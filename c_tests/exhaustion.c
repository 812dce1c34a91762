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

static opsq_status make_handles(uint64_t *sum) {
    opsq_status status = OPSQ_OK;
    opsq_sequence *dna = NULL;
    opsq_query *own_query = NULL;
    opsq_monitor *monitor = NULL;
    TRY(opsq_sequence_from_dna("GATTACA", 7, NULL, &dna));
    TRY(opsq_query_new(&own_query));
    TRY(opsq_monitor_new(&monitor));
    TRY(opsq_query_set_monitor(own_query, monitor));
    TRY(opsq_find(dna, own_query, digest, sum));
    opsq_sequence_free(dna);
    opsq_query_free(own_query);
    opsq_monitor_free(monitor);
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
    size_t first = 0, lens[4] = {0};
    opsq_status status = opsq_index_new(sequence, NULL, &index);
    TRY(opsq_index_find(index, sequence, NULL, &first, 1, &lens[0]));
    TRY(opsq_order_code(sequence, NULL, NULL, 0, &lens[1]));
    TRY(opsq_borders(sequence, NULL, NULL, 0, &lens[2]));
    TRY(opsq_periods(sequence, NULL, NULL, 0, &lens[3]));
    *sum = first + lens[0] + lens[1] + lens[2] + lens[3];
    opsq_index_free(index);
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
    job *const searches[] = {count, longest, spans, persistent_cursor};
    sequence = make_sequence(1500, 700);
    fail_each_allocation(make_handles);
    fail_each_allocation(index_and_tools);
    for (uint32_t engine = OPSQ_ENGINE_AUTO; engine <= OPSQ_ENGINE_PAPER; engine++) {
        for (uint32_t distinct = OPSQ_DISTINCT_NONE; distinct <= OPSQ_DISTINCT_SHAPES; distinct++) {
            OK(opsq_query_set_engine(query, engine));
            OK(opsq_query_set_distinct(query, distinct));
            for (size_t i = 0; i < COUNT(searches); i++) fail_each_allocation(searches[i]);
        }
    }
    opsq_sequence_free(sequence);
}

static void threads_that_fail(void) {
    uint64_t expected, found;
    sequence = make_sequence(270000, 700);
    OK(opsq_count(sequence, NULL, &expected));
    OK(opsq_query_set_threads(query, 4));
    fail_each_allocation(count);
    for (long allowed = 0; allowed < 4; allowed++) {
        threads_allowed = allowed, threads_refused = 0;
        CHECK(count(&found) == OPSQ_OK && found == expected && threads_refused > 0);
    }
    threads_allowed = -1;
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
    CHECK(setrlimit(RLIMIT_AS, &original) == 0);
    CHECK(failures > 0 && count(&expected) == OPSQ_OK && found == expected);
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
        threads_that_fail();
        every_engine_and_mode();
    }
    return 0;
}
