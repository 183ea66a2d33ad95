//! What is to be made, and what may be used up, in the beam's terms.

use super::state::{Allowances, Patterns, State, halved};
use crate::model::Objective;
use crate::solver::columns::Prices;
use crate::solver::problem::{Lots, Problem, Size, WidthId};

/// A belief has a cell for each quantity of each width, and takes the square of that to update.
const MOST_CELLS: Lots = 40_000;
const MOST_SQUARES: Lots = 6_000_000;

#[derive(Clone)]
pub struct Stock<'a> {
    pub problem: &'a Problem,
    /// How far short of its most each width may end.
    pub bands: Vec<u16>,
    pub min_count: u16,
    /// About how many distinct widths a pattern has.
    pub degree: f32,
    /// Roughly the logarithm of the number of runs to choose from, held within a float's range.
    pub choice_of_a_run: f32,
    /// The logarithm of a single run's weight against that of any other.
    pub single_handicap: f32,
    /// A pattern takes one of the first allowance, less this for each reel.
    worth: Vec<f64>,
    /// What any pattern takes of the second allowance.
    pub second_cost: f64,
    /// The least that a full pattern takes of the first allowance, and what each unused size adds.
    pub cost_of_room: (f64, f64),
    whole: Allowances<f64>,
    left: Vec<u16>,
    keys: Vec<u64>,
}

impl<'a> Stock<'a> {
    /// `None` where the quantities are too large for the beam.
    pub fn new(problem: &'a Problem, prices: &Prices) -> Option<Self> {
        let rules = &problem.rules;
        let locked = rules.production(&problem.locked);
        let left: Vec<Lots> =
            problem.demands.iter().zip(locked).map(|(demand, made)| demand.max - made).collect();
        let cells = left.iter().map(|left| left.min(&MOST_CELLS) + 1);
        if cells.clone().sum::<Lots>() > MOST_CELLS
            || cells.map(|cells| cells * cells).sum::<Lots>() > MOST_SQUARES
        {
            return None;
        }
        let share = |millionths: f64| millionths / rules.jumbo_width.millionths() as f64;
        let (worth, second_cost, whole, cost_of_room) = if problem.has_bands() {
            let waste = share(problem.max_waste.millionths() as f64) / rules.lot.0 as f64 + 1e-9;
            let unit = share((rules.widths[0] + problem.machine.kerf).millionths() as f64)
                / rules.sizes[0] as f64;
            let of_full = 1.0 - unit * rules.capacity as f64
                + share(problem.machine.kerf.millionths() as f64);
            let worth = rules.widths.iter().map(|width| share(width.millionths() as f64)).collect();
            (worth, 1.0, [waste, problem.max_jumbos as f64], (of_full.max(0.0), unit))
        } else {
            (
                prices.of_width.clone(),
                0.0,
                [prices.allowance, 0.0],
                (0.0, 1.0 / rules.capacity as f64),
            )
        };
        let reels: f32 =
            problem.start.iter().map(|row| row.pattern.len() as f32 * row.count as f32).sum();
        let degree = (reels / problem.max_jumbos as f32).min(rules.max_distinct as f32);
        let choice_of_a_run = (degree * (1.0 + left.len() as f32).ln()).clamp(4.0, 60.0);
        let mut random = fastrand::Rng::with_seed(0);
        Some(Self {
            problem,
            bands: problem
                .demands
                .iter()
                .map(|demand| (demand.max - demand.min).min(MOST_CELLS) as u16)
                .collect(),
            degree,
            choice_of_a_run,
            min_count: rules.min_count.min(MOST_CELLS) as u16,
            single_handicap: match problem.objective {
                _ if !rules.is_single(1) => 0.0,
                Objective::SingleRuns => -(0.35 * choice_of_a_run).max(4.0),
                _ => -0.1,
            },
            keys: left.iter().map(|_| random.u64(..)).collect(),
            left: left.into_iter().map(|left| left as u16).collect(),
            worth,
            second_cost,
            cost_of_room,
            whole,
        })
    }

    /// The state before any run but the locked ones, with offers that are a mere guess.
    pub fn root(&self, patterns: Patterns) -> State {
        let guess = |made| if made == 0 { 0 } else { halved(0.5 / f32::from(made)) };
        let spend = |spare, row: &crate::solver::problem::Row| {
            self.spare_after(spare, &row.pattern, row.count)
        };
        let spare = self.problem.locked.iter().fold(self.whole, spend);
        // Where trim is finely graded, the tension comes to about one over a run's share of it.
        let runs = 0.4 * self.left.len() as f64;
        let is_graded = spare[0] > runs * self.cost_of_room.1
            && !matches!(&patterns, Patterns::Listed(list, _) if !list.is_sample);
        State {
            offers: self.left.iter().flat_map(|&left| (0..=left).map(guess)).collect(),
            left: self.left.clone(),
            spare,
            tension: [if is_graded { (0.7 * runs / spare[0]) as f32 } else { 0.0 }, 0.0],
            patterns,
            runs: None,
            hash: 0,
            promise: 0.0,
            handicap: 0.0,
        }
    }

    /// What one lot of a pattern takes of the first allowance.
    pub fn cost(&self, reels: &[WidthId]) -> f64 {
        (1.0 - reels.iter().map(|reel| self.worth[reel.index()]).sum::<f64>()).max(0.0)
    }

    pub fn spare_after(
        &self,
        spare: Allowances<f64>,
        reels: &[WidthId],
        count: Lots,
    ) -> Allowances<f64> {
        [spare[0] - count as f64 * self.cost(reels), spare[1] - count as f64 * self.second_cost]
    }

    /// The most room that a run of `count` could leave, where cost is trim; below 0 if none.
    pub fn most_room(&self, spare: Allowances<f64>, count: u16) -> Size {
        let (rules, (of_full, of_size)) = (&self.problem.rules, self.cost_of_room);
        let affordable = ((spare[0] / f64::from(count) - of_full) / of_size).floor() as Size;
        if Lots::from(count) > rules.max_count || f64::from(count) * self.second_cost > spare[1] {
            -1
        } else {
            affordable.min(rules.capacity - rules.min_load)
        }
    }

    /// Hashes add up, so that the same runs in any order, or any runs that make the same, agree.
    pub fn hash_after(&self, hash: u64, reels: impl Iterator<Item = WidthId>, count: u16) -> u64 {
        reels.fold(hash, |hash, reel| {
            hash.wrapping_add(self.keys[reel.index()].wrapping_mul(count.into()))
        })
    }

    /// How far a belief moves in one step. Every width of a run moves at once, so the more widths
    /// the less; and less again in the smooth model, whose tilts lag a step behind.
    pub fn sixteenths(&self, patterns: &Patterns) -> i32 {
        let whole = if matches!(patterns, Patterns::Listed(..)) { 22.0 } else { 17.0 };
        (whole / self.degree).round().clamp(1.0, 8.0) as i32
    }

    /// With exact production, less than a jumbo of loss cannot be saved: it must be used up
    /// exactly. This is about what that takes from the logarithm of the estimate.
    pub fn burden(&self, spare: Allowances<f64>) -> f32 {
        if self.second_cost > 0.0 {
            0.0
        } else {
            (spare[0].fract().max(0.0) / self.cost_of_room.1).ln_1p() as f32
        }
    }

    pub fn handicap(&self, count: u16) -> f32 {
        if count == 1 { self.single_handicap } else { 0.0 }
    }

    /// The widths that must still be made.
    pub fn open_widths(&self, left: &[u16]) -> impl Iterator<Item = usize> {
        (0..left.len()).filter(move |&width| left[width] > self.bands[width])
    }
}
