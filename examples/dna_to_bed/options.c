#include "options.h"

#include <opsquares.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char usage[] = "usage: dna_to_bed --repeats [OPTIONS] FILE\n"
                            "       dna_to_bed --runs [--bed6] [OPTIONS] FILE\n"
                            "       dna_to_bed FILE [MIN_ARM]\n";
static const char help[] =
    "\nReads FASTA or FASTQ, gzipped or not, and writes BED (0-based, half-open). Case does not\n"
    "matter. N, the other ambiguous letters and - . * X are gaps, which only a repeat can cover.\n\n"
    "With --repeats a row is one tandem repeat, which may have substitutions, insertions and deletions:\n"
    "record, start, end, KIND:PERIOD, score (its bits, up to 1000), strand (.), period, copies, identity,\n"
    "consensus unit, canonical unit. For long reads add --max-period 2000. --approx means the same.\n\n"
    "With --runs it is one flawless stretch: record, start, end, KIND:PERIOD, copies, unit.\n"
    "--bed6 gives those in the columns of --repeats, with a score of 1000.\n\n"
    "                                                              --repeats  --runs\n"
    "  --kind KIND      exact: the copies are equal; order: they   exact      exact\n"
    "                   rank alike; or with --runs, both\n"
    "  --min-copies N   at least N whole copies                    1.8        3\n"
    "  --min-length N   at least N bases                           any        12\n"
    "  --min-period N   a unit of at least N bases                 1          1\n"
    "  --max-period N   a unit of at most N bases                  500        any\n"
    "  --min-score X    at least X bits, from 10 on                22\n\n"
    "With neither, a row is one span of squares: record, start, end, KIND:ARM. Every window of\n"
    "2 * ARM bases in that range is a square. MIN_ARM is 8 by default.\n\n"
    "--header names the columns in a comment line.\n"
    "--threads N searches on N threads, or with 0 on every processor. The rows stay the same.\n";

/* The options that take a value. */
enum { MIN_COPIES, MIN_LENGTH, MIN_PERIOD, MAX_PERIOD, KIND, MIN_SCORE, THREADS, SETTINGS };
static const char *const names[SETTINGS] = {"--min-copies", "--min-length", "--min-period", "--max-period",
                                            "--kind",       "--min-score",  "--threads"};

static void refuse(const char *problem, const char *argument) {
    fprintf(stderr, "dna_to_bed: %s%s\n%s", problem, argument, usage);
    exit(2);
}

static size_t number(const char *text, size_t otherwise) {
    if (!text) return otherwise;
    if (!*text || text[strspn(text, "0123456789")]) refuse("not a whole number: ", text);
    unsigned long long value = strtoull(text, NULL, 10);
    return value >= SIZE_MAX ? SIZE_MAX - 1 : (size_t)value;
}

static double bits(const char *text) {
    char *end;
    double value = strtod(text, &end);
    if (*end || !(value >= 10 && value < 1e300)) refuse("--min-score takes a number from 10 on, not ", text);
    return value;
}

static uint32_t kinds(const char *text) {
    static const char *const words[] = {"order", "exact", "both"};
    uint32_t found = 1;
    while (strcmp(text, words[found - 1]) != 0) {
        if (++found > 3) refuse("--kind takes exact, order or both, not ", text);
    }
    return found;
}

static size_t setting_named(const char *argument) {
    size_t which = 0, len = strcspn(argument, "=");
    while (strlen(names[which]) != len || strncmp(argument, names[which], len) != 0) {
        if (++which == SETTINGS) refuse("no such option: ", argument);
    }
    return which;
}

static void apply(options *chosen, const char *const given[SETTINGS]) {
    bool is_repeats = chosen->job == REPEATS;
    if (given[MIN_SCORE] && !is_repeats) refuse("--repeats or --approx is needed for ", names[MIN_SCORE]);
    chosen->min_copies = number(given[MIN_COPIES], is_repeats ? 2 : 3);
    chosen->min_length = number(given[MIN_LENGTH], is_repeats ? 0 : 12);
    chosen->min_arm = number(given[MIN_PERIOD], 1);
    chosen->max_arm = number(given[MAX_PERIOD], is_repeats ? 500 : SIZE_MAX);
    chosen->kinds = kinds(given[KIND] ? given[KIND] : "exact");
    chosen->min_score = given[MIN_SCORE] ? bits(given[MIN_SCORE]) : 0;
    chosen->threads = number(given[THREADS], 1);
    if (chosen->threads == 0) {
        long processors = sysconf(_SC_NPROCESSORS_ONLN);
        chosen->threads = processors > 0 ? (size_t)processors : 1;
    }
    if (chosen->max_arm == 0 || chosen->max_arm < chosen->min_arm) {
        refuse("--max-period is below the least period", given[MAX_PERIOD] ? "" : "; it is 500 by default");
    }
    if (is_repeats && chosen->kinds == (OPSQ_KIND_ORDER | OPSQ_KIND_EXACT)) refuse("--repeats takes one kind, not ", "both");
    /* Copies of one base cannot rank alike, so this bound leaves nothing to find. */
    if (is_repeats && chosen->kinds == OPSQ_KIND_ORDER && chosen->max_arm == 1) chosen->max_arm = 2, chosen->min_length = SIZE_MAX;
    chosen->is_bed6 |= is_repeats;
}

options read_options(char **arguments) {
    options chosen = {.job = SPANS};
    const char *given[SETTINGS] = {NULL}, *min_arm = NULL, *for_runs = NULL;
    for (const char *argument; (argument = *arguments++);) {
        bool is_repeats = strcmp(argument, "--repeats") == 0 || strcmp(argument, "--approx") == 0;
        job named = is_repeats ? REPEATS : strcmp(argument, "--runs") == 0 ? RUNS : SPANS;
        if (strcmp(argument, "--help") == 0) {
            printf("%s%s", usage, help);
            exit(0);
        } else if (named != SPANS) {
            if (chosen.job != SPANS && chosen.job != named) refuse("choose one of --runs and --repeats", "");
            chosen.job = named;
        } else if (strcmp(argument, "--header") == 0) {
            chosen.has_header = true;
        } else if (strcmp(argument, "--bed6") == 0) {
            chosen.is_bed6 = true, for_runs = argument;
        } else if (strncmp(argument, "--", 2) == 0) {
            const char *joined = strchr(argument, '='), **value = &given[setting_named(argument)];
            if (value != &given[THREADS]) for_runs = argument;
            if (!(*value = joined ? joined + 1 : *arguments++)) refuse("a value is missing after ", argument);
        } else if (min_arm) {
            refuse("one argument too many: ", argument);
        } else {
            *(chosen.path ? &min_arm : &chosen.path) = argument;
        }
    }
    if (!chosen.path) refuse("no file", "");
    if (chosen.job != SPANS && min_arm) refuse("runs take --min-period, not a MIN_ARM: ", min_arm);
    if (chosen.job == SPANS && for_runs) refuse("--repeats or --runs is needed for ", for_runs);
    apply(&chosen, given);
    if (chosen.job == SPANS) {
        chosen.min_arm = number(min_arm, 8);
        chosen.kinds = OPSQ_KIND_ORDER | OPSQ_KIND_EXACT;
    }
    return chosen;
}
