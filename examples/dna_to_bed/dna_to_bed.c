/* Writes the repeats of each record of a FASTA or FASTQ file as BED. */
#include "records.h"

#include <ctype.h>
#include <opsquares.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char usage[] = "usage: dna_to_bed --runs [OPTIONS] FILE\n"
                            "       dna_to_bed FILE [MIN_ARM]\n";
static const char help[] =
    "\nReads FASTA or FASTQ, gzipped or not, and writes BED (0-based, half-open). Case does not\n"
    "matter, and no repeat covers an N, another ambiguous letter, or one of - . * X.\n\n"
    "With --runs a row is one repeat: record, start, end, KIND:PERIOD, copies, unit.\n"
    "  --kind KIND      exact (default): the copies are equal; order: they rank alike; or both\n"
    "  --min-copies N   at least N whole copies (default 3)\n"
    "  --min-length N   at least N bases (default 12)\n"
    "  --min-period N   a unit of at least N bases (default 1)\n"
    "  --max-period N   a unit of at most N bases (default: no limit)\n\n"
    "Without it a row is one span of squares: record, start, end, KIND:ARM. Every window of\n"
    "2 * ARM bases in that range is a square. MIN_ARM is 8 by default.\n";

typedef struct {
    const char *path;
    bool runs;
    uint32_t kinds;
    size_t min_arm, max_arm, min_copies, min_length;
} options;

static void refuse(const char *problem, const char *argument) {
    fprintf(stderr, "dna_to_bed: %s%s\n%s", problem, argument, usage);
    exit(2);
}

static size_t number(const char *text) {
    if (!*text || text[strspn(text, "0123456789")]) refuse("not a whole number: ", text);
    unsigned long long value = strtoull(text, NULL, 10);
    return value > SIZE_MAX ? SIZE_MAX : (size_t)value;
}

static bool is_named(const char *argument, const char *name) {
    return strcspn(argument, "=") == strlen(name) && strncmp(argument, name, strlen(name)) == 0;
}

static void set_option(options *chosen, const char *option, const char *value) {
    static const char *const names[] = {"--min-copies", "--min-length", "--min-period", "--max-period", "--kind"};
    static const char *const kinds[] = {"order", "exact", "both"};
    size_t *const numbers[] = {&chosen->min_copies, &chosen->min_length, &chosen->min_arm, &chosen->max_arm};
    size_t which = 0;
    while (which < 5 && !is_named(option, names[which])) which++;
    if (which == 5) refuse("no such option: ", option);
    if (!value) refuse("a value is missing after ", option);
    if (which < 4) {
        *numbers[which] = number(value);
        return;
    }
    for (chosen->kinds = 1; strcmp(value, kinds[chosen->kinds - 1]) != 0;) {
        if (++chosen->kinds > 3) refuse("--kind takes exact, order or both, not ", value);
    }
}

static options read_options(char **arguments) {
    options chosen = {NULL, false, OPSQ_KIND_EXACT, 1, SIZE_MAX, 3, 12};
    const char *min_arm = NULL, *run_option = NULL;
    for (const char *argument; (argument = *arguments++);) {
        if (strcmp(argument, "--help") == 0) {
            printf("%s%s", usage, help);
            exit(0);
        } else if (strcmp(argument, "--runs") == 0) {
            chosen.runs = true;
        } else if (strncmp(argument, "--", 2) == 0) {
            const char *joined = strchr(argument, '=');
            set_option(&chosen, run_option = argument, joined ? joined + 1 : *arguments++);
        } else if (min_arm) {
            refuse("one argument too many: ", argument);
        } else {
            *(chosen.path ? &min_arm : &chosen.path) = argument;
        }
    }
    if (!chosen.path) refuse("no file", "");
    if (chosen.runs && min_arm) refuse("--runs takes --min-period, not a MIN_ARM: ", min_arm);
    if (!chosen.runs && run_option) refuse("--runs is needed for ", run_option);
    if (chosen.max_arm == 0 || chosen.max_arm < chosen.min_arm) refuse("--max-period is below the least period", "");
    if (!chosen.runs) {
        chosen.min_arm = number(min_arm ? min_arm : "8");
        chosen.kinds = OPSQ_KIND_ORDER | OPSQ_KIND_EXACT;
    }
    return chosen;
}

static void check(opsq_status status) {
    if (status != OPSQ_OK) fail("%s", opsq_status_message(status));
}

/* BED readers pass over a line that begins so, as a comment or a header. */
static bool would_be_skipped(const char *name) {
    static const char *const starts[] = {"#", "!", "track", "browser", "visibility"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        if (strncasecmp(name, starts[i], strlen(starts[i])) == 0) return true;
    }
    return strcasecmp(name, "chrom") == 0;
}

typedef struct {
    record source;
    bool is_renamed, has_rows;
} output;

static void begin_row(output *to, size_t start, size_t end, uint32_t kind, size_t unit) {
    const char *name = to->source.name;
    if (to->is_renamed && !to->has_rows) {
        fprintf(stderr, "dna_to_bed: BED readers would skip the rows of %s, so they say %%%02X%s\n", name, name[0], name + 1);
    }
    if (to->is_renamed) printf("%%%02X", *name++);
    printf("%s\t%zu\t%zu\t%s:%zu", name, start, end, kind == OPSQ_KIND_EXACT ? "exact" : "order", unit);
    to->has_rows = true;
}

static int write_spans(const opsq_span *spans, size_t count, void *to) {
    for (const opsq_span *span = spans; span < spans + count; span++) {
        begin_row(to, span->start, span->start + span->count - 1 + 2 * span->arm, span->kind, span->arm);
        putchar('\n');
    }
    return ferror(stdout);
}

static int write_runs(const opsq_run *runs, size_t count, void *to) {
    for (const opsq_run *run = runs; run < runs + count; run++) {
        begin_row(to, run->start, run->start + run->length, run->kind, run->period);
        printf("\t%.1f\t", (double)run->length / (double)run->period);
        fwrite(((output *)to)->source.bases + run->start, 1, run->period, stdout);
        putchar('\n');
    }
    return ferror(stdout);
}

static opsq_sequence *sequence_of(record source) {
    opsq_sequence *sequence;
    size_t bad;
    opsq_status status = opsq_sequence_from_dna(source.bases, source.len, &bad, &sequence);
    if (status == OPSQ_ERROR_INVALID_DNA) {
        unsigned char byte = (unsigned char)source.bases[bad];
        fail("record %s: base %zu is '%c' (0x%02x), not an IUPAC nucleotide letter", source.name, bad + 1,
             isprint(byte) ? byte : '?', byte);
    }
    check(status);
    return sequence;
}

int main(int argc, char **argv) {
    options chosen = read_options(argv + (argc > 0));
    open_records(chosen.path);

    opsq_query *query;
    check(opsq_query_new(&query));
    check(opsq_query_set_arms(query, chosen.min_arm, chosen.max_arm));
    check(opsq_query_set_kinds(query, chosen.kinds));
    check(opsq_query_set_min_copies(query, chosen.min_copies));
    check(opsq_query_set_min_length(query, chosen.min_length));

    for (record source; !ferror(stdout) && next_record(&source);) {
        output to = {source, would_be_skipped(source.name), false};
        opsq_sequence *sequence = sequence_of(source);
        check(chosen.runs ? opsq_find_runs(sequence, query, write_runs, &to)
                          : opsq_find_spans(sequence, query, write_spans, &to));
        opsq_sequence_free(sequence);
    }
    opsq_query_free(query);
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the output");
    return 0;
}
