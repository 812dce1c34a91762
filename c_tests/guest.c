/* The library's threads inside a host's process: cancellation, signals and limits on processors and memory.
 * It stands in for pthread_create to watch them, and for open to show a control group. */
#define _GNU_SOURCE
#include "check.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static opsq_sequence *sequence;
static opsq_query *query;
static uint64_t expected;

static int threads_started, threads_open_to_signals, threads_deaf_to_faults;
static void *(*worker)(void *);

static void *inspect_worker(void *argument) {
    sigset_t mask;
    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0);
    bool blocked = sigismember(&mask, SIGINT) && sigismember(&mask, SIGALRM) && sigismember(&mask, SIGRTMAX - 1);
    __atomic_fetch_add(&threads_open_to_signals, !blocked, __ATOMIC_RELAXED);
    __atomic_fetch_add(&threads_deaf_to_faults, sigismember(&mask, SIGSEGV), __ATOMIC_RELAXED);
    return worker(argument);
}

static int real_create(pthread_t *thread, void *(*start)(void *), void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    return real(thread, NULL, start, argument);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    CHECK(attributes == NULL);
    threads_started++;
    worker = start;
    return real_create(thread, inspect_worker, argument);
}

/* Paths and their contents in turn, then NULL. No other file exists. */
static const char *const *files = (const char *const[]){NULL};

int open(const char *path, int flags, ...) {
    int ends[2];
    (void)flags;
    pthread_testcancel();
    for (const char *const *file = files; *file; file += 2) {
        if (strcmp(path, *file) != 0) continue;
        CHECK(pipe(ends) == 0 && write(ends[1], file[1], strlen(file[1])) > 0 && close(ends[1]) == 0);
        return ends[0];
    }
    return errno = ENOENT, -1;
}

/* Whether a count with this many threads starts any. */
static bool starts_threads(size_t threads) {
    uint64_t found;
    threads_started = 0;
    OK(opsq_query_set_threads(query, threads));
    CHECK(opsq_count(sequence, query, &found) == OPSQ_OK && found == expected);
    return threads_started > 0;
}

static int count_at_a_cancellation_point(const opsq_square *squares, size_t count, void *total) {
    (void)squares;
    pthread_testcancel();
    *(uint64_t *)total += count;
    return 0;
}

static void *search_while_cancelled(void *finished) {
    uint64_t listed = 0;
    CHECK(pthread_cancel(pthread_self()) == 0);
    starts_threads(0);
    /* Only a join that has to wait is sure to act on the request. */
    for (int round = 0; round < 10; round++) CHECK(starts_threads(4));
    OK(opsq_find(sequence, query, count_at_a_cancellation_point, &listed));
    *(bool *)finished = listed == expected;
    pthread_testcancel();
    return NULL;
}

static void a_cancelled_thread_ends_outside_the_library(void) {
    pthread_t thread;
    bool finished = false;
    void *result;
    CHECK(real_create(&thread, search_while_cancelled, &finished) == 0);
    CHECK(pthread_join(thread, &result) == 0 && result == PTHREAD_CANCELED && finished);
}

static void workers_take_no_signals(void) {
    sigset_t mask;
    CHECK(starts_threads(3) && threads_open_to_signals == 0 && threads_deaf_to_faults == 0);
    CHECK(pthread_sigmask(SIG_BLOCK, NULL, &mask) == 0 && !sigismember(&mask, SIGINT));
}

static void a_quota_limits_the_threads(void) {
    cpu_set_t allowed;
    CHECK(sched_getaffinity(0, sizeof allowed, &allowed) == 0);
    bool several = CPU_COUNT(&allowed) > 1;
    files = (const char *const[]){"/proc/self/cgroup", "0::/a/b\n", "/sys/fs/cgroup/a/b/cpu.max", "max 100000\n",
                                  "/sys/fs/cgroup/a/cpu.max", "200000 100000\n", NULL};
    CHECK(starts_threads(0) == several);
    files = (const char *const[]){"/proc/self/cgroup", "0::/a/b\n", "/sys/fs/cgroup/a/b/cpu.max", "400000 100000\n",
                                  "/sys/fs/cgroup/a/cpu.max", "150000 100000\n", NULL};
    CHECK(!starts_threads(0) && starts_threads(2));
    files = (const char *const[]){"/proc/self/cgroup", "0::/\n", "/sys/fs/cgroup/cpu.max", "5000 100000\n", NULL};
    CHECK(!starts_threads(0));
    files = (const char *const[]){"/proc/self/cgroup", "5:cpuset:/x\n4:cpu,cpuacct:/docker/1\n",
                                  "/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000\n",
                                  "/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n", NULL};
    CHECK(!starts_threads(0));
    files = (const char *const[]){"/proc/self/cgroup", "4:cpu:/\n", "/sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",
                                  "/sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n", NULL};
    CHECK(starts_threads(0) == several);
    static const char *const none[] = {NULL};
    files = none;
}

static void limits_on_memory_are_read_whatever_the_files_hold(void) {
    static char status[9000] = "Name:\tcut inside \xe2\x82\nGroups:\t";
    struct rlimit original, cap;
    memset(status + strlen(status), '7', 8000);
    strcat(status, "\nVmSize:\t    1024 kB\nVmData:\t 8 kB\n");
    files = (const char *const[]){"/proc/self/status", status, NULL};
    CHECK(getrlimit(RLIMIT_AS, &original) == 0);
    cap = original, cap.rlim_cur = (rlim_t)1 << 40;
    CHECK(setrlimit(RLIMIT_AS, &cap) == 0 && opsq_available_memory() == cap.rlim_cur - (1 << 20));
    CHECK(setrlimit(RLIMIT_AS, &original) == 0);

    files = (const char *const[]){"/proc/self/cgroup", "0::/caf\xe9\n", "/sys/fs/cgroup/caf\xe9/memory.max", "1000\n",
                                  "/sys/fs/cgroup/caf\xe9/memory.stat", "anon 100\nfile 700\nshmem 200\nshmem_thp 9\n", NULL};
    CHECK(opsq_available_memory() == 700);
    files = (const char *const[]){"/proc/self/cgroup", "3:memory:/", "/sys/fs/cgroup/memory/memory.limit_in_bytes", "1000",
                                  "/sys/fs/cgroup/memory/memory.stat", "shmem 1\ntotal_rss 50\ntotal_shmem 200\n", NULL};
    CHECK(opsq_available_memory() == 750);
    static const char *const none[] = {NULL};
    files = none;
}

static void a_pinned_process_starts_no_thread(void) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    CHECK(sched_setaffinity(0, sizeof one, &one) == 0 && !starts_threads(0));
}

int main(void) {
    sequence = make_sequence(300000, 0);
    OK(opsq_count(sequence, NULL, &expected));
    OK(opsq_query_new(&query));
    a_cancelled_thread_ends_outside_the_library();
    workers_take_no_signals();
    a_quota_limits_the_threads();
    limits_on_memory_are_read_whatever_the_files_hold();
    a_pinned_process_starts_no_thread();
    opsq_query_free(query);
    opsq_sequence_free(sequence);
    return 0;
}
