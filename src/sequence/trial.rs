//! Lets the tests steer a search down the paths that rarely run, and see which did.
//!
//! Only builds with debug assertions heed a trial, so it costs a release nothing.

use super::Sequence;
use std::panic::RefUnwindSafe;

/// An enum with a list of its variants, so that a test can ask that each has been met.
macro_rules! listed {
    ($(#[$doc:meta])* $name:ident { $($variant:ident,)* }) => {
        $(#[$doc])*
        #[doc(hidden)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
    };
}

listed! {
    /// A budget or a size that changes no result.
    Limit {
        // Out of these, a search leaves its region to the tree.
        TileBudget, AnchorBudget, BreakBudget, GrooveBudget, HingeBudget,
        // The rest only choose between ways, or cut work into parts.
        CyclesBeforeSurvey, LongestNearArm, TreePiece, TaskStarts, GroovePlaneWords, FollowReach,
        LeastSurvey, ArmAtHinge, SortedAtOnce, LeastTellingWindow,
    }
}

listed! {
    /// A path that rarely runs.
    Path {
        // In `scan::sampling`.
        NearHitFollowed, FarAnchorHoldsSlope, FarAnchorHoldsShortGroove, FarHitFollowed,
        // In `scan::slopes`.
        SlopeIsFamily, SlopesTouch, TwoBreaksStandAgain, OneBreakStandsAgain,
        // In `scan::periodic`.
        ShortGrooveListed, MultipleDoesBetter, GroovePlaneRulesOut, FamilyHasSpan, NoSeamInTheWay,
        SurveyGivesPlane, ChainIsFamily, SeamRulesOut, StepsPassOverSeam, HingeArmVerifiedAlone,
        ExactCopiesAtHinge, DriftingCopiesAtHinge,
        // In `scan::verify`.
        LatestDifferencesTellAgain, TreeHasRegionAlready, RegionHandedOver, HitInKnownGroove,
        HitAcrossKnownGrooves,
        // In `chains`.
        SurveyFindsTooMany, GroovePlanesDecideSpan, WindowsComparedOneByOne, OneWayPointsAreChain,
        MonotonePiecesMerged, LatestDistanceTellsAgain, PivotRulesOut, LatestDistanceTellsElsewhere,
        OnlyNearTiesConflict, AnyPointsMayConflict, RoughSortNotEnough,
    }
}

/// For this crate's own tests. It is no part of the interface, and may change at any time.
#[doc(hidden)]
pub trait Trial: Sync + RefUnwindSafe {
    /// What to take for a budget or a size that changes no result.
    fn limit(&self, limit: Limit, usual: usize) -> usize;

    /// Hears that a path has run.
    fn note(&self, path: Path);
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
    pub(crate) fn limit(&self, limit: Limit, usual: usize) -> usize {
        self.trial().map_or(usual, |trial| trial.limit(limit, usual))
    }

    #[inline(always)]
    pub(crate) fn note(&self, path: Path) {
        if let Some(trial) = self.trial() {
            trial.note(path);
        }
    }
}
