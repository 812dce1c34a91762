//! The constants that decide which rows come out, each with its reason. Those that only size a
//! buffer or a vector stand beside it.

// Both kinds.

/// The search keeps every fit from this score, whatever the query's least. That is why raising the
/// least score only removes rows.
pub const KEPT_SCORE: f32 = crate::model::LEAST_SCORE as f32;
/// A fit is settled once a round gains less than this share of its bits.
pub const LEAST_PROGRESS: f32 = 0.03;
/// A fit is tried this many of its lengths further out, so all its rounds cost little more than the last.
pub const GROWTH: usize = 4;

// ORDER: what a season is.

/// With fewer, some part of the unit has not come again.
pub const LEAST_SEASONS: f64 = 2.0;
/// Up to this many to a copy, a faster rhythm is heard as a part of the shape, like a half year.
pub const MOST_OVERTONE: usize = 4;
/// A multiple of a period needs this share of the swing. Ranks and drifting copies leave nearly as much.
pub const OVERTONE_SWING: f32 = 0.12;
/// The same for an unrelated period, where they leave far less.
pub const LEAST_SWING: f32 = 0.018;
/// A rhythm inside a slower one has this many times the swing of its neighbours among the harmonics.
pub const INNER_CONTRAST: f32 = 5.0;
/// Periods this near are two readings of one rhythm that wanders.
pub const NEAR_PERIOD: f64 = 0.1;
/// A shorter copy has too few values to tell a slip from a flaw.
pub const LEAST_WANDERING: usize = 6;

// ORDER: what it costs.

/// The judge lets chance learn the size of each octave for free, and so undercounts. With this credit
/// about one series of noise in 50 has a row.
pub const SEASON_CREDIT: f32 = 9.0;
/// A row scores no more than this above what its harmonics vouch for. Beyond the second, that limit fades.
pub const SHAPE_CREDIT: f32 = 6.0;
pub const CLEAR_GAIN: f32 = 100.0;
/// One bit says whether a shape has an octave of harmonics.
pub const OCTAVE_PRICE: f32 = 1.0;
/// A copy's worth of bits writes down any shape, apart from this much for each octave.
pub const FAINT_OCTAVE_PRICE: f32 = 6.0;
/// The bits for each mark of a clock that wanders, beyond those of its precision.
pub const MARK_PRICE: f32 = 1.0;
/// Such a clock also fits accidents, so this share of what it saves does not count.
pub const WANDERING_TOLL: f32 = 0.15;
/// A stretch must save this share of the mean rate, or it would run on through whatever costs nothing.
pub const STRETCH_TOLL: f32 = 0.1;
/// Detail below this share of an octave's size is not worth bits: no host's data is that clean.
pub const FINEST_DETAIL: f32 = 0.1;
/// A block counts fully up to this many times the usual roughness, so that an outlier shapes no unit.
pub const ROUGH_BLOCK: f32 = 1.5;
/// A spike of this many times the usual size is an outlier, and costs the same under every reading.
pub const OUTLIER: f32 = 4.5;
/// No copy is taken to be smaller than this share of the shape, so a season ends where it fades.
pub const LEAST_SIZE: f32 = 0.2;

// ORDER: what is worth trying.

/// A line in a spectrum needs these bits to be a seed. Chance gives one in some ten short series.
pub const LEAST_LINE: f32 = 5.0;
/// The first copies of a rhythm that wanders must save this, after this much for each slip.
pub const LEAST_ALIKE: f32 = 8.0;
pub const BEAT_SLIP: f32 = 2.5;
/// A clock that strays by less than this many beats is steady, and one up to the second may be.
pub const STEADY_SCATTER: f32 = 0.03;
pub const WANDERING_SCATTER: f32 = 0.2;

// EXACT.

/// The unit must come this often. That allows for a phrase that is sung again with another ending.
pub const LEAST_COPIES: f64 = 1.7;
/// Few enough rows come by chance at this score. A season has paid for its place, and a unit has not.
pub const DEFAULT_EXACT_SCORE: f32 = 22.0;
/// A multiple learns more of a repeat's accidents than it pays for, so bits are compared after
/// dividing by the period to this power.
pub const PERIOD_TOLL: f32 = 0.2;
/// A shorter unit has no room for a repeat inside it, so such rows are neighbours and never nest.
pub const LEAST_HOST: usize = 20;
/// A row that is cut by its neighbour must spell its unit again, at this many bits a letter.
pub const CUT_PRICE: f32 = 1.0;
/// The bits that say where a row is, among others that are near.
pub const PLACE_PRICE: f32 = 20.0;
/// A letter that is common nearby is taken to be only this much of the way from even, or a flawless
/// run would count for little in a genome that is mostly A and T. Each flaw pays that back twice.
pub const LOCAL_CHANCE: f32 = 0.25;
/// In the faintest repeat, the share of letters that are copies is this much above chance, up to a half.
pub const LEAST_COPIED: f32 = 0.25;
/// What a slip costs before any has been counted.
pub const FIRST_SLIP: f32 = 6.0;
/// A fit must earn this much more for each letter than a neighbour does, to take it over.
pub const LEAST_LEAD: f32 = 0.1;
/// A column is free if fewer of its letters agree than this. It saves nothing, and costs a little.
pub const FIRM_COLUMN: f32 = 0.5;
pub const FREE_COLUMN_PRICE: f32 = 0.25;
/// Inside a row, a seed must agree with itself by this many bits more than the row explains.
pub const LEAST_CHALLENGE: f32 = 12.0;
/// Two long copies must align to each other for this many bits before a unit is learnt.
pub const LEAST_PAIR: f32 = 20.0;
/// A fit with this score goes on through worse stretches than others do.
pub const STRONG_SCORE: f32 = 400.0;
