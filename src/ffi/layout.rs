//! The library writes its own results straight into a caller's C records.

/// Fails to compile unless the two records have one size and alignment, and these fields, which
/// must be all that the C record has, lie alike.
macro_rules! same_layout {
    ($c:ident, $rust:ident: $($field:ident),+) => {
        const _: fn($c) = |$c { $($field: _),+ }| {};
        const _: () = {
            assert!(size_of::<$c>() == size_of::<$rust>() && align_of::<$c>() == align_of::<$rust>());
            $(assert!(std::mem::offset_of!($c, $field) == std::mem::offset_of!($rust, $field));)+
        };
    };
}
pub(super) use same_layout;
