/* Writes the squares of each record of a FASTA or FASTQ file, gzipped or not, as BED.
 *
 *     dna_to_bed FILE [MIN_ARM]
 *
 * A line is one span: record, start, end (0-based, half-open), and "exact:ARM" for a tandem repeat
 * or "order:ARM". Every window of 2 * ARM bases in that range is a square. Soft-masked bases count
 * like any other, and no square covers an N. MIN_ARM is 8 by default. */
#include <ctype.h>
#include <errno.h>
#include <htslib/bgzf.h>
#include <htslib/kstring.h>
#include <opsquares.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *path;
static BGZF *file;
static kstring_t line, name, bases;
static size_t line_number;

static void fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "dna_to_bed: %s: ", path);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

static void check(opsq_status status) {
    if (status != OPSQ_OK) fail("%s", opsq_status_message(status));
}

static void append(kstring_t *to, const char *text, size_t len) {
    if (kputsn(text, len, to) < 0) fail("out of memory");
}

/* Moves to the next line that is not blank, and trims its end. Says whether there is one. */
static bool next_line(void) {
    do {
        int read = bgzf_getline(file, '\n', &line);
        if (read < -1 || file->errcode) fail("the file is truncated or corrupt");
        if (read == -1) return false;
        if (++line_number == 1 && strncmp(line.s, "\xef\xbb\xbf", 3) == 0) memmove(line.s, line.s + 3, (line.l -= 3) + 1);
        while (line.l > 0 && isspace((unsigned char)line.s[line.l - 1])) line.s[--line.l] = 0;
    } while (line.l == 0);
    return true;
}

/* Reads the record whose header is the current line. Says whether another line follows it. */
static bool read_record(void) {
    bool is_fastq = line.s[0] == '@', more;
    if (memchr(line.s, 0, line.l)) fail("the file is binary or UTF-16; save it as plain text");
    if (!is_fastq && line.s[0] != '>') fail("line %zu is no FASTA or FASTQ header", line_number);
    if (memchr(line.s, '\r', line.l)) fail("line %zu ends in a bare carriage return", line_number);
    const char *word = line.s + 1 + strspn(line.s + 1, " \t");
    if (!*word) fail("the record on line %zu has no name", line_number);
    append(ks_clear(&name), word, strcspn(word, " \t"));

    ks_clear(&bases);
    while ((more = next_line()) && line.s[0] != (is_fastq ? '+' : '>')) append(&bases, line.s, line.l);
    if (!is_fastq) return more;
    size_t qualities = 0;
    while (more && qualities < bases.l && (more = next_line())) qualities += line.l;
    if (!more || qualities != bases.l) fail("record %s does not have one quality for each base", name.s);
    return next_line();
}

static int write_bed(const opsq_span *spans, size_t count, void *record) {
    for (const opsq_span *span = spans; span < spans + count; span++) {
        size_t end = span->start + span->count - 1 + 2 * span->arm;
        const char *kind = span->kind == OPSQ_KIND_EXACT ? "exact" : "order";
        printf("%s\t%zu\t%zu\t%s:%zu\n", (const char *)record, span->start, end, kind, span->arm);
    }
    return ferror(stdout);
}

int main(int argc, char **argv) {
    const char *min_arm = argc == 3 ? argv[2] : "8";
    if (argc < 2 || argc > 3 || !*min_arm || min_arm[strspn(min_arm, "0123456789")]) {
        fputs("usage: dna_to_bed FILE [MIN_ARM]\n", stderr);
        return 2;
    }
    path = argv[1];
    file = bgzf_open(path, "r");
    if (!file) fail("%s", errno ? strerror(errno) : "cannot be opened");
    if (bgzf_compression(file) == 2 && bgzf_check_EOF(file) == 0) fail("the file is truncated");

    opsq_query *query;
    check(opsq_query_new(&query));
    check(opsq_query_set_arms(query, strtoull(min_arm, NULL, 10), SIZE_MAX));
    check(opsq_query_set_kinds(query, OPSQ_KIND_ORDER | OPSQ_KIND_EXACT));

    if (!next_line()) fail("the file has no records");
    for (bool more = true; more && !ferror(stdout);) {
        opsq_sequence *sequence;
        size_t bad;
        more = read_record();
        opsq_status status = opsq_sequence_from_dna(bases.s, bases.l, &bad, &sequence);
        if (status == OPSQ_ERROR_INVALID_DNA) {
            unsigned char byte = (unsigned char)bases.s[bad];
            fail("record %s: base %zu is '%c' (0x%02x), not an IUPAC nucleotide letter", name.s, bad + 1, isprint(byte) ? byte : '?', byte);
        }
        check(status);
        check(opsq_find_spans(sequence, query, write_bed, name.s));
        opsq_sequence_free(sequence);
    }
    opsq_query_free(query);
    if (bgzf_close(file) != 0) fail("the file is truncated or corrupt");
    if (fflush(stdout) != 0 || ferror(stdout)) fail("cannot write the output");
    return 0;
}
