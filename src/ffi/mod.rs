//! The C boundary, which nothing imports.
//!
//! The doc comments of the exported items are the manual in `include/opsquares.h`, in the order of
//! these modules. Every exported function relies on the rule at the top of that header: a pointer
//! is null, or valid for what its parameter describes.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod status;

mod layout;
mod library;

mod sequence;

mod query;

mod monitor;

mod search;

mod cursor;

mod collection;

mod repeats;

mod stream;

mod index;

mod shape;

mod arguments;
mod handle;
mod reading;
