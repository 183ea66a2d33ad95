//! Pass after pass, each aimed by what the last has taught.

use fastrand::Rng;

use super::aim::aim;
use super::cuts::Cuts;
use super::expand::Expander;
use super::grid::Grid;
use super::list::{Coverage, Patterns};
use super::model::Model;
use super::pass::{Ending, Pass, affordable_sweep};
use super::relist::Rest;
use super::state::State;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{Knapsack, Prices};
use crate::solver::effort::beam::*;
use crate::solver::effort::portfolio::{LONG_LIST, SMOOTH_DEGREES};
use crate::solver::problem::{Lots, Problem};
use crate::solver::reduce::best::Best;

/// The first `ln_lambda` of the smooth model, as a share of `ln_choices`.
const SMOOTH_LAMBDA: f32 = -0.7;
/// The entropy aimed at moves by these after a pass with no dead end, for each dead end, and after
/// dying without even aiming to beat the best plan. It varies by chance, has a floor, and fades.
const AFTER_A_PASS: [f32; 3] = [-0.1, 0.2, -0.3];
const ENTROPY_BY_CHANCE: f32 = 0.3;
const LEAST_ENTROPY: f32 = -0.4;
const ENTROPY_KEPT: f32 = 0.4;
/// A large plan has time for few passes, and cannot afford one that dies.
const ENTROPY_A_WIDTH: f32 = 0.001;
/// Nor can any plan with little time.
const ENTROPY_IN_A_HURRY: f32 = 0.5;
/// A list's first `ln_lambda` gives its runs this much weight in all, and is at most the second.
const LISTED_LAMBDA: (f32, f32) = (1.0, -3.0);
/// A sample is drawn again as it wears out, so a run has this much more entropy than it shows.
const ENTROPY_BEYOND_A_SAMPLE: f32 = 1.0;
/// The most `planned_share` of a sample or the smooth model, which foresee the last runs badly.
const SHARE_OF_A_GUESS: f32 = 0.75;
/// How far `planned_share` falls with the entropy aimed at.
const SAVING_AN_ENTROPY: f32 = 0.8;

/// Where a beam's candidates come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The patterns that lose least, or else a sample.
    Listed,
    /// A sample, for tests.
    #[cfg(any(test, feature = "internals"))]
    Sampled,
    /// All patterns, which it lists only once few are left. It needs a single jumbo width.
    Smooth,
}

#[derive(Clone)]
pub struct Beam<'a> {
    pub form: Form,
    model: Model<'a>,
    grid: Grid,
    root: State,
    cuts: Option<Cuts>,
    /// How long a list the time allowed, when it last drew one up.
    affordable: f64,
    ln_lambda: f32,
    /// The entropy a run at which the beam aims; see [`aim`].
    entropy: f32,
    /// How many runs a pass is expected to take; 0 until it has aimed.
    runs: f32,
}

impl<'a> Beam<'a> {
    pub fn new(form: Form, problem: &'a Problem, prices: &Prices) -> Self {
        let by_size = || Prices::by_size(&problem.rules, &problem.demands);
        let model =
            Model::new(problem, if form == Form::Smooth { by_size() } else { prices.clone() });
        let grid = Grid::new(&model, Grid::grain_for(&model, &model.most, 0));
        let root = State::root(&model, &grid, Patterns::Smooth(Vec::new()));
        let ln_lambda = SMOOTH_LAMBDA * model.ln_choices - (grid.grain as f32).ln();
        let mut beam = Self {
            form,
            model,
            grid,
            root,
            cuts: None,
            affordable: 0.0,
            ln_lambda,
            entropy: 0.0,
            runs: 0.0,
        };
        beam.entropy = beam.usual_entropy();
        beam
    }

    /// Which patterns its list holds, and how many.
    pub fn list(&self) -> Option<(Coverage, usize)> {
        let Patterns::Listed(list, _) = &self.root.patterns else { return None };
        Some((list.coverage, list.items.len()))
    }

    /// About how many distinct widths a pattern has.
    pub fn degree(&self) -> f32 {
        self.model.degree
    }

    pub fn is_exact(&self) -> bool {
        self.grid.is_exact()
    }

    /// How many runs it expects, after aiming for about `share` of the budget.
    pub fn expected_runs(&mut self, share: f64, budget: &mut Budget) -> Option<f32> {
        let until = budget.progress() + share * (1.0 - budget.progress());
        let mut expander = Expander::new(&self.model, self.grid.clone(), self.ln_lambda, 1.0);
        self.runs = aim(&mut expander, &mut self.root, (self.entropy, self.runs), until, budget)?;
        self.ln_lambda = expander.ln_lambda;
        Some(self.runs)
    }

    /// Makes a pass as wide as `share` of the budget allows; it may take more to finish at all.
    pub fn rebuild(
        &mut self,
        share: f64,
        best: &mut Best,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Ending {
        let end = budget.progress() + share * (1.0 - budget.progress());
        self.prepare(share * budget.left() as f64, best.runs.len(), random, budget);
        let time_in_all = (budget.whole() / best.runs.len() as Ticks) as f32 / TICKS_A_RUN_FOR_LUCK;
        let entropy = self.entropy + ENTROPY_IN_A_HURRY * (1.0 - time_in_all).max(0.0);
        let (share, unlisted) = match self.list() {
            Some((Coverage::All | Coverage::Below(_), _)) => (1.0, 0.0),
            Some((Coverage::Sample, _)) => (SHARE_OF_A_GUESS, ENTROPY_BEYOND_A_SAMPLE),
            None => (SHARE_OF_A_GUESS, 0.0),
        };
        let planned_share = share / (1.0 + SAVING_AN_ENTROPY * entropy.max(0.0));
        let entropy = entropy + ENTROPY_BY_CHANCE * (random.f32() - 0.5) - unlisted;
        let until = budget.progress() + AIMING * (end - budget.progress());
        let mut expander =
            Expander::new(&self.model, self.grid.clone(), self.ln_lambda, planned_share);
        match aim(&mut expander, &mut self.root, (entropy, self.runs), until, budget) {
            Some(runs) => (self.runs, self.ln_lambda) = (runs, expander.ln_lambda),
            None if budget.is_over() => return Ending::OutOfTime,
            None => return Ending::Died,
        }
        // A partial list that promises no gain is too short for this plan.
        if self.list().is_some_and(|list| list.0 != Coverage::All)
            && !self.is_hopeful(best, HOPELESS)
        {
            return Ending::Died;
        }
        let is_whole = self.list().is_some_and(|list| list.0 == Coverage::All);
        let pass = Pass {
            is_sure: is_whole && self.model.problem.rules.min_count == Lots::ONE,
            model: &self.model,
            expander,
            cuts: self.cuts.as_mut(),
            expected_runs: self.runs,
            width: 1,
            an_expansion: 0,
            tableau: Default::default(),
            entropy,
            random: random.fork(),
            end,
        };
        let (ending, dead_ends) = pass.run(self.root.clone(), best, budget);
        let lesson = match ending {
            Ending::Died if !self.is_hopeful(best, 1.0) && self.entropy > 0.0 => AFTER_A_PASS[2],
            Ending::Completed(_) if dead_ends == 0 => AFTER_A_PASS[0],
            _ => AFTER_A_PASS[1] * dead_ends as f32,
        };
        self.entropy = (self.entropy + lesson).max(LEAST_ENTROPY);
        // The next pass is wider, and needs less of the care that was enough for this one.
        if let Ending::Completed(_) = ending {
            let usual = self.usual_entropy();
            self.entropy = self.entropy.min(usual + ENTROPY_KEPT * (self.entropy - usual));
        }
        ending
    }

    /// Whether it expects to need less than `share` of the best plan's patterns, or has yet to aim.
    pub fn is_hopeful(&self, best: &Best, share: f32) -> bool {
        self.runs + (best.problem.locked.len() as f32) < share * best.runs.len() as f32
    }

    /// Chooses the grid and the list for a pass of about `ticks`, beside a plan of so many `runs`.
    pub fn prepare(&mut self, ticks: f64, runs: usize, random: &mut Rng, budget: &mut Budget) {
        let (model, old_grain) = (&self.model, self.grid.grain);
        let levels = if self.runs > 0.0 { f64::from(self.runs) } else { runs.div_ceil(2) as f64 };
        let grain = Grid::grain_for(model, &model.most, affordable_sweep(ticks, levels));
        if grain < old_grain {
            self.grid = Grid::new(model, grain);
            self.root.regrid(old_grain, &self.grid);
        }
        let cells = self.root.to_width.len() as f64 / model.most.len() as f64;
        let affordable =
            ticks / levels / TICKS_A_LISTED_PATTERN / (1.0 + cells / CELLS_A_LISTED_PATTERN);
        let size = (affordable as usize)
            .clamp(SHORTEST_LIST.max(PATTERNS_A_WIDTH * model.most.len()), LONGEST_LIST);
        let is_whole = matches!(&self.root.patterns, Patterns::Listed(list, _) if list.coverage == Coverage::All);
        if self.form == Form::Smooth || is_whole || affordable < 2.0 * self.affordable {
            return;
        }
        let rest = Rest { model, left: &model.most, spare: model.allowances };
        let knapsack = &mut Knapsack::new(&model.problem.rules);
        // Only a short list is better than the smooth model, where that is true.
        let is_smooth = model.problem.rules.jumbos.len() == 1 && model.degree >= SMOOTH_DEGREES[0];
        let longest = if is_smooth { LONG_LIST } else { LONGEST_LIST };
        let whole = ((WHOLE_LIST * affordable) as usize).min(longest);
        let mut list = |most: usize, all: bool, budget: &mut Budget| {
            (self.form == Form::Listed).then(|| rest.cheapest(most, all, knapsack, budget))?
        };
        let all =
            (whole > size && self.grid.is_exact()).then(|| list(whole, true, budget)).flatten();
        let patterns = all.or_else(|| list(size, false, budget)).unwrap_or_else(|| {
            let sample = rest.sample(size, random, budget);
            // A sample fills each jumbo, and so misses patterns that leave room yet lose nothing.
            let longer =
                (sample.len() < size / 2).then(|| list(WHOLE_LIST as usize * size, false, budget));
            longer.flatten().unwrap_or(sample)
        });
        if let Patterns::Listed(list, _) = &patterns {
            self.cuts = Cuts::new(model, list);
            budget.spend(30 * list.items.len() as Ticks);

            if self.runs == 0.0 {
                let runs = list.items.len() as f32 * self.grid.grain as f32;
                self.ln_lambda = (LISTED_LAMBDA.0 - runs.ln()).min(LISTED_LAMBDA.1);
                self.root = State::root(model, &self.grid, patterns.clone());
            }
        }
        (self.root.patterns, self.affordable) = (patterns, affordable);
    }

    fn usual_entropy(&self) -> f32 {
        (ENTROPY_A_WIDTH * self.model.most.len() as f32).min(1.0)
    }
}
