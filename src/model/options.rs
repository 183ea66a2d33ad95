//! What a job may ask of the solver.

use std::time::{Duration, SystemTime};

use super::{Count, Decimal};

/// What is minimised first. Those of the first three that are left break ties, in their order.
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
    /// Paper cost, plus the costs of the patterns and the knife changes.
    Cost,
}

/// A step of the pipeline that a job can switch on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Two patterns become one.
    TwoToOne,
    /// Three patterns that form a staircase become two.
    Staircase,
    /// Any three patterns become two.
    ThreeToTwo,
    /// The paper's rounds of interchanges.
    Rounds,
    /// The general search.
    Search,
    /// Runs and reels are ordered for the fewest knife changes.
    Sequence,
}

/// What to minimise, and for how long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// From the start of the job to the checked solution. 10 s by default.
    pub time_limit: Duration,
    /// In the search's own steps, for a solution that repeats exactly.
    pub work_limit: Option<u64>,
    /// Of the search.
    pub seed: u64,
    /// What is minimised first.
    pub objective: Objective,
    /// Widest jumbos that may be added for a gain in the objective. `None` is any number under
    /// [`Objective::Cost`], and else none.
    pub extra_jumbos: Option<Count>,
    /// Of paper and of set-ups.
    pub costs: Costs,
    /// How many other plans to offer, on more paper. At most 8.
    pub alternatives: usize,
    /// Whether a plan that breaks a machine rule is planned again, rather than rejected.
    pub repair: bool,
    /// The time limit is cut to meet this.
    pub answer_by: Option<SystemTime>,
    /// The stages to run: all, by default.
    pub stages: Vec<Stage>,
}

/// Prices, in any one currency. [`Objective::Cost`] needs `pattern` or `knife_change`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// Of the widest jumbo, for jumbos with no cost of their own. 1 by default.
    pub jumbo: Decimal,
    /// Of setting up a pattern.
    pub pattern: Option<Decimal>,
    /// Of moving a knife.
    pub knife_change: Option<Decimal>,
}

impl Default for Costs {
    fn default() -> Self {
        Self { jumbo: Decimal::from_units(1), pattern: None, knife_change: None }
    }
}

impl Objective {
    pub(crate) const ALL: [Self; 4] =
        [Self::Patterns, Self::SingleRuns, Self::KnifeChanges, Self::Cost];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Patterns => "patterns",
            Self::SingleRuns => "single_runs",
            Self::KnifeChanges => "knife_changes",
            Self::Cost => "cost",
        }
    }

    /// The three measures in the order in which this objective compares them.
    pub(crate) fn rank<T>(self, patterns: T, single_runs: T, knife_changes: T) -> [T; 3] {
        match self {
            Self::Patterns | Self::Cost => [patterns, single_runs, knife_changes],
            Self::SingleRuns => [single_runs, patterns, knife_changes],
            Self::KnifeChanges => [knife_changes, patterns, single_runs],
        }
    }
}

impl Stage {
    pub(crate) const ALL: [Self; 6] = [
        Self::TwoToOne,
        Self::Staircase,
        Self::ThreeToTwo,
        Self::Rounds,
        Self::Search,
        Self::Sequence,
    ];

    pub(crate) fn name(self) -> &'static str {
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
            extra_jumbos: None,
            costs: Costs::default(),
            alternatives: 0,
            repair: false,
            answer_by: None,
            stages: Stage::ALL.to_vec(),
        }
    }
}
