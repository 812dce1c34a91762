//! DNA text as values.

use super::value::{Sealed, Type};
use crate::model::{Error, Result};

/// One letter of DNA text. Bases rank A < C < G < T; any other letter is a gap.
#[derive(Clone, Copy)]
pub struct Letter(pub u8);

impl Letter {
    #[inline(always)]
    fn is_one_of<const N: usize>(self, capitals: &[u8; N]) -> bool {
        capitals.iter().fold(false, |found, &capital| found | (self.0 & !0x20 == capital))
    }
}

impl Sealed for Letter {
    type Key = i8;

    const ZERO: Self = Self(b'A');
    const TYPE: Type = Type::Unsigned;

    #[inline(always)]
    fn key(self) -> i8 {
        // Of the bases only U lies above T.
        (self.0 & !0x20).min(b'T').key()
    }

    #[inline(always)]
    fn is_gap(self) -> bool {
        !self.is_one_of(b"ACGTU")
    }
}

/// Finds the first byte that is no IUPAC nucleotide letter.
pub fn validate(text: &[u8]) -> Result<()> {
    const PIECE: usize = 1024;
    let is_valid = |byte: u8| Letter(byte).is_one_of(b"ACGTURYSWKMBDHVN");
    // A fold has no early exit, so it is vectorised.
    let is_clean = |piece: &&[u8]| piece.iter().fold(true, |clean, &byte| clean & is_valid(byte));
    let clean = PIECE * text.chunks(PIECE).take_while(is_clean).count();
    match (clean..text.len()).find(|&position| !is_valid(text[position])) {
        Some(position) => Err(Error::InvalidDna { position, byte: text[position] }),
        None => Ok(()),
    }
}
