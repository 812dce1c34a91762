//! A map from values' keys, with a quick hash.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub type Map<T> = HashMap<u64, T, BuildHasherDefault<Mixer>>;

#[derive(Default)]
pub struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    fn write_u64(&mut self, key: u64) {
        self.0 = mix(self.0 ^ key);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

pub fn mix(key: u64) -> u64 {
    let product = u128::from(key ^ key >> 32) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
