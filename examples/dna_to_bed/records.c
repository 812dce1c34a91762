#include "records.h"

#include <ctype.h>
#include <errno.h>
#include <htslib/bgzf.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *path;
static BGZF *file;
static kstring_t line, name, bases;
static size_t line_number;

void fail(const char *format, ...) {
    /* Only one thread may exit. */
    static pthread_mutex_t ending = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&ending);
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "dna_to_bed: %s: ", path);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

void append(kstring_t *to, const char *text, size_t len) {
    if (kputsn(text, len, to) < 0) fail("out of memory");
}

/* Says whether there was one. htslib's own reader of lines stops at 2^31 bytes. */
static bool read_line(void) {
    static char buffer[1 << 16], *next = buffer, *end = buffer;
    for (ks_clear(&line);; next = buffer) {
        char *found = memchr(next, '\n', (size_t)(end - next));
        append(&line, next, (size_t)((found ? found : end) - next));
        next = found ? found + 1 : end;
        if (found) return true;
        ssize_t read = bgzf_read(file, buffer, sizeof buffer);
        if (read < 0 || file->errcode) fail("the file is truncated or corrupt");
        /* BGZF ends with an empty block. In a pipe that cannot be looked for beforehand. */
        if (read == 0 && bgzf_compression(file) == 2 && !file->last_block_eof) fail("the file is truncated");
        if (read == 0) return line.l > 0;
        end = buffer + read;
    }
}

/* Moves to the next line that is not blank, and trims its end. Says whether there is one. */
static bool next_line(void) {
    do {
        if (!read_line()) return false;
        if (++line_number == 1 && strncmp(line.s, "\xef\xbb\xbf", 3) == 0) memmove(line.s, line.s + 3, (line.l -= 3) + 1);
        while (line.l > 0 && isspace((unsigned char)line.s[line.l - 1])) line.s[--line.l] = 0;
    } while (line.l == 0);
    return true;
}

/* Returns the length of the line that is left. */
static size_t drop_blanks(void) {
    size_t kept = 0;
    for (size_t i = 0; i < line.l; i++) {
        line.s[kept] = line.s[i];
        kept += line.s[i] != ' ' && line.s[i] != '\t';
    }
    return line.l = kept;
}

static void append_bases(void) {
    size_t len = drop_blanks();
    for (char *base = line.s; base < line.s + len; base++) {
        char upper = *base >= 'a' && *base <= 'z' ? (char)(*base - 'a' + 'A') : *base;
        *base = upper == '-' || upper == '.' || upper == '*' || upper == 'X' ? 'N' : upper;
    }
    if (bases.l > 0) {
        append(&bases, line.s, len);
    } else {
        /* A chromosome on one line is not held twice. */
        kstring_t spare = bases;
        bases = line, line = spare;
    }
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
    while ((more = next_line()) && line.s[0] != (is_fastq ? '+' : '>')) append_bases();
    if (!is_fastq) return more;
    size_t qualities = 0;
    while (more && qualities < bases.l && (more = next_line())) qualities += drop_blanks();
    if (!more || qualities != bases.l) fail("record %s does not have one quality for each base", name.s);
    return next_line();
}

void open_records(const char *name_of_file) {
    file = bgzf_open(path = name_of_file, "r");
    if (!file) fail("%s", errno ? strerror(errno) : "cannot be opened");
    if (bgzf_compression(file) == 2 && bgzf_check_EOF(file) == 0) fail("the file is truncated");
    if (!next_line()) fail("the file has no records");
}

bool next_record(record *out) {
    if (!file) return false;
    bool is_read = line.s[0] == '@';
    if (!read_record()) {
        if (bgzf_close(file) != 0) fail("the file is truncated or corrupt");
        file = NULL;
    }
    *out = (record){name.s, bases.s, bases.l, is_read};
    return true;
}
