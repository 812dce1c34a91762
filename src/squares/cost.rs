//! What each step of the scan takes from its budget, in rough processor cycles.
//!
//! No result depends on these. They decide only when a search gives up and asks the tree, so each
//! need be right within a factor of about 2. A name with `PER_CYCLE` is a rate, to divide by.

// Sampling and following.

/// A far hit is tried at one or two more words of the digest.
pub const FAR_HIT: usize = 8;
/// A hit is held against the few recent grooves.
pub const HIT: usize = 16;
/// A walk along one distance loads its first words on both sides of the hit.
pub const PLANE_WALK: usize = 16;
/// It then reads 56 pairs with four loads.
pub const PAIRS_WALKED_PER_CYCLE: usize = 8;

// Verifying.

/// Setting out to verify some starts: the call, and the choice of a way.
pub const VERIFY: usize = 32;
/// One value in each arm's length is compared with its partner, to find exact copies.
pub const EXACT_PROBE: usize = 4;
/// A probe that finds equal values looks both ways, with a vector comparison each.
pub const EXACT_WALK: usize = 16;
/// Such a walk compares a vector of values at a time.
pub const EQUAL_VALUES_PER_CYCLE: usize = 4;
/// Two short windows are compared as a few vectors for each value.
pub const SHORT_WINDOW_VALUE: usize = 8;
/// A word of rises and falls is loaded and counted.
pub const STEP_WORD: usize = 4;
/// 64 pairs are compared at the distance that told last, in both arms.
pub const TELLING_LOOK: usize = 48;
/// A pivot's two values are spread over vectors, and compared to both sides.
pub const PIVOT: usize = 64;
/// Each point needs four comparisons, a vector of points at a time.
pub const POINTS_COMPARED_PER_CYCLE: usize = 2;
/// A point goes through a radix sort, and its ranks are gathered.
pub const SORTED_POINT: usize = 96;
/// Two sorted points are compared in full, which branches.
pub const SORTED_PAIR: usize = 8;
/// A merge of two monotone pieces begins with a binary search.
pub const MERGE: usize = 32;
/// It then takes one unpredictable branch for each point.
pub const MERGED_POINT: usize = 8;

// Grooves.

/// Making a plane compares each value once, and writes memory that is not in the cache.
pub const GROOVE_PLANE_VALUE: usize = 2;
/// One word of such a plane is loaded from each arm.
pub const GROOVE_PLANE_LOOK: usize = 8;
/// A walk along one reads 56 pairs at a time, and seldom stops.
pub const GROOVE_PLANE_PAIRS_PER_CYCLE: usize = 16;
/// Judging a start finds its first and last seam.
pub const JUDGEMENT: usize = 48;
/// A seam's pair is four values from far apart.
pub const SEAM_LOOK: usize = 16;
/// A chain is kept as a span, a copy or both.
pub const CHAIN: usize = 8;
/// The two pivots at a chain's ends, whose points then cost a cycle each.
pub const CHAIN_ENDS: usize = 64;
/// One phase is tried between two grooves. Most fail in their first word.
pub const HINGE_PHASE: usize = 16;
/// The rest of a period is compared a word at a time.
pub const PHASE_VALUES_PER_CYCLE: usize = 64;
/// One arm across a hinge gets its starts, or its span.
pub const HINGE_ARM: usize = 16;
