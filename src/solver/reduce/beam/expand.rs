//! From one state to its best children.

use std::mem::take;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::cuts::{Binding, Cuts};
use super::flips::Flips;
use super::grid::Grid;
use super::level::Level;
use super::list::Patterns;
use super::listed::{self, Listed, ROUNDING, Survey};
use super::long_runs::LongRuns;
use super::messages::{Expectation, Messages};
use super::model::{Allowances, Model, PAPER};
use super::refine::Quantities;
use super::smooth::{self, Smooth};
use super::state::{Next, State, Step, Used};
use super::vector::*;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Knapsack;
use crate::solver::effort::beam::*;
use crate::solver::problem::Run;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// Sixteenths of the way that a message moves in one sweep, times the widths of a run, since they
/// all move at once. It is less in the smooth model, whose tilts lag a step behind.
const LISTED_DAMPING: f32 = 22.0;
const SMOOTH_DAMPING: f32 = 17.0;
const LEAST_DAMPED: f32 = 8.0;
/// An estimate above what the parent foresaw is partly noise, and loses this share of the surprise.
/// One far above it has diverged, and is put well below.
const NOISE_IN_A_SURPRISE: f32 = 0.25;
const DIVERGED: f32 = 13.0;
const AFTER_DIVERGING: f32 = -10.0;
/// The most by which `negligible` changes at one survey.
const ADAPTING: f32 = 4.0;

pub struct Expander<'a> {
    pub model: &'a Model<'a>,
    pub grid: Grid,
    /// The logarithm of a run's weight. The lower, the more the beam bets on short completions.
    pub ln_lambda: f32,
    /// The share of what is spare that it plans to use. The last runs have few widths to choose
    /// from, and need more than their share.
    pub planned_share: f32,
    /// The marginal below which a listed candidate is not followed. It rises for long lists.
    negligible: f32,
    has_exact_loss: bool,
    /// How many runs a child has more than its parent. Above 1 only in a hurry.
    pub stride: usize,
    /// How many more runs the last state expanded expects.
    pub runs_to_come: f32,
    /// The hashes of the states expanded on this descent, and on those that died.
    expanded: Vec<u64>,
    dead: FxHashSet<u64>,
    pub(super) messages: Messages,
    pub(super) listed: Listed,
    pub(super) smooth: Smooth,
    pub(super) long_runs: LongRuns,
    pub(super) flips: Flips,
    pub(super) quantities: Quantities,
    pub knapsack: Knapsack<'a>,
}

fn tempered(estimate: f32, foreseen: f32) -> f32 {
    match estimate - foreseen {
        surprise if surprise > DIVERGED => foreseen + AFTER_DIVERGING,
        surprise => estimate - NOISE_IN_A_SURPRISE * surprise.max(0.0),
    }
}

impl<'a> Expander<'a> {
    pub fn new(model: &'a Model<'a>, grid: Grid, ln_lambda: f32, planned_share: f32) -> Self {
        let (problem, (messages, listed, smooth, long_runs, flips, quantities)) =
            (model.problem, Default::default());
        let has_exact_loss = !problem.has_bands()
            && problem.rules.jumbos.len() == 1
            && problem.lots_a_pattern().is_none();
        let negligible = NEGLIGIBLE[0];
        Self {
            model,
            grid,
            ln_lambda,
            planned_share,
            negligible,
            has_exact_loss,
            stride: 1,
            runs_to_come: 0.0,
            expanded: Vec::new(),
            dead: FxHashSet::default(),
            messages,
            listed,
            smooth,
            long_runs,
            flips,
            quantities,
            knapsack: Knapsack::new(&problem.rules),
        }
    }

    /// Brings the messages of `state` nearer to rest, and its multipliers too if it should `retune`.
    pub fn settle(&mut self, state: &mut State, retune: bool, budget: &mut Budget) -> Expectation {
        if !self.has_exact_loss {
            state.multipliers[PAPER] = state.multipliers[PAPER].max(self.price_of_paper());
        }
        let mut expected = self.survey(state, None, budget);
        if retune {
            state.multipliers = self.retune(state, &expected);
        }
        state.ln_z = self.weigh(state, state.multipliers, &[], f32::MIN, budget).0[0]
            + state.used.at(state.multipliers)
            + state.used.handicap
            + self.model.ln_doubt(&state.left)
            + self.quantities.ln_correction(self.model, &self.grid, &state.left);
        expected.runs *= self.messages.parts() / expected.parts;
        state.to_width = self.messages.to_width_of(0, &state.cells);
        if let Patterns::Smooth(_) = state.patterns {
            state.patterns = self.smooth.tilts_of(0);
        }
        expected
    }

    /// Adds up to `batches` times eight children of `parent` to `level`.
    pub fn expand(
        &mut self,
        parent: &State,
        batches: usize,
        cuts: Option<&Cuts>,
        level: &mut Level,
        budget: &mut Budget,
    ) {
        let (model, most) = (self.model, batches * LANES);
        self.expanded.push(parent.hash);
        let expected = self.survey(parent, cuts.and_then(Cuts::binding).as_ref(), budget);
        self.runs_to_come = expected.runs;
        let wanted = PROPOSED_A_CHILD * most * self.stride;
        let mut proposed = match &parent.patterns {
            Patterns::Listed(list, _) => self.propose_listed(parent, list, wanted, budget),
            Patterns::Smooth(_) => self.propose_smooth(parent, wanted / 2, budget),
        };
        let multipliers = self.retune(parent, &expected);
        let ahead = (self.stride > 1).then(|| self.stride_from(parent, &mut proposed));
        let parent = ahead.as_ref().unwrap_or(parent);
        let hash_after = |run: &Run| model.hash_after(parent.hash, &run.pattern, run.count);
        let allowed = proposed
            .into_iter()
            .filter(|next| cuts.is_none_or(|cuts| cuts.allow(model, &next.run)));
        let affordable =
            allowed.filter_map(|next| Some((parent.used_after(model, &next.run)?, next)));
        let mut is_new = |hash| !self.dead.contains(&hash) && level.is_new(hash);
        let children: Vec<_> =
            affordable.filter(|(_, next)| is_new(hash_after(&next.run))).take(most).collect();
        let usable = match &parent.patterns {
            Patterns::Listed(list, _) => {
                Some(Patterns::Listed(Arc::clone(list), self.listed.usable.as_slice().into()))
            }
            Patterns::Smooth(_) => None,
        };
        let (mut left, mut cells) = (Vec::new(), Vec::new());
        for batch in children.chunks(LANES) {
            let hopeless = match self.grid.is_exact() {
                true => level.threshold() - parent.used.at(multipliers) - parent.used.handicap,
                false => f32::MIN,
            };
            let estimates = self.weigh(parent, multipliers, batch, hopeless, budget);
            for (lane, &(used, Next { ref run, marginal })) in batch.iter().enumerate() {
                left.clone_from(&parent.left);
                cells.clone_from(&parent.cells);
                if ahead.is_some() {
                    (0..left.len()).for_each(|row| cells[row] = self.grid.cells(row, left[row]));
                }
                for (row, reels) in model.problem.rules.entries(&run.pattern) {
                    left[row] -= run.count * reels;
                    cells[row] = self.grid.cells(row, left[row]);
                }
                let estimate = estimates.0[lane]
                    + used.at(multipliers)
                    + used.handicap
                    + model.ln_doubt(&left)
                    + self.quantities.ln_correction(model, &self.grid, &left)
                    + if self.has_exact_loss { model.ln_exact_loss(used.spare) } else { 0.0 };
                budget.spend(if self.grid.is_exact() { 50 } else { 30 * left.len() as Ticks });
                let ln_z = match model.open_rows(&left).next() {
                    Some(_) => tempered(estimate, parent.ln_z + marginal.ln() - self.ln_lambda),
                    None => f32::MAX,
                };
                if level.would_keep(ln_z) {
                    budget.spend(300 + parent.to_width.len() as Ticks);
                    level.keep(State {
                        to_width: self.messages.to_width_of(lane, &cells),
                        patterns: usable.clone().unwrap_or_else(|| self.smooth.tilts_of(lane)),
                        runs: Some(Arc::new(Step {
                            run: run.clone(),
                            earlier: parent.runs.clone(),
                        })),
                        hash: hash_after(run),
                        left: take(&mut left),
                        cells: take(&mut cells),
                        used,
                        multipliers,
                        ln_z,
                    });
                }
            }
        }
    }

    /// After a dead end, keeps the next descent off the states that led to it.
    pub fn bar_the_expanded(&mut self) {
        self.dead.extend(self.expanded.drain(..));
    }

    /// The entropy a run of the completions that dominate the estimate of `state`.
    pub fn entropy(&self, state: &State, expected: &Expectation) -> f32 {
        let (spare, tighter) = (state.used.shared_out(), self.model.tighter());
        let mut unused = [0.0; 2];
        unused[tighter] = spare[tighter] * (1.0 - self.planned_share);
        if self.model.problem.lots_a_pattern().is_some() {
            unused[PAPER] = unused[PAPER].max(spare[PAPER] - expected.mean[PAPER]);
        }
        let held_back = state.multipliers[0] * unused[0] + state.multipliers[1] * unused[1];
        (state.ln_z - state.used.handicap - self.model.ln_doubt(&state.left) - held_back)
            / expected.runs
            - self.ln_lambda
    }

    fn survey(
        &mut self,
        state: &State,
        binding: Option<&Binding>,
        budget: &mut Budget,
    ) -> Expectation {
        let (model, grid, damping) = (self.model, &self.grid, self.damping(state));
        let (messages, mut expected) = (&mut self.messages, Expectation::default());
        messages.load(state, model, grid, state.multipliers);
        let mut of_surplus = Expectation::default();
        vectorised!(simd => messages.send_to_runs(simd, Some(&mut of_surplus)));
        budget.spend(2_000 + 2 * messages.ticks);
        if let Patterns::Listed(list, usable) = &state.patterns {
            let (ln_lambda, negligible) = (self.ln_lambda, self.negligible);
            let of = Survey {
                model,
                grid,
                state,
                list,
                usable,
                ln_lambda,
                damping,
                negligible,
                binding,
            };
            vectorised!(simd => listed::survey(simd, &mut self.listed, &of, messages, &mut expected, budget));
            let wanted = FOLLOWED + FOLLOWED_A_PATTERN * self.listed.usable.len() as f32;
            let excess =
                (self.listed.candidates.count() as f32 / wanted).clamp(ADAPTING.recip(), ADAPTING);
            self.negligible = (negligible * excess).clamp(NEGLIGIBLE[0], NEGLIGIBLE[1]);
        } else {
            let of = (model, grid, state);
            self.long_runs.list(of, budget);
            self.smooth.lay_out(
                of,
                state.multipliers,
                self.ln_lambda,
                self.long_runs.shortest,
                messages,
            );
            vectorised!(simd => _ = smooth::gather(simd, &mut self.smooth, messages));
            expected.parts = messages.marginals.iter_mut().map(|cell| take(cell).0[0]).sum();
            budget.spend(2 * self.smooth.ticks_to_gather());
            self.smooth.add_to(&mut expected, model);
            self.long_runs.survey(of, self.ln_lambda, messages, &mut expected, budget);
        }
        expected.scale_to(self.messages.parts());
        expected.mean[PAPER] += of_surplus.mean[PAPER];
        expected.variance[PAPER] += of_surplus.variance[PAPER];
        expected
    }

    fn damping(&self, state: &State) -> i32 {
        let is_listed = matches!(state.patterns, Patterns::Listed(..));
        let whole = if is_listed { LISTED_DAMPING } else { SMOOTH_DAMPING };
        (whole / self.model.degree).round().clamp(1.0, LEAST_DAMPED) as i32
    }

    /// Under the cost objective, paper weighs against a run as their costs do.
    fn price_of_paper(&self) -> f32 {
        self.model.problem.lots_a_pattern().map_or(0.0, |lots| -self.ln_lambda / lots as f32)
    }

    /// Corrects the multipliers after a survey, and weighs the candidates by them.
    fn retune(&mut self, state: &State, expected: &Expectation) -> Allowances<f32> {
        let (model, old, tighter) = (self.model, state.multipliers, self.model.tighter());
        let mut planned = state.used.shared_out();
        planned[tighter] -= (1.0 - self.planned_share) * state.used.spare[tighter] as f32;
        let mut new = expected.multipliers_for(planned, old);
        new[PAPER] = new[PAPER].max(self.price_of_paper());
        if new != old {
            let rise = [tighter, 1 - tighter].map(|which| new[which] - old[which]);
            let candidates = match state.patterns {
                Patterns::Listed(..) => &mut self.listed.candidates,
                Patterns::Smooth(_) => &mut self.long_runs.candidates,
            };
            vectorised!(simd => candidates.reweigh(simd, rise));
            let (of, long) = ((model, &self.grid, state), self.long_runs.shortest);
            self.smooth.lay_out(of, new, self.ln_lambda, long, &mut self.messages);
        }
        new
    }

    /// The estimate for the state after each run of `batch`, but for the multipliers' term. It may
    /// stop early if every estimate is `hopeless`.
    fn weigh(
        &mut self,
        parent: &State,
        multipliers: Allowances<f32>,
        batch: &[(Used, Next)],
        hopeless: f32,
        budget: &mut Budget,
    ) -> Lanes {
        let (model, damping) = (self.model, self.damping(parent));
        let messages = &mut self.messages;
        messages.load(parent, model, &self.grid, multipliers);
        if self.stride > 1 {
            for (row, stretch) in messages.stretches.iter_mut().enumerate() {
                stretch.taken = [parent.cells[row] - self.grid.cells(row, parent.left[row]); LANES];
            }
        }
        let mut spare = Lanes::all(parent.used.spare[model.tighter()] as f32);
        for (lane, (used, Next { run, .. })) in batch.iter().enumerate() {
            for (row, reels) in model.problem.rules.entries(&run.pattern) {
                let cells = self.grid.cells(row, parent.left[row] - run.count * reels);
                messages.stretches[row].taken[lane] = parent.cells[row] - cells;
            }
            spare.0[lane] = used.spare[model.tighter()] as f32;
        }
        let is_listed = matches!(parent.patterns, Patterns::Listed(..));
        let (sweeps, to_gather) = match is_listed {
            true => (LISTED_SWEEPS, self.listed.candidates.ticks_to_gather()),
            false => (
                SMOOTH_SWEEPS,
                self.smooth.ticks_to_gather() + self.long_runs.candidates.ticks_to_gather(),
            ),
        };
        let sweeps = if self.stride > 1 { SWEEPS_IN_A_HURRY } else { sweeps };
        let (ticks, mut estimates) = (messages.ticks + to_gather, Lanes::all(f32::NAN));
        for sweep in (1..=sweeps).take_while(|_| budget.spend(ticks)) {
            estimates = vectorised!(simd => {
                messages.send_to_runs(simd, None);
                let spare = spare.load(simd) * ROUNDING;
                let runs = match is_listed {
                    true => self.listed.candidates.gather(messages, spare),
                    false => {
                        smooth::gather(simd, &mut self.smooth, messages)
                            + self.long_runs.candidates.gather(messages, spare)
                    }
                };
                Lanes::of(messages.send_to_widths(runs, damping))
            });
            let is_hopeful = estimates.0[..batch.len().max(1)].iter().any(|&own| own > hopeless);
            if sweep >= SWEEPS_TO_GIVE_UP && !is_hopeful {
                break;
            }
        }
        estimates
    }
}
