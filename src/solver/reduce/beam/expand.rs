//! From one state to its most promising children.

use std::sync::Arc;

use super::belief::{Beliefs, Expectation};
use super::flips::Flips;
use super::guard::Guard;
use super::level::Level;
use super::listed::{self, Listed, Survey};
use super::smooth::{self, Smooth};
use super::state::{Allowances, Next, Patterns, State, Step};
use super::stock::Stock;
use super::vector::*;
use crate::model::{Budget, Ticks};
use crate::solver::problem::Row;
use crate::solver::reduce::lanes::{LANES, Lanes};

/// About how many candidates are followed, besides one for every five patterns.
const FOLLOWED: f32 = 2_000.0;
/// A candidate with less chance than this is never followed.
const NEGLIGIBLE: f32 = 1e-4;
/// Rounds of belief propagation for each batch of children.
const LISTED_SWEEPS: usize = 5;
const SMOOTH_SWEEPS: usize = 8;

pub struct Expander<'a> {
    stock: &'a Stock<'a>,
    /// The logarithm of a run's weight. The lower, the more the beam bets on short completions.
    pub ln_lambda: f32,
    /// The share of the spare waste that it plans to use. The last runs have few widths to choose
    /// from, and need more than their share.
    pub thrift: f32,
    /// The chance below which a listed candidate is not followed. It rises for long lists.
    negligible: f32,
    beliefs: Beliefs,
    listed: Listed,
    smooth: Smooth,
    flips: Flips,
    shortlist: Vec<Next>,
}

fn at_tension(tension: Allowances<f32>, spare: Allowances<f64>) -> f32 {
    tension[0] * spare[0] as f32 + tension[1] * spare[1] as f32
}

/// An estimate above what the parent foresaw is partly noise, and one far above it has diverged.
fn tempered(estimate: f32, foreseen: f32) -> f32 {
    match estimate - foreseen {
        surprise if surprise > 13.0 => foreseen - 10.0,
        surprise => estimate - 0.25 * surprise.max(0.0),
    }
}

impl<'a> Expander<'a> {
    pub fn new(stock: &'a Stock<'a>, ln_lambda: f32, thrift: f32) -> Self {
        Self {
            stock,
            ln_lambda,
            thrift,
            negligible: NEGLIGIBLE,
            beliefs: Beliefs::default(),
            listed: Listed::default(),
            smooth: Smooth::default(),
            flips: Flips::default(),
            shortlist: Vec::new(),
        }
    }

    /// Brings the beliefs of `state` nearer to rest. Returns the runs that it expects to need.
    pub fn settle(&mut self, state: &mut State, retune: bool, budget: &mut Budget) -> f32 {
        let expected = self.survey(state, budget);
        if retune {
            state.tension = self.retune(state, &expected);
        }
        state.promise = self.weigh(state, &[], f32::MIN, budget).0[0]
            + at_tension(state.tension, state.spare)
            + state.handicap;
        state.offers = self.beliefs.offers_of(0, &state.left);
        if let Patterns::Smooth(_) = state.patterns {
            state.patterns = self.smooth.tilts_of(0);
        }
        expected.runs
    }

    /// Adds up to `batches` times eight children of `parent` to `level`.
    pub fn expand(
        &mut self,
        parent: &State,
        batches: usize,
        guard: Option<&Guard>,
        level: &mut Level,
        budget: &mut Budget,
    ) {
        let (stock, most) = (self.stock, batches * LANES);
        let expected = self.survey(parent, budget);
        let mut shortlist = std::mem::take(&mut self.shortlist);
        let is_new = |next: &Next| {
            guard.is_none_or(|guard| guard.allows(stock, &next.pattern, next.count))
                && !parent.would_exceed(stock.problem.rules.max_count, next)
                && level.is_new(next.hash)
        };
        let listed = if let Patterns::Listed(list, _) = &parent.patterns {
            shortlist.extend(
                self.listed.propose(stock, parent, list, 3 * most).filter(is_new).take(most),
            );
            Some(Patterns::Listed(Arc::clone(list), self.listed.usable.as_slice().into()))
        } else {
            let wanted = 3 * most / 2;
            shortlist.extend(
                self.flips
                    .propose(stock, parent, &self.smooth, &self.beliefs, wanted, budget)
                    .filter(is_new)
                    .take(most),
            );
            None
        };
        let tension = self.retune(parent, &expected);
        for batch in shortlist.chunks(LANES) {
            let estimates = self.weigh(
                parent,
                batch,
                level.threshold() - at_tension(tension, parent.spare) - parent.handicap,
                budget,
            );
            for (lane, next) in batch.iter().enumerate() {
                let spare = stock.spare_after(parent.spare, &next.pattern, next.count.into());
                let handicap = parent.handicap + stock.handicap(next.count);
                let estimate =
                    estimates.0[lane] + at_tension(tension, spare) + handicap - stock.burden(spare);
                let promise =
                    tempered(estimate, parent.promise + next.chance.ln() - self.ln_lambda);
                if !level.would_keep(promise) || spare[0] < 0.0 {
                    continue;
                }
                let mut left = parent.left.clone();
                next.pattern.iter().for_each(|reel| left[reel.index()] -= next.count);
                budget.spend(300 + parent.offers.len() as Ticks);
                let row = Row { pattern: next.pattern.clone(), count: next.count.into() };
                level.keep(State {
                    offers: self.beliefs.offers_of(lane, &left),
                    patterns: listed.clone().unwrap_or_else(|| self.smooth.tilts_of(lane)),
                    runs: Some(Arc::new(Step { row, earlier: parent.runs.clone() })),
                    hash: next.hash,
                    left,
                    spare,
                    tension,
                    promise,
                    handicap,
                });
            }
        }
        shortlist.clear();
        self.shortlist = shortlist;
    }

    fn survey(&mut self, state: &State, budget: &mut Budget) -> Expectation {
        let (stock, beliefs) = (self.stock, &mut self.beliefs);
        beliefs.load(state, &stock.bands);
        vectorised!(simd => beliefs.bid(simd));
        budget.spend(2_000 + 2 * beliefs.ticks);
        if let Patterns::Listed(list, usable) = &state.patterns {
            let of = Survey {
                stock,
                state,
                list,
                usable,
                ln_lambda: self.ln_lambda,
                negligible: self.negligible,
            };
            let expected =
                vectorised!(simd => listed::survey(simd, &mut self.listed, &of, beliefs, budget));
            let wanted = FOLLOWED + 0.2 * self.listed.usable.len() as f32;
            let surplus = (self.listed.candidates.count() as f32 / wanted).clamp(0.25, 4.0);
            self.negligible = (self.negligible * surplus).clamp(NEGLIGIBLE, 3e-3);
            return expected;
        }
        self.smooth.lay_out(stock, state, state.tension, self.ln_lambda, beliefs);
        vectorised!(simd => _ = smooth::gather(simd, &mut self.smooth, beliefs));
        beliefs.chances.fill(Lanes::ZERO);
        budget.spend(2 * self.smooth.ticks_to_gather());
        self.smooth.expectation(stock)
    }

    /// Corrects the tension after a survey, and weighs the candidates by it.
    fn retune(&mut self, state: &State, expected: &Expectation) -> Allowances<f32> {
        let tension = expected.tension_for(state, self.thrift);
        match state.patterns {
            _ if tension == state.tension => {}
            Patterns::Listed(..) => {
                let rise = [0, 1].map(|which| tension[which] - state.tension[which]);
                vectorised!(simd => self.listed.candidates.strain(simd, rise));
            }
            Patterns::Smooth(_) => {
                self.smooth.lay_out(self.stock, state, tension, self.ln_lambda, &mut self.beliefs)
            }
        }
        tension
    }

    /// The estimate for the state after each run of `batch`, but for the allowances.
    fn weigh(
        &mut self,
        parent: &State,
        batch: &[Next],
        hopeless: f32,
        budget: &mut Budget,
    ) -> Lanes {
        let (stock, beliefs) = (self.stock, &mut self.beliefs);
        beliefs.load(parent, &stock.bands);
        let mut spare = Lanes::all(parent.spare[0] as f32);
        for (lane, next) in batch.iter().enumerate() {
            next.pattern
                .iter()
                .for_each(|reel| beliefs.stretches[reel.index()].taken[lane] += next.count);
            spare.0[lane] =
                stock.spare_after(parent.spare, &next.pattern, next.count.into())[0] as f32;
        }
        let is_listed = matches!(parent.patterns, Patterns::Listed(..));
        let ticks = beliefs.ticks
            + if is_listed {
                self.listed.candidates.ticks_to_gather()
            } else {
                self.smooth.ticks_to_gather()
            };
        let mut estimates = Lanes::all(f32::NAN);
        let sixteenths = stock.sixteenths(&parent.patterns);
        let sweeps = if is_listed { LISTED_SWEEPS } else { SMOOTH_SWEEPS };
        for sweep in (0..sweeps).take_while(|_| budget.spend(ticks)) {
            estimates = vectorised!(simd => {
                beliefs.bid(simd);
                let runs = match is_listed {
                    true => self.listed.candidates.gather(beliefs, spare.load(simd) * 1.0001),
                    false => smooth::gather(simd, &mut self.smooth, beliefs),
                };
                Lanes::of(beliefs.update(runs, sixteenths))
            });
            let is_hopeful =
                estimates.0[..batch.len().max(1)].iter().any(|&estimate| estimate > hopeless);
            if sweep >= 2 && !is_hopeful {
                break;
            }
        }
        estimates
    }
}
