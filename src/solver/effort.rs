//! Every share of time, cap and temperature of the solver.
//!
//! A share is of what is left when its turn comes, from 0 to 1. A tick is about a nanosecond.
//! Weights that belong to one formula stand at the top of its file.

use super::budget::Ticks;

/// A whole job.
pub mod pipeline {
    use std::time::Duration;

    use super::Ticks;

    /// Kept back for checking and writing: for each reel, and a share of the limit up to a cap.
    pub const FINISHING_A_REEL: Duration = Duration::from_nanos(400);
    pub const FINISHING: (f64, Duration) = (0.01, Duration::from_millis(5));
    /// Paper comes before patterns, and the planner mostly ends long before this.
    pub const PLANNING: f64 = 0.75;
    /// That falls with the share of groups that need planning, but no lower than to this of itself.
    pub const PLANNING_FEW_GROUPS: f64 = 0.5;
    /// For each of the paper's stages when the search follows, which soon overtakes them.
    pub const PAPER_STAGE: f64 = 0.004;
    /// The search, when the sequencer follows. That needs little, unless knives count in the objective.
    pub const SEARCH: f64 = 0.92;
    pub const SEARCH_FOR_KNIVES: f64 = 0.2;
    pub const SEARCH_FOR_A_KNIFE_COST: f64 = 0.6;

    /// Each group's search within its own paper: where extra jumbos are still to be shared out,
    /// and where only savings are, which are rare.
    pub const BEFORE_EXTRA_JUMBOS: f64 = 0.45;
    pub const BEFORE_SAVINGS: f64 = 0.95;
    /// One offer of paper to every group, and one of all that is left, after which few follow.
    pub const SHARING_OUT: f64 = 0.5;
    pub const LAST_SHARING_OUT: f64 = 0.8;
    /// Bounds that allow for the other groups' paper. They seldom meet the plan, so they get little.
    pub const BOUNDS_OF_GROUPS: f64 = 0.1;
    pub const PRICING_FOR_A_BOUND: f64 = 0.3;
    pub const TICKS_FOR_A_BOUND: Ticks = 50_000_000;

    /// The main plan. Half the time costs it well under 1% of its patterns.
    pub const BESIDE_ALTERNATIVES: f64 = 0.55;
    /// The first alternative adds this share of the jumbos, or one. Each later one adds so many
    /// times more, since the first extra jumbo buys the most.
    pub const FIRST_ALTERNATIVE: f64 = 0.001;
    pub const ALTERNATIVES_GROWTH: f64 = 2.5;
    /// Not every step of paper buys a pattern.
    pub const STEPS_THAT_MAY_FAIL: usize = 6;
    pub const LEAVING_FOR_A_RETRY: f64 = 0.7;
    pub const SEQUENCING_ALTERNATIVES: f64 = 0.3;

    /// Each group alone; the rest goes to the whole line, which joins the groups' ends.
    pub const GROUP_BY_GROUP: f64 = 0.85;
    /// The order alone, before patterns change with it: as a tie-break, and where they may be traded.
    pub const SEQUENCING: f64 = 0.65;
    pub const SEQUENCING_BEFORE_TRADING: f64 = 0.03;
    /// For each run of an interrupted job, and for each pair of runs of a proven one.
    pub const SEQUENCING_AFTER_INTERRUPT: Ticks = 600_000;
    pub const TICKS_AFTER_A_PROOF: Ticks = 100_000;
    /// For an input that jumps between groups, whatever the budget.
    pub const STEPS_AFTER_GATHERING: u64 = 40_000;
    /// Further reductions for the knife objective: how many, their share, and how each spends its
    /// own on searching and on sequencing. One with so many times the patterns was too short.
    pub const RIVALS: u64 = 7;
    pub const RIVALS_SHARE: f64 = 0.75;
    pub const OF_A_RIVAL: [f64; 2] = [0.6, 0.15];
    pub const WELL_BEHIND: f64 = 1.06;
}

/// From orders to a plan.
pub mod plan {
    use super::Ticks;

    /// A plain first fit may take this much even when the budget is gone, since no plan is the
    /// worst answer of all.
    pub const TICKS_OF_GRACE: Ticks = 10_000_000;
    /// Patterns that first fit looks at: for any that the rules allow, and for a fuller one.
    pub const TRIES_FOR_A_LEGAL_RUN: usize = 2_000;
    pub const TRIES_FOR_A_FULLER_RUN: usize = 300;
    /// Looking at each width alone mostly makes for a clearer message, so it gets little.
    pub const EXPLAINING: f64 = 0.2;
    pub const TICKS_TO_EXPLAIN: Ticks = 5_000_000;
    /// A repair that makes the same reels, before one that makes fewer.
    pub const SAME_PRODUCTION: f64 = 0.7;
    /// A little is kept for shedding a surplus.
    pub const BEFORE_SHEDDING: f64 = 0.98;
    /// The book with exact quantities, before the one with bands.
    pub const WITHOUT_SURPLUS: f64 = 0.4;
    pub const TICKS_WITHOUT_SURPLUS: Ticks = 200_000_000;
    /// A book of more than twice as many widths is first cut down to this many by first fit.
    pub const WIDTHS_LEFT: usize = 60;
    pub const IN_PARTS: f64 = 0.1;
    /// The rough programme then comes before the simplex, which is slow at such a size.
    pub const ROUNDING: f64 = 0.5;
    /// The way round `min_run`: its share, its ticks for each pair of widths at the first attempt,
    /// and those for each width of the book that it leaves.
    pub const IN_LOTS: f64 = 0.5;
    pub const TICKS_IN_LOTS: Ticks = 20_000;
    pub const TICKS_A_WIDTH_OF_THE_REST: Ticks = 1_000_000;
    pub const LENGTHS_A_RUN: usize = 4;
    pub const TRIES_A_LENGTH: usize = 1_500;
    /// The bound must leave time for a dive, which goes on solving the same programme anyway.
    pub const RELAXATION: f64 = 0.7;
    /// Each attempt is twice as long as the one before. With a plan in hand, patterns soon matter more.
    pub const ATTEMPTS: usize = 12;
    pub const ATTEMPTS_WITH_A_PLAN: usize = 7;
    /// Where paper costs are finely graded, aims lie no closer than so many to a jumbo.
    pub const STEPS_A_JUMBO: i128 = 128;
    /// Whole numbers of each jumbo: tries at an attempt, the ticks of each, and the roundings that
    /// each is the best of.
    pub const TRIES_WITH_WHOLE_JUMBOS: usize = 2;
    pub const TICKS_WITH_WHOLE_JUMBOS: Ticks = 8_000_000;
    pub const ROUNDINGS: usize = 300;
    /// A dive takes back so many runs before it releases a share of all, between these two.
    pub const SETBACKS_A_DEAD_END: usize = 8;
    pub const RELEASED: [f64; 2] = [0.1, 0.6];
    /// Listing every affordable pattern pays only where they are few.
    pub const LISTING: f64 = 0.3;
    pub const TICKS_TO_LIST: Ticks = 20_000_000;
    pub const MOST_COLUMNS: usize = 20_000;
    /// With `FEW_PATTERNS`, the exhaustive search is tried for longer at each attempt.
    pub const EXHAUSTING: f64 = 0.3;
    pub const TICKS_TO_EXHAUST: Ticks = 2_000_000;
    pub const FEW_PATTERNS: usize = 500;
}

/// Column generation.
pub mod columns {
    use super::Ticks;

    /// Above this the dense simplex is too slow to pay.
    pub const MOST_WIDTHS: usize = 400;
    /// The knapsack's table is held to these by measuring room more coarsely.
    pub const KNAPSACK_CELLS: usize = 1 << 19;
    pub const KNAPSACK_STEPS: usize = 1 << 13;
    /// Where rules bind that the table does not know, a walk could go on for very long.
    pub const TICKS_FOR_THE_BEST: Ticks = 100_000;
    pub const TICKS_TO_LOOK_FURTHER: Ticks = 500_000;
    /// More columns at a time mean fewer solves, and more that are never used.
    pub const CLIMBS_A_SOLVE: usize = 8;
    pub const CLIMB_STEPS_A_REEL: usize = 4;
}

/// Column generation and rounding for very many widths.
pub mod augmented {
    use super::Ticks;

    /// The penalty on a row that lacks a mean quantity, in jumbos, from a solve's first round to its
    /// last. A high one moves the duals quickly, and a low one lets them settle.
    pub const PENALTIES: [f64; 2] = [0.02, 0.002];
    /// Each sweep moves the duals by this share of the penalties. Whole steps can swing ever wider.
    pub const DUAL_STEP: f64 = 0.5;
    /// A round sweeps for about as long as it then looks for new columns.
    pub const SWEEPS_A_ROUND: usize = 20;
    pub const COLUMNS_A_WIDTH: usize = 6;
    /// The reels taken out of a column to find a new one, each as likely.
    pub const TAKEN_OUT: [usize; 5] = [1, 2, 2, 2, 3];
    /// The mean of the duals is over about this share of the rounds.
    pub const MEAN_OF_THE_LAST: f64 = 0.2;
    /// Sizes are rounded only beyond this, since a pattern that then just fits can be worth far more.
    pub const STEPS_OF_A_CEILING: i64 = 1 << 20;
    /// The rounds of a solve for the whole book, and of one after a cut at the first attempt.
    pub const FIRST_ROUNDS: usize = 70;
    pub const LATER_ROUNDS: usize = 12;
    pub const CUT_AT_A_TIME: f64 = 0.25;
    /// For each attempt, the least that a run takes of what it could. Bold ones make fewer patterns.
    pub const BOLDNESS: [f64; 4] = [1.0, 0.5, 0.0, 0.0];
    pub const TICKS_FOR_THE_REST: Ticks = 60_000_000;
}

/// The floor on the number of patterns.
pub mod bound {
    use super::Ticks;

    /// As for any programme on the dense simplex.
    pub const MOST_WIDTHS: usize = super::columns::MOST_WIDTHS;
    /// Vanderbeck's programme and the partition bound seldom end a search, so they get little.
    pub const PROGRAMME: f64 = 0.05;
    /// Counts within one part in so many share a knapsack, at that much loss to the bound.
    pub const COUNTS_A_RANGE: i64 = 24;
    /// The partition bound's temperatures, in patterns. Colder ones gain only hundredths.
    pub const HOT: f64 = 0.15;
    pub const COLD: f64 = 0.003;
    pub const COOLING: f64 = 0.93;
    /// Sweeps at each temperature, over a core of so many runs for each width.
    pub const SWEEPS: usize = 25;
    pub const CORE_A_WIDTH: usize = 60;
    /// A price moves supply and use at once, and the parts of a partition move together.
    pub const DAMPING: f64 = 2.5;
    /// A run outside the core answers to a price as if so many of its widths had moved alike.
    pub const OTHERS: i32 = 4;
    /// The squares of the quantities, and the counts of the pool, add up to no more than these.
    /// Beyond them the ascent gains nothing in its share of the time.
    pub const MOST_CELLS: f64 = 2e6;
    pub const MOST_RUNS: f64 = 1e5;
    /// The exact search, by the gap to the best plan, and on a plan of up to `TINY_PLAN` patterns.
    pub const BY_GAP: [f64; 6] = [0.45, 0.45, 0.45, 0.15, 0.15, 0.02];
    pub const TINY_PLAN: usize = 6;
    pub const OF_A_TINY_PLAN: f64 = 0.6;
    /// The pool is no longer than memory allows, nor than the budget can list a few times over.
    pub const MOST_COLUMNS: usize = 300_000;
    pub const TICKS_A_COLUMN: Ticks = 400;
    /// A linear programme prunes a search only if the pool is this short, and repays its time only
    /// with so many runs still to choose.
    pub const MOST_COLUMNS_TO_REFUTE: usize = 300;
    pub const FEWEST_RUNS_TO_REFUTE: usize = 5;
    /// The share of a turn for lowering the largest counts of such a pool.
    pub const TIGHTENING: f64 = 0.7;
    /// Longer pools, or longer plans, are not exhausted in any time that a job allows.
    pub const MOST_COLUMNS_TO_EXHAUST: usize = 20_000;
    pub const MOST_RUNS_TO_EXHAUST: usize = 60;
}

/// The paper's stages.
pub mod paper {
    use super::Ticks;

    /// Splitting three runs between two counts is a subset-sum problem. This settles it for
    /// patterns of the paper's size; beyond, one triple must not take the time of all the others.
    pub const TICKS_A_SPLIT: Ticks = 2_000_000;
    /// A sweep ends at this many failed rounds, which bounds the tabu list's memory.
    pub const ROUNDS_A_SWEEP: usize = 200_000;
}

/// The search of one group.
pub mod search {
    use super::Ticks;

    /// Narrower problems. Their answer is a floor for the whole, and a third of the time reaches
    /// nearly what all of it would. Counts in larger lots do better than any others can.
    pub const NARROWER: f64 = 0.35;
    pub const EXACT_PRODUCTION: f64 = 0.3;
    pub const IN_LARGER_LOTS: f64 = 0.65;
    /// Above this a quantity is too large for exact messages to be quick.
    pub const LARGE_QUANTITY: i64 = 300;
    /// Where a pattern costs so many lots, the best plan is far from the least paper.
    pub const DEAR_PATTERN: f64 = 1.5;

    /// The first quick gains; the annealer's ticks are for each pair of runs.
    pub const FIRST_ANNEALING: f64 = 0.015;
    pub const TICKS_OF_FIRST_ANNEALING: Ticks = 600;
    pub const GREEDY: f64 = 0.3;
    /// With fewer widths, the beam's first pass is quick enough.
    pub const WIDTHS_FOR_GREEDY: usize = 100;
    /// Good prices shorten every list, and poor ones still serve.
    pub const PRICING: f64 = 0.08;

    /// The first epoch: ticks for each pair of runs, and at least. A shorter one finishes no pass.
    pub const FIRST_EPOCH: f64 = 150_000.0;
    pub const SHORTEST_EPOCH: f64 = 1e5;
    /// Before the first pass a bound has nothing to meet, unless the plan has only so many runs. It
    /// gets this much of its share, and nothing if that is less than these ticks.
    pub const EARLY_BOUND: (usize, f64, f64) = (12, 0.3, 3e5);
    /// So the last epoch has three quarters of the time.
    pub const GROWTH: f64 = 4.0;
    /// A shorter epoch does not repay starting a thread.
    pub const WORTH_A_THREAD: f64 = 2e6;
    /// The search has converged after these ticks, with these for the fourth power of its patterns,
    /// and so many times the work that its last gain took. Gains grow rarer with all three.
    pub const LEAST_SEARCH: f64 = 1e6;
    pub const SEARCH_BY_SIZE: f64 = 5e4;
    pub const SINCE_THE_LAST_GAIN: f64 = 20.0;

    /// A short turn for details: the least ticks, those for the fourth power of the patterns, the most.
    pub const SHORT_TURN: [Ticks; 3] = [100_000, 2_000, 40_000_000];
    pub const TIE_BREAKS: f64 = 0.1;
    /// Fillers and exact costs come last. The exact search settles only small problems, and quickly.
    pub const BEFORE_POLISHING: f64 = 0.92;
    pub const POLISHING: f64 = 0.7;
    pub const FILLING_TURNS: Ticks = 8;
    pub const TICKS_TO_SETTLE: Ticks = 5_000_000;
}

/// How the methods share an epoch. A method's share goes by its standing, which is 1 if it is paying.
pub mod portfolio {
    /// Of the annealer and of re-dealing, which find far less than a beam unless patterns are long.
    pub const FIRST_STANDINGS: [f64; 2] = [0.05, 0.045];
    /// Of the beam that does not lead, which may take so many times its share to finish a pass.
    pub const SECOND_BEAM: f64 = 0.4;
    pub const OVERRUN_OF_A_SECOND_BEAM: f64 = 2.0;
    /// A whole list up to this is read faster than the smooth model is worked out.
    pub const LONG_LIST: usize = 10_000;
    /// The smooth beam leads from these widths a pattern: against a sample, and against a list of
    /// the patterns that lose least.
    pub const SMOOTH_DEGREES: [f32; 2] = [4.3, 5.5];
    pub const WIDTHS_BEYOND_A_SAMPLE: usize = 100;
    /// In a first epoch of these ticks, a beam over a partial list and the smooth one each aim for a
    /// share of it. The smooth one leads if the other expects so many times its runs.
    pub const TICKS_TO_COMPARE: f64 = 1.5e8;
    pub const COMPARING: f64 = 0.03;
    pub const FAR_MORE_RUNS: f32 = 1.2;
    /// Any method may come good on a later plan.
    pub const LOWEST_STANDING: f64 = 0.04;
    /// What a standing keeps after an epoch with no success, and for each pattern behind the best.
    pub const FADING: f64 = 0.35;
    /// The leading beam keeps this for as long as it expects fewer patterns than the best plan has,
    /// since a wider pass may succeed where a narrow one died.
    pub const HOPEFUL_BEAM: f64 = 0.7;
    /// While a beam of this standing expects less than `FAR_OFF`, small gains earn little.
    pub const GOOD_STANDING: f64 = 0.3;
    pub const FAR_OFF: f32 = 0.75;
    /// The annealer mostly melts the plan, and sometimes only loosens it.
    pub const WARM_STARTS: f64 = 0.33;
}

pub mod beam {
    use super::Ticks;

    /// Messages are exact while a level can afford so many sweeps of them. Else they have about
    /// `COARSE_CELLS` in all, and a row has between the two `CELLS_A_ROW`; in a loose problem, the first.
    pub const SWEEPS_OF_AN_EXACT_LEVEL: f64 = 25.0;
    pub const COARSE_CELLS: f64 = 900.0;
    pub const CELLS_A_ROW: [f64; 2] = [12.0, 32.0];
    /// From so many reels a pattern, exact messages are worth so many times more.
    pub const MANY_REELS: (f32, Ticks) = (8.0, 3);
    /// On a move to a finer grid, a state is dropped if its sweeps would cost so many times the best's.
    pub const DEARER_THAN_THE_TOP: Ticks = 30;
    /// Cells are numbered in 16 bits.
    pub const MOST_CELLS: i64 = 40_000;

    /// A level has these ticks for each listed pattern, and as many again for so many cells a row.
    /// That leaves it several states wide.
    pub const TICKS_A_LISTED_PATTERN: f64 = 350.0;
    pub const CELLS_A_LISTED_PATTERN: f64 = 20.0;
    /// A list that holds every pattern guides far better, and may be so many times longer.
    pub const WHOLE_LIST: f64 = 8.0;
    pub const SHORTEST_LIST: usize = 1_100;
    pub const PATTERNS_A_WIDTH: usize = 18;
    /// A beam over a partial list makes no pass if it expects so many times the best plan's runs.
    pub const HOPELESS: f32 = 1.08;
    pub const LONGEST_LIST: usize = 200_000;
    /// The smooth model gives way to a whole list of this length.
    pub const SHORT_LIST: usize = 5_000;
    /// A partial list is drawn up again once only this share of it is usable.
    pub const WORN_LIST: f64 = 0.33;
    /// With more widths than this, a state's patterns are not worth counting.
    pub const MOST_WIDTHS_TO_LIST: usize = 100;
    /// Listing and sampling give up where rules refuse most of what they meet.
    pub const TICKS_TO_LIST_A_PATTERN: Ticks = 1_500;
    pub const DRAWS_A_PATTERN: usize = 4;
    pub const LAST_REELS_TRIED: usize = 12;
    /// A sample is drawn without each such share of the lightest widths, until it is so full.
    pub const STRATA: [(f64, f64); 4] = [(0.8, 0.15), (0.55, 0.4), (0.25, 0.7), (0.0, 1.0)];

    /// Aiming takes about this of a pass.
    pub const AIMING: f64 = 0.12;
    /// Its surveys: the least for messages that are a mere guess, the least while it is far off, and
    /// the most.
    pub const AIMING_STEPS: [usize; 3] = [4, 10, 60];
    /// At each dead end a pass goes back by one more such share of its depth. It keeps some of its
    /// time for that, less if it is sure than if not, and takes at least the last share again. Late
    /// levels are cheap, so it is far wider the second time.
    pub const GOING_BACK: f64 = 0.4;
    pub const KEPT_FOR_A_DEAD_END: [f64; 2] = [0.05, 0.3];
    pub const AFTER_A_DEAD_END: f64 = 0.25;
    pub const CHECKPOINTS: f32 = 12.0;
    /// It then multiplies `ln_lambda` and `planned_share` by these, and aims at so much more entropy.
    pub const MORE_CARE: (f32, f32, f32) = (0.95, 0.7, 0.2);
    /// A late run finishes about so many widths at most.
    pub const WIDTHS_FINISHED: f32 = 3.0;
    /// With less time in all than this for each run, a pass aims at plans that are surer to exist.
    pub const TICKS_A_RUN_FOR_LUCK: f32 = 3e6;
    /// For completing a pass by other means: one that has died for good or is of a loose problem, one
    /// of a tight problem that has run out of time, and at each dead end of one that promises a plan
    /// of this share of the best's patterns.
    pub const COMPLETING: [f64; 3] = [0.15, 0.025, 0.02];
    pub const FAR_SHORTER: f32 = 0.75;
    /// A pass is in a hurry if one expansion for each run to come would outlast its time, or half of
    /// what is left. A child then takes several runs at once: no more than the first, and than one
    /// for each so many runs' worth of open widths.
    pub const TIME_OF_A_LATE_PASS: f64 = 0.5;
    pub const LONGEST_STRIDE: (usize, f64) = (4, 2.5);
    /// Passes tend to take this much more than the root expects, and than a later state does.
    pub const MORE_RUNS_THAN_EXPECTED: [f32; 2] = [1.05, 1.15];
    /// Levels with more than the first share of the runs still to come get less time, by the second.
    pub const EARLY_LEVELS: (f64, f64) = (0.3, 2.0);
    /// In a sure pass the last levels are decided already, so their time goes to those before.
    pub const LAST_LEVELS: f64 = 5.0;
    /// A pass goes on this many runs beyond the best plan, to show how near it came; and under the
    /// cost objective so many beyond its own first plan.
    pub const OVERSHOOT: usize = 2;
    pub const LEVELS_FOR_LESS_PAPER: usize = 2;
    /// Complete plans of one level that compete in the tie-breaks.
    pub const PLANS_OFFERED: usize = 30;
    /// Memory: for the states of one level, and for the lists that it draws up, in patterns.
    pub const BYTES_A_LEVEL: usize = 10 << 20;
    pub const LISTED_A_LEVEL: usize = 600_000;
    pub const WIDEST: f64 = 1e6;

    /// A state has at most so many batches of eight children. Some proposals are seen already.
    pub const MOST_BATCHES: usize = 4;
    pub const PROPOSED_A_CHILD: usize = 3;
    /// Candidates followed through the sweeps, and more for each listed pattern. The marginal below
    /// which they are not followed adapts to that, between these two.
    pub const FOLLOWED: f32 = 2_000.0;
    pub const FOLLOWED_A_PATTERN: f32 = 0.2;
    pub const NEGLIGIBLE: [f32; 2] = [1e-4, 3e-3];
    /// Sweeps for each batch of children. The tilts of the smooth model need more.
    pub const LISTED_SWEEPS: usize = 5;
    pub const SMOOTH_SWEEPS: usize = 8;
    pub const SWEEPS_IN_A_HURRY: usize = 4;
    pub const SWEEPS_TO_GIVE_UP: usize = 3;
    /// The hunt for real runs in the smooth model, and how much longer it is for a childless state.
    pub const TICKS_A_RUN_WANTED: Ticks = 12_000;
    pub const LONGER_HUNT: Ticks = 2;
    /// With fewer runs found, a knapsack is solved for so many counts, or for up to the second while
    /// it finds nothing. Each gives some runs, within a logarithm of the likeliest.
    pub const FEW_FLIPS: usize = 2;
    pub const KNAPSACK_COUNTS: [usize; 2] = [3, 12];
    pub const RUNS_A_KNAPSACK: (usize, f64) = (3, 1.5);

    /// The smooth model gives way to real runs from the count for which so many mixes must be tried,
    /// or so many runs fit. Each count that is tried is this share of the last.
    pub const MIXES_FOR_LONG_RUNS: usize = 6_500;
    pub const MOST_LONG_RUNS: usize = 1_300;
    pub const SHORTER_RUNS: f32 = 0.7;

    /// A state's own programme may take these ticks, or this share of the last expansion.
    pub const TICKS_A_TABLEAU: (Ticks, f64) = (50_000, 0.7);
    /// With a longer list or more rows the programme is slow, and hardly ever refuses.
    pub const MOST_PATTERNS_FOR_CUTS: usize = 8_000;
    pub const MOST_ROWS_FOR_CUTS: usize = 150;
    pub const MOST_CUTS: usize = 128;
    /// The programme earns this share of what expansions cost, up to a cap. A solve that finds no
    /// cut is charged several times over.
    pub const CUTS_SHARE: f64 = 0.25;
    pub const MOST_CREDIT: i64 = 1_000_000;
    /// Where no room is spare it refuses nothing that the messages miss, so it begins in debt.
    pub const FIRST_DEBT: i64 = 10_000_000;
    pub const COST_OF_NO_CUT: i64 = 3;
    pub const TICKS_A_CUT: Ticks = 2_000_000;
}

pub mod greedy {
    use super::Ticks;

    /// Below this a short search finds few full runs.
    pub const WIDTHS_FOR_THE_PLANNER: usize = 24;
    /// The heuristic, and then each try of the planner.
    pub const EXTENDING: f64 = 0.8;
    pub const PLANNING: f64 = 0.5;
    pub const TICKS_TO_PLAN_THE_END: Ticks = 1_000_000;
    pub const TICKS_A_PAIR_OF_WIDTHS: Ticks = 10_000;
    pub const TICKS_AN_OPEN_WIDTH: Ticks = 100_000;
    /// Each run is the best for so many counts, each searched with so many tries.
    pub const COUNTS_A_RUN: usize = 2;
    pub const TRIES_A_COUNT: usize = 2_000;
    pub const MOST_FAILURES: usize = 24;
}

/// Temperatures are in the energy of a short run, which is about 1.
pub mod anneal {
    /// A start that loosens the plan, one that melts it, and the end, at which it has frozen.
    pub const WARM: f32 = 0.17;
    pub const HOT: f32 = 0.24;
    pub const COLD: f32 = 0.08;
    pub const MOVES_A_TEMPERATURE: usize = 64;
    /// One move in so many changes production or paper. They cost several interchanges each.
    pub const ADJUSTING: usize = 8;
    pub const ADJUSTING_FOR_WASTE: usize = 2;
    /// A plan of more patterns is copied less often.
    pub const LARGE_PLAN: usize = 200;
}

pub mod redeal {
    use super::Ticks;

    /// The share of deals onto equally many runs, which cross plateaus.
    pub const SIDEWAYS: f64 = 0.3;
    /// No further counts are tried for a selection after this, since another is as likely to work.
    pub const TICKS_A_SELECTION: Ticks = 30_000;
    /// The most ways kept, and branches looked at, for one width.
    pub const MOST_WAYS: usize = 40;
    pub const MOST_BRANCHES: Ticks = 3_000;
    /// Backtracking gives way to local search, which gives up after so many moves with no new low.
    pub const TRIES_BEFORE_REPAIR: usize = 2_000;
    pub const REPAIR_PATIENCE: usize = 40;
    pub const TICKS_A_REPAIR: Ticks = 2_000_000;
}

/// Temperatures are in knife changes.
pub mod sequence {
    use super::Ticks;

    /// An exact answer is worth this much, however little annealing would need.
    pub const TICKS_FOR_CERTAINTY: Ticks = 3_000_000;
    /// Which also keeps that table to a few megabytes.
    pub const TICKS_OF_THE_LARGEST_TABLE: Ticks = 30_000_000;
    /// Annealing gains little beyond these ticks for the cube of the reels, or these for each.
    pub const ENOUGH_BY_SIZE: Ticks = 250;
    pub const ENOUGH_FOR_A_REEL: Ticks = 20_000_000;
    /// The first and last temperature, each with what a reel of the mean run adds. Longer runs
    /// share more knives, so a move has more to lose; lengths count only between the two given.
    pub const COOLING: [(f64, f64); 2] = [(0.06, 0.037), (0.075, 0.009)];
    pub const RUN_LENGTHS: [f64; 2] = [4.0, 14.0];
    /// With less than this for each reel a melted order would not set in time, so temperatures fall,
    /// at most to `COOLEST` of themselves.
    pub const TICKS_TO_MELT_A_REEL: f64 = 30_000.0;
    pub const COOLEST: f64 = 0.4;
    pub const STEPS_A_TEMPERATURE: usize = 64;
}

/// Temperatures are in knife changes, and work in multiples of what the sequencer finds enough.
pub mod knife_search {
    use super::Ticks;

    /// Even the smallest plan takes this much to explore.
    pub const LEAST_WORK: Ticks = 1_600_000;
    /// As a tie-break it gets one part in so many.
    pub const WORK_OF_A_TIE_BREAK: Ticks = 8;
    /// A walk with the patterns held, and then a free one, which is hotter and gains for longer.
    pub const HELD_SHARE: f64 = 0.3;
    pub const HELD_WORK: Ticks = 10;
    pub const HELD_COOLING: [f64; 2] = [0.15, 0.1];
    pub const FREE_SHARE: f64 = 0.96;
    pub const FREE_WORK: Ticks = 42;
    pub const FREE_COOLING: [f64; 2] = [0.32, 0.15];
    /// An edit is judged by its place in the sequence, so the sequence is kept a little colder.
    pub const SEQUENCE_TEMPERATURE: f64 = 0.85;
    /// The shares of steps that change only the sequence; production or paper; and paper alone.
    pub const SEQUENCE_STEPS: f64 = 0.1;
    pub const ADJUSTING: f64 = 0.2;
    pub const ADJUSTING_PAPER_ALONE: f64 = 0.07;
    pub const STEPS_A_TEMPERATURE: usize = 32;
    /// For each run, about how many patterns come and go around it.
    pub const PATTERNS_A_RUN: usize = 8;
}
