//! What a job may ask of the solver.

use std::time::Duration;

use super::Count;

/// What is minimised first. The other two break ties, in the order listed here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// Distinct patterns.
    #[default]
    Patterns,
    /// Patterns that are cut only once.
    SingleRuns,
    /// Knives moved over the whole plan.
    KnifeChanges,
}

/// A step of the pipeline that a job can switch on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    TwoToOne,
    Staircase,
    ThreeToTwo,
    Rounds,
    Search,
    Sequence,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub time_limit: Duration,
    pub work_limit: Option<u64>,
    pub seed: u64,
    pub objective: Objective,
    pub extra_jumbos: Count,
    pub stages: Vec<Stage>,
}

impl Objective {
    pub(crate) const ALL: [Self; 3] = [Self::Patterns, Self::SingleRuns, Self::KnifeChanges];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Patterns => "patterns",
            Self::SingleRuns => "single_runs",
            Self::KnifeChanges => "knife_changes",
        }
    }

    /// The three measures in the order in which this objective compares them.
    pub(crate) fn rank<T>(self, patterns: T, single_runs: T, knife_changes: T) -> [T; 3] {
        match self {
            Self::Patterns => [patterns, single_runs, knife_changes],
            Self::SingleRuns => [single_runs, patterns, knife_changes],
            Self::KnifeChanges => [knife_changes, patterns, single_runs],
        }
    }
}

impl Stage {
    pub const ALL: [Self; 6] = [
        Self::TwoToOne,
        Self::Staircase,
        Self::ThreeToTwo,
        Self::Rounds,
        Self::Search,
        Self::Sequence,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::TwoToOne => "two_to_one",
            Self::Staircase => "staircase",
            Self::ThreeToTwo => "three_to_two",
            Self::Rounds => "rounds",
            Self::Search => "search",
            Self::Sequence => "sequence",
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            work_limit: None,
            seed: 0,
            objective: Objective::default(),
            extra_jumbos: Count(0),
            stages: Stage::ALL.to_vec(),
        }
    }
}
