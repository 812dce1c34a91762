//! Lets the tests steer a search down the paths that rarely run, and see which did.
//!
//! Only builds with debug assertions heed a trial, so it costs a release nothing.

use super::Sequence;
use std::panic::RefUnwindSafe;

/// For this crate's own tests. It is no part of the interface, and may change at any time.
#[doc(hidden)]
pub trait Trial: Sync + RefUnwindSafe {
    /// What to take for a budget or a size that changes no result.
    fn limit(&self, name: &'static str, usual: usize) -> usize;

    /// Hears that a path has run.
    fn note(&self, path: &'static str);
}

impl Sequence {
    #[doc(hidden)]
    pub fn on_trial(self, trial: &'static dyn Trial) -> Self {
        Self { trial: Some(trial), ..self }
    }

    #[inline(always)]
    fn trial(&self) -> Option<&dyn Trial> {
        self.trial.filter(|_| cfg!(debug_assertions))
    }

    #[inline(always)]
    pub(crate) fn limit(&self, name: &'static str, usual: usize) -> usize {
        self.trial().map_or(usual, |trial| trial.limit(name, usual))
    }

    #[inline(always)]
    pub(crate) fn note(&self, path: &'static str) {
        if let Some(trial) = self.trial() {
            trial.note(path);
        }
    }
}
