//! Builds the whole plan anew, run by run, keeping the states with the most short completions.

mod belief;
mod candidates;
mod expand;
mod flips;
mod guard;
mod level;
mod list;
mod listed;
mod pass;
mod sample;
mod smooth;
mod state;
mod stock;
mod vector;

use expand::Expander;
use fastrand::Rng;
use guard::Guard;
use list::List;
pub use pass::Ending;
use pass::Pass;
use state::{Patterns, State};
use stock::Stock;

use super::best::Best;
use crate::model::{Budget, Ticks};
use crate::solver::columns::{Menu, Prices};
use crate::solver::problem::Problem;

const LEAST_CAUTION: f32 = -0.4;
const MOST_PASSES: usize = 6;

/// What one pass learns for the next.
#[derive(Clone)]
pub struct Beam<'a> {
    stock: Stock<'a>,
    root: State,
    guard: Option<Guard>,
    ln_lambda: f32,
    /// The entropy a run at which the beam aims; see [`Self::aim`].
    caution: f32,
    /// How many runs a pass is expected to take; 0 until it has aimed.
    runs: f32,
}

impl<'a> Beam<'a> {
    /// A beam over the patterns of `menu`.
    pub fn listed(problem: &'a Problem, menu: &Menu) -> Option<Self> {
        let stock = Stock::new(problem, &menu.prices).filter(|_| !menu.choices.is_empty())?;
        let patterns = List::of(
            &stock,
            menu.choices.iter().map(|choice| (&*choice.pattern, choice.max_count)),
        );
        let guard = Guard::new(&stock, menu);
        Some(Self {
            guard,
            ..Self::new(stock, patterns, 1.0 - (menu.choices.len() as f32).ln().max(4.0))
        })
    }

    /// A beam over all patterns, which lists them only once few enough are left.
    pub fn smooth(problem: &'a Problem) -> Option<Self> {
        let stock = Stock::new(problem, &Prices::by_size(problem))?;
        let ln_lambda = -0.7 * stock.choice_of_a_run;
        Some(Self::new(stock, Patterns::Smooth(Vec::new()), ln_lambda))
    }

    /// A beam over `size` patterns drawn at random, and drawn again as they are used up.
    pub fn sampled(
        problem: &'a Problem,
        size: usize,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Self> {
        let stock = Stock::new(problem, &Prices::by_size(problem))?;
        let patterns =
            sample::sample(&stock, &stock.root(Patterns::Smooth(Vec::new())), size, random, budget);
        Some(Self::new(stock, patterns, 1.0 - (size as f32).ln()))
    }

    fn new(stock: Stock<'a>, patterns: Patterns, ln_lambda: f32) -> Self {
        let mut beam = Self {
            root: stock.root(patterns),
            guard: None,
            stock,
            ln_lambda,
            caution: 0.0,
            runs: 0.0,
        };
        beam.caution = beam.usual_caution();
        beam
    }

    /// Makes a pass as wide as `share` of the budget allows; it may take more to finish at all.
    /// If it dies with time in hand, another follows.
    pub fn rebuild(
        &mut self,
        share: f64,
        best: &mut Best,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Ending {
        let allotted = share * (1.0 - budget.progress());
        let (end, mut outcome) = (budget.progress() + allotted, Ending::OutOfTime);
        // Each call is wider than the last, and needs less of the caution that deaths have taught.
        self.caution =
            self.caution.min(self.usual_caution() + 0.4 * (self.caution - self.usual_caution()));
        for _ in 0..MOST_PASSES {
            let caution = self.caution + 0.3 * (random.f32() - 0.5);
            if !budget.with_share(0.5 * share, Ticks::MAX, |budget| self.aim(caution, budget)) {
                return Ending::Died;
            }
            if self.runs == 0.0 {
                break;
            }
            let expander = Expander::new(&self.stock, self.ln_lambda, self.thrift());
            let ending = Pass::new(
                &self.stock,
                expander,
                self.guard.as_mut(),
                self.runs,
                end,
                random.fork(),
            )
            .run(self.root.clone(), best, budget);
            let more_caution = match ending {
                Ending::Completed(_) => -0.1,
                // It was not even aiming to beat the best plan.
                Ending::Died if !self.is_hopeful(best, 1.0) && self.caution > 0.0 => -0.3,
                Ending::Died => 0.2,
                Ending::OutOfTime => break,
            };
            self.caution = (self.caution + more_caution).max(LEAST_CAUTION);
            outcome = outcome.min(ending);
            let is_spent = end - budget.progress() < 0.3 * allotted;
            if is_spent || best.is_proven() || ending != Ending::Died {
                break;
            }
        }
        outcome
    }

    /// Whether it expects to need less than `share` of the best plan's patterns, or has yet to aim.
    pub fn is_hopeful(&self, best: &Best, share: f32) -> bool {
        self.runs + (best.problem.locked.len() as f32) < share * best.rows.len() as f32
    }

    /// A large plan has time for few passes, and cannot afford one that dies.
    fn usual_caution(&self) -> f32 {
        (self.stock.bands.len() as f32 / 1_000.0).min(1.0)
    }

    /// See [`Expander::thrift`].
    fn thrift(&self) -> f32 {
        1.0 / (1.0 + 0.8 * self.caution.max(0.0))
    }

    /// Lowers the weight of a run until the completions that dominate the estimate are only just
    /// likely to exist: until their entropy is `caution` a run. Aiming lower bets on luck, and the
    /// beam dies; aiming higher wastes it on plans that are longer than need be.
    ///
    /// Returns false if the beliefs came apart before they had ever settled.
    fn aim(&mut self, caution: f32, budget: &mut Budget) -> bool {
        let (mut expander, mut root) =
            (Expander::new(&self.stock, self.ln_lambda, self.thrift()), self.root.clone());
        let (mut runs, mut is_calm) = (self.runs, false);
        for _ in 0..60 {
            let earlier = std::mem::replace(&mut runs, expander.settle(&mut root, is_calm, budget));
            if budget.is_over() || !root.promise.is_finite() {
                return budget.is_over() || self.runs > 0.0;
            }
            self.root = root.clone();
            self.ln_lambda = expander.ln_lambda;
            is_calm = (runs - earlier).abs() < 0.06 * runs;
            if is_calm {
                self.runs = runs;
                let held_back = root.tension[0] * root.spare[0] as f32 * (1.0 - expander.thrift);
                let surplus = (root.promise - held_back) / runs - expander.ln_lambda - caution;
                if surplus.abs() < 0.08 && (runs - earlier).abs() < 0.01 * runs {
                    break;
                }
                // Where even the least weight leaves entropy to spare, more gains nothing.
                let lowest = -8.0 - self.stock.choice_of_a_run;
                expander.ln_lambda =
                    (expander.ln_lambda - 0.6 * surplus.clamp(-1.5, 6.0)).clamp(lowest, -2.0);
                if surplus.abs() > 0.3 {
                    runs = 0.0;
                }
            }
        }
        self.runs > 0.0
    }
}
