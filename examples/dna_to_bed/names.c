#include "names.h"

#include <ctype.h>
#include <htslib/khash.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

KHASH_DECLARE(names, const char *, char)
__KHASH_IMPL(names, , const char *, char, 0, kh_str_hash_func, kh_str_hash_equal)

/* BED readers pass over a line that begins so, as a comment or a header. */
static bool would_be_skipped(const char *name) {
    static const char *const starts[] = {"#", "!", "track", "browser", "visibility"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++) {
        if (strncasecmp(name, starts[i], strlen(starts[i])) == 0) return true;
    }
    return strcasecmp(name, "chrom") == 0;
}

/* Those from 0x80 to 0x9f take two bytes in UTF-8. */
static bool is_control(const unsigned char *letter) { return iscntrl(*letter) || (*letter == 0xc2 && letter[1] >> 5 == 4); }

static void refuse_controls(const char *name) {
    const unsigned char *letter = (const unsigned char *)name;
    while (*letter && !is_control(letter)) letter++;
    if (!*letter) return;
    kstring_t shown = KS_INITIALIZE;
    for (letter = (const unsigned char *)name; *letter; letter++) ksprintf(&shown, isprint(*letter) ? "%c" : "\\x%02x", *letter);
    fail("the name %s has a control character, which BED cannot hold; rename the record", ks_c_str(&shown));
}

void check_name(record source) {
    static khash_t(names) *seen;
    refuse_controls(source.name);
    if (would_be_skipped(source.name)) fail("BED readers would skip the rows of %s as a comment or a header; rename the record", source.name);
    /* Mates share a name, and there may be billions of reads. */
    if (source.is_read) return;
    char *kept = strdup(source.name);
    int is_new = -1;
    if (kept && (seen || (seen = kh_init(names)))) kh_put(names, seen, kept, &is_new);
    if (is_new < 0) fail("out of memory");
    if (!is_new) fail("two records have the name %s, which ends at its first blank; rename one", kept);
}
