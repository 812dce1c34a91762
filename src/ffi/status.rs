//! Statuses and their messages.

use std::ffi::c_char;

/// The outcome of a call: OPSQ_OK or an OPSQ_ERROR_*. Later versions may add errors.
pub type opsq_status = i32;

/// Success.
pub const OPSQ_OK: opsq_status = 0;
/// An allocation failed. Nothing leaked, and every handle is still usable.
pub const OPSQ_ERROR_OUT_OF_MEMORY: opsq_status = 1;
/// The call's monitor was cancelled.
pub const OPSQ_ERROR_CANCELLED: opsq_status = 2;
/// A bug in the library. Free the cursor, if the call had one.
pub const OPSQ_ERROR_INTERNAL: opsq_status = 3;
/// `len` is above OPSQ_MAX_LEN.
pub const OPSQ_ERROR_TOO_LONG: opsq_status = 4;
/// The call needs a suffix tree of more than OPSQ_MAX_TREE_LEN values.
pub const OPSQ_ERROR_TREE_TOO_LONG: opsq_status = 5;
/// DNA text holds a byte that is no IUPAC nucleotide letter.
pub const OPSQ_ERROR_INVALID_DNA: opsq_status = 6;
/// The arm range holds no arm of 1 or more.
pub const OPSQ_ERROR_EMPTY_ARMS: opsq_status = 7;
/// `kinds` is 0 or has a bit that is no OPSQ_KIND_*.
pub const OPSQ_ERROR_UNKNOWN_KINDS: opsq_status = 8;
/// `distinct` is no OPSQ_DISTINCT_*.
pub const OPSQ_ERROR_UNKNOWN_DISTINCT: opsq_status = 9;
/// `engine` is no OPSQ_ENGINE_*.
pub const OPSQ_ERROR_UNKNOWN_ENGINE: opsq_status = 10;
/// A query has OPSQ_ENGINE_PAPER and OPSQ_KIND_EXACT.
pub const OPSQ_ERROR_PAPER_NEEDS_ORDER: opsq_status = 11;
/// A position or window lies outside the sequence.
pub const OPSQ_ERROR_OUT_OF_RANGE: opsq_status = 12;
/// A sequence, pattern or window whose shape is needed has a gap.
pub const OPSQ_ERROR_GAP: opsq_status = 13;
/// `pattern` has no values.
pub const OPSQ_ERROR_EMPTY_PATTERN: opsq_status = 14;
/// The pointer for the result is NULL.
pub const OPSQ_ERROR_NULL_OUT: opsq_status = 15;
/// `values` or `text` is NULL though `len` is not 0.
pub const OPSQ_ERROR_NULL_VALUES: opsq_status = 16;
/// `buffer` is NULL though `capacity` is not 0.
pub const OPSQ_ERROR_NULL_BUFFER: opsq_status = 17;
/// `callback` or `poll` is NULL.
pub const OPSQ_ERROR_NULL_CALLBACK: opsq_status = 18;
/// `sequence` is NULL.
pub const OPSQ_ERROR_NULL_SEQUENCE: opsq_status = 19;
/// `query` is NULL.
pub const OPSQ_ERROR_NULL_QUERY: opsq_status = 20;
/// `cursor` is NULL.
pub const OPSQ_ERROR_NULL_CURSOR: opsq_status = 21;
/// `index` is NULL.
pub const OPSQ_ERROR_NULL_INDEX: opsq_status = 22;
/// `pattern` is NULL.
pub const OPSQ_ERROR_NULL_PATTERN: opsq_status = 23;
/// Runs were asked for with a query that has OPSQ_DISTINCT_WORDS or OPSQ_DISTINCT_SHAPES.
pub const OPSQ_ERROR_DISTINCT_RUNS: opsq_status = 24;
/// A stream's query has no greatest arm, or one above OPSQ_MAX_STREAM_ARM.
pub const OPSQ_ERROR_STREAM_MAX_ARM: opsq_status = 25;
/// A stream's query has a distinct mode, or another engine than OPSQ_ENGINE_AUTO.
pub const OPSQ_ERROR_STREAM_QUERY: opsq_status = 26;
/// A stream was given values of another type than its first ones.
pub const OPSQ_ERROR_STREAM_TYPE: opsq_status = 27;
/// `stream` is NULL.
pub const OPSQ_ERROR_NULL_STREAM: opsq_status = 28;
/// `min_count` is below 2.
pub const OPSQ_ERROR_MIN_COUNT: opsq_status = 29;
/// `which` is no OPSQ_MOTIFS_*.
pub const OPSQ_ERROR_UNKNOWN_MOTIFS: opsq_status = 30;
/// `offsets` is NULL, or does not rise from 0 to the sequence's length.
pub const OPSQ_ERROR_OFFSETS: opsq_status = 31;
/// `collection` is NULL.
pub const OPSQ_ERROR_NULL_COLLECTION: opsq_status = 32;
/// `value_type` is no OPSQ_TYPE_*.
pub const OPSQ_ERROR_UNKNOWN_TYPE: opsq_status = 33;
/// The least score is below 10, or is not finite.
pub const OPSQ_ERROR_MIN_SCORE: opsq_status = 34;
/// A sequence's values were asked for as another type than it was made from.
pub const OPSQ_ERROR_VALUE_TYPE: opsq_status = 38;
/// Repeats were asked for with a query that has both kinds.
pub const OPSQ_ERROR_REPEAT_KINDS: opsq_status = 39;
/// Repeats were asked for with another engine than OPSQ_ENGINE_AUTO.
pub const OPSQ_ERROR_REPEAT_ENGINE: opsq_status = 40;
/// Repeats were asked for with OPSQ_DISTINCT_WORDS or OPSQ_DISTINCT_SHAPES.
pub const OPSQ_ERROR_REPEAT_DISTINCT: opsq_status = 41;
/// Repeats of ORDER were asked for with a greatest period of 1.
pub const OPSQ_ERROR_REPEAT_PERIODS: opsq_status = 42;
/// `repeats` is NULL.
pub const OPSQ_ERROR_NULL_REPEATS: opsq_status = 43;
/// `row` is not below the number of rows.
pub const OPSQ_ERROR_NO_SUCH_ROW: opsq_status = 44;
/// The runs would take quadratic time, as those of a season whose swing grows do. A query with any
/// greatest period is never refused.
pub const OPSQ_ERROR_TOO_MANY_RUNS: opsq_status = 45;

/// Describes any status in English. The string is static, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn opsq_status_message(status: opsq_status) -> *const c_char {
    let message = match status {
        OPSQ_OK => c"success",
        OPSQ_ERROR_OUT_OF_MEMORY => c"out of memory",
        OPSQ_ERROR_CANCELLED => c"cancelled through the monitor",
        OPSQ_ERROR_INTERNAL => c"internal error in opsquares; please report it",
        OPSQ_ERROR_TOO_LONG => c"`len` is above the limit of 4294967293 values",
        OPSQ_ERROR_TREE_TOO_LONG => c"the suffix tree would pass its limit of 2147483646 values",
        OPSQ_ERROR_INVALID_DNA => c"`text` holds a byte that is not an IUPAC nucleotide letter",
        OPSQ_ERROR_EMPTY_ARMS => c"the arm range is empty: its maximum is 0 or below its minimum",
        OPSQ_ERROR_UNKNOWN_KINDS => c"`kinds` is not OPSQ_KIND_ORDER, OPSQ_KIND_EXACT or both",
        OPSQ_ERROR_UNKNOWN_DISTINCT => c"`distinct` is not OPSQ_DISTINCT_NONE, _WORDS or _SHAPES",
        OPSQ_ERROR_UNKNOWN_ENGINE => c"`engine` is not OPSQ_ENGINE_AUTO, _TREE or _PAPER",
        OPSQ_ERROR_PAPER_NEEDS_ORDER => c"the paper's engine finds only squares of the kind ORDER",
        OPSQ_ERROR_OUT_OF_RANGE => c"a position or window lies outside the sequence",
        OPSQ_ERROR_GAP => c"the values hold a gap, which has no order",
        OPSQ_ERROR_EMPTY_PATTERN => c"`pattern` is empty",
        OPSQ_ERROR_NULL_OUT => c"the result pointer `out` is NULL",
        OPSQ_ERROR_NULL_VALUES => c"`values` or `text` is NULL but `len` is not 0",
        OPSQ_ERROR_NULL_BUFFER => c"`buffer` is NULL but `capacity` is not 0",
        OPSQ_ERROR_NULL_CALLBACK => c"`callback` is NULL",
        OPSQ_ERROR_NULL_SEQUENCE => c"`sequence` is NULL",
        OPSQ_ERROR_NULL_QUERY => c"`query` is NULL",
        OPSQ_ERROR_NULL_CURSOR => c"`cursor` is NULL",
        OPSQ_ERROR_NULL_INDEX => c"`index` is NULL",
        OPSQ_ERROR_NULL_PATTERN => c"`pattern` is NULL",
        OPSQ_ERROR_DISTINCT_RUNS => c"distinct modes apply to squares, not to runs",
        OPSQ_ERROR_STREAM_MAX_ARM => c"a stream needs a greatest arm, of at most 16384",
        OPSQ_ERROR_STREAM_QUERY => c"a stream has no distinct modes and no choice of engine",
        OPSQ_ERROR_STREAM_TYPE => c"a stream takes values of one type only, that of its first",
        OPSQ_ERROR_NULL_STREAM => c"`stream` is NULL",
        OPSQ_ERROR_MIN_COUNT => c"`min_count` must be at least 2",
        OPSQ_ERROR_UNKNOWN_MOTIFS => c"`which` is not OPSQ_MOTIFS_MAXIMAL or _CLOSED",
        OPSQ_ERROR_OFFSETS => {
            c"`offsets` must begin with 0, never fall, and end with the number of values"
        }
        OPSQ_ERROR_NULL_COLLECTION => c"`collection` is NULL",
        OPSQ_ERROR_UNKNOWN_TYPE => c"`value_type` is not one of OPSQ_TYPE_F64 to OPSQ_TYPE_U64",
        OPSQ_ERROR_MIN_SCORE => c"the least score must be finite, and 10 bits or more",
        OPSQ_ERROR_VALUE_TYPE => c"the sequence was made from values of another type",
        OPSQ_ERROR_REPEAT_KINDS => c"repeats are of one kind, ORDER or EXACT, not both",
        OPSQ_ERROR_REPEAT_ENGINE => c"repeats have no choice of engine",
        OPSQ_ERROR_REPEAT_DISTINCT => c"distinct modes apply to squares, not to repeats",
        OPSQ_ERROR_REPEAT_PERIODS => c"ORDER repeats have periods from 2",
        OPSQ_ERROR_NULL_REPEATS => c"`repeats` is NULL",
        OPSQ_ERROR_NO_SUCH_ROW => c"`row` is not below the number of rows",
        OPSQ_ERROR_TOO_MANY_RUNS => {
            c"the runs would take quadratic time; set a greatest period, such as 100"
        }
        _ => c"unknown status",
    };
    message.as_ptr()
}
