//! One pass of the beam, level by level, paced to end on time.

use fastrand::Rng;

use super::aim::{FAR, aim};
use super::cuts::Cuts;
use super::expand::Expander;
use super::grid::Grid;
use super::level::Level;
use super::list::{Coverage, Patterns};
use super::model::Model;
use super::relist::Rest;
use super::state::State;
use super::tableau::Tableau;
use crate::model::Objective;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::beam::*;
use crate::solver::problem::{Run, merged};
use crate::solver::reduce::best::Best;
use crate::solver::reduce::greedy;
use crate::solver::reduce::lanes::LANES;

/// The better first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// With the objective's measure of its best plan.
    Completed(i128),
    Died,
    OutOfTime,
}

pub struct Pass<'a> {
    pub model: &'a Model<'a>,
    pub expander: Expander<'a>,
    pub cuts: Option<&'a mut Cuts>,
    pub expected_runs: f32,
    /// The budget's progress at which the pass should end.
    pub end: f64,
    /// About how many states a level has time to expand.
    pub width: usize,
    /// The entropy a run that it keeps to.
    pub entropy: f32,
    /// Whether it sees every pattern from the start, and so seldom meets a dead end.
    pub is_sure: bool,
    /// What the last expansion cost.
    pub an_expansion: Ticks,
    pub tableau: Tableau,
    pub random: Rng,
}

/// The most that a sweep over exact messages may cost, with `ticks` for so many levels.
pub fn affordable_sweep(ticks: f64, levels: f64) -> Ticks {
    (ticks / levels / SWEEPS_OF_AN_EXACT_LEVEL) as Ticks
}

/// The best states of a level, to go back to.
struct Checkpoint {
    depth: usize,
    states: Vec<State>,
    grid: Grid,
    ln_lambda: f32,
}

impl Pass<'_> {
    /// Offers `best` the plans that it completes. At a dead end it goes back some levels, and on with
    /// more care. If it cannot end by itself, its best state is completed by other means.
    pub fn run(mut self, root: State, best: &mut Best, budget: &mut Budget) -> (Ending, usize) {
        let allotted = self.end - budget.progress();
        self.end -= KEPT_FOR_A_DEAD_END[usize::from(!self.is_sure)] * allotted;
        let mut trail = vec![self.checkpoint(0, vec![root])];
        let (mut furthest, mut dead_ends) = (Vec::new(), 0);
        loop {
            let (ending, depth) = self.descend(&mut trail, &mut furthest, best, budget);
            dead_ends += usize::from(ending == Ending::Died);
            let back = (GOING_BACK * (dead_ends * depth) as f64) as usize;
            trail.retain(|checkpoint| checkpoint.depth + back.max(2) <= depth);
            let is_too_long = depth + self.model.problem.locked.len() >= best.runs.len();
            let checkpoint = trail.last_mut().filter(|_| ending == Ending::Died && !is_too_long);
            let Some(Checkpoint { states, grid, ln_lambda, .. }) = checkpoint else {
                if !matches!(ending, Ending::Completed(_)) {
                    let share = if ending == Ending::Died { COMPLETING[0] } else { 1.0 };
                    budget.with_share(share, |budget| {
                        greedy::complete(best, furthest, &mut self.random, budget)
                    });
                }
                return (ending, dead_ends);
            };
            if self.expected_runs < FAR_SHORTER * best.runs.len() as f32 {
                budget.with_share(COMPLETING[2], |budget| {
                    greedy::complete(best, furthest.clone(), &mut self.random, budget)
                });
            }
            self.end = self.end.max(budget.progress() + AFTER_A_DEAD_END * allotted).min(1.0);
            self.expander.grid.clone_from(grid);
            self.expander.bar_the_expanded();
            *ln_lambda *= MORE_CARE.0;
            self.expander.ln_lambda = *ln_lambda;
            self.entropy += MORE_CARE.2;
            self.expander.planned_share *= MORE_CARE.1;
            states.iter_mut().for_each(|state| _ = self.expander.settle(state, true, budget));
        }
    }

    fn checkpoint(&self, depth: usize, states: Vec<State>) -> Checkpoint {
        let Expander { ref grid, ln_lambda, .. } = self.expander;
        Checkpoint { depth, states, grid: grid.clone(), ln_lambda }
    }

    /// Goes on from the last checkpoint, and says how it ended and at what depth.
    fn descend(
        &mut self,
        trail: &mut Vec<Checkpoint>,
        furthest: &mut Vec<Run>,
        best: &mut Best,
        budget: &mut Budget,
    ) -> (Ending, usize) {
        let (model, problem) = (self.model, self.model.problem);
        // Single runs, or paper that has a price, may be worth further patterns.
        let (mut patience, beyond) = match problem.objective {
            Objective::SingleRuns => (usize::MAX, 2 * best.score.first as usize),
            Objective::Cost => (LEVELS_FOR_LESS_PAPER, problem.demands.len()),
            _ => (0, 0),
        };
        let deepest = best.runs.len() - problem.locked.len() + OVERSHOOT + beyond;
        let (first, mut states) =
            trail.last().map(|last| (last.depth, last.states.clone())).unwrap_or_default();
        let (mut ending, spacing) = (Ending::Died, 1 + (self.expected_runs / CHECKPOINTS) as usize);
        let (mut depth, mut kept) = (first, first);
        while depth < deepest {
            let Some(top) = states.first() else { return (ending, depth) };
            *furthest = top.plan(model);
            depth = furthest.len() - problem.locked.len();
            if depth >= kept + spacing {
                kept = depth;
                let states = states[..states.len().min(1 + self.width.min(LANES))].to_vec();
                trail.push(self.checkpoint(depth, states));
            }
            let open = model.open_rows(&top.left).count() as f32;
            let expected = (MORE_RUNS_THAN_EXPECTED[0] * self.expected_runs).min(deepest as f32)
                - depth as f32;
            let own = MORE_RUNS_THAN_EXPECTED[1] * self.expander.runs_to_come - 1.0;
            let expected = if depth > first { expected.max(own) } else { expected };
            let levels_left =
                expected.min(open + 1.0).max(open / model.degree.min(WIDTHS_FINISHED)).max(2.0);
            let Some(next) = self.next_level(states, f64::from(levels_left), budget) else {
                return (if ending == Ending::Died { Ending::OutOfTime } else { ending }, depth);
            };
            let complete: Vec<State>;
            (complete, states) =
                next.into_iter().partition(|own| model.open_rows(&own.left).next().is_none());
            for plan in complete.iter().take(PLANS_OFFERED).map(|state| merged(state.plan(model))) {
                budget.spend(best.ticks_an_offer());
                // Floats have kept count of paper and waste so far.
                if problem.affords(&plan) {
                    ending = ending.min(Ending::Completed(best.offer(plan)));
                }
            }
            match ending {
                Ending::Completed(measure) if patience == 0 || measure == 0 => {
                    return (ending, depth);
                }
                Ending::Completed(_) => patience -= 1,
                _ => {}
            }
            depth += 1;
        }
        (ending, deepest)
    }

    /// Expands the best states for as long as this level's time lasts, and at least until one has
    /// a child. `None` if the pass cannot finish within the budget.
    fn next_level(
        &mut self,
        states: Vec<State>,
        levels_left: f64,
        budget: &mut Budget,
    ) -> Option<Vec<State>> {
        let (began, top) = (budget.progress(), states.first()?);
        let to_complete = greedy::ticks_to_complete(self.model.open_rows(&top.left).count());
        let kept = COMPLETING[usize::from(!self.model.is_loose)];
        (budget.left() > to_complete.min((kept * budget.whole() as f64) as Ticks)).then_some(())?;
        // Early levels cost the most and decide the least, so they get less than an even share.
        let earliness = (levels_left / f64::from(self.expected_runs) - EARLY_LEVELS.0).max(0.0);
        let to_share =
            if self.is_sure { (levels_left - LAST_LEVELS).max(2.0) } else { levels_left };
        let allotted =
            (self.end - began).max(0.0) / (to_share * (1.0 + EARLY_LEVELS.1 * earliness));
        self.expander.stride = self.stride(top, levels_left, budget);
        let most = (2 * self.width + LANES).min(BYTES_A_LEVEL / top.bytes()).max(2);
        let (mut level, batches) =
            (Level::new(most), (most / LANES / states.len()).clamp(1, MOST_BATCHES));
        let old_grain =
            self.refine_grid(top, (self.end - began) * budget.whole() as f64, levels_left);
        let (new_list, mut expanded, mut listed) = (self.size_of_new_list(top, budget), 0_u32, 0);
        let dearest = self.expander.grid.ticks_for(&top.left).map(|own| DEARER_THAN_THE_TOP * own);
        for mut parent in states {
            // The grid suits the best state, and may be far too fine for another.
            let is_affordable = |ticks| Some(ticks) <= dearest;
            if old_grain.is_some()
                && !self.expander.grid.ticks_for(&parent.left).is_some_and(is_affordable)
            {
                continue;
            }
            if self.cuts.as_mut().is_some_and(|cuts| !cuts.admit(self.model, &parent, budget)) {
                continue;
            }
            if new_list.is_none()
                && self.tableau.refuses(self.model, &parent, self.an_expansion, budget)
            {
                continue;
            }
            if let Some(old_grain) = old_grain {
                parent.regrid(old_grain, &self.expander.grid);
                let expected = self.expander.settle(&mut parent, false, budget);
                // The weight that suited a coarse grid can be far too high for exact messages.
                let to_spare = self.expander.entropy(&parent, &expected) - self.entropy;
                if expanded == 0 && self.expander.grid.is_exact() && to_spare > FAR {
                    aim(
                        &mut self.expander,
                        &mut parent,
                        (self.entropy, expected.runs),
                        began + allotted,
                        budget,
                    );
                }
            }
            if let Some(size) = new_list {
                listed += self.list_anew(&mut parent, size, budget);
            }
            let spent = budget.spent();
            self.expander.expand(&parent, batches, self.cuts.as_deref(), &mut level, budget);
            self.cuts.iter_mut().for_each(|cuts| cuts.earn(budget.spent() - spent));
            expanded += 1;
            self.an_expansion = budget.spent() - spent;
            if budget.is_over() {
                return None;
            }
            if ((self.expander.stride > 1 || budget.progress() >= began + allotted)
                && !level.is_empty())
                || listed > LISTED_A_LEVEL
            {
                break;
            }
        }
        if new_list.is_none() && old_grain.is_none() {
            let an_expansion =
                (budget.progress() - began).max(f64::EPSILON) / f64::from(expanded.max(1));
            self.width = (allotted / an_expansion).min(WIDEST) as usize;
        }
        Some(level.into_states())
    }

    /// How many runs each child must take for the pass to end on time.
    fn stride(&self, top: &State, levels_left: f64, budget: &Budget) -> usize {
        let now = budget.progress();
        let time = (self.end - now).max(TIME_OF_A_LATE_PASS * (1.0 - now)) * budget.whole() as f64;
        let needed = (levels_left * self.an_expansion as f64 / time).ceil();
        let apart = self.model.open_widths(&top.left).count() as f64 / f64::from(self.model.degree);
        (needed.min(apart / LONGEST_STRIDE.1) as usize).clamp(1, LONGEST_STRIDE.0)
    }

    /// Moves to a finer grid if much less is left, and then gives the old grain. The states of a
    /// level move together, since estimates compare well only within one model.
    fn refine_grid(&mut self, top: &State, ticks: f64, levels_left: f64) -> Option<i64> {
        let old = Some(self.expander.grid.grain).filter(|&grain| grain > 1)?;
        let grain = Grid::grain_for(self.model, &top.left, affordable_sweep(ticks, levels_left));
        (grain == 1 || grain <= old / 2).then_some(())?;
        self.expander.grid = Grid::new(self.model, grain);
        Some(old)
    }

    /// Whether the states of this level should list their patterns anew, and how many at most.
    fn size_of_new_list(&mut self, top: &State, budget: &mut Budget) -> Option<usize> {
        match &top.patterns {
            Patterns::Listed(list, usable) => {
                let is_worn = (usable.len() as f64) < WORN_LIST * list.items.len() as f64;
                (list.coverage != Coverage::All && is_worn)
                    .then_some(list.items.len().max(SHORTEST_LIST))
            }
            Patterns::Smooth(_) => {
                self.cheapest(top, SHORT_LIST, true, budget).map(|_| 4 * SHORT_LIST)
            }
        }
    }

    /// Returns the length of the new list.
    fn list_anew(&mut self, state: &mut State, size: usize, budget: &mut Budget) -> usize {
        let rest = Rest { model: self.model, left: &state.left, spare: state.used.spare };
        let cheapest = self.cheapest(state, size, false, budget);
        state.patterns = cheapest.unwrap_or_else(|| rest.sample(size, &mut self.random, budget));
        self.expander.settle(state, false, budget);
        state.patterns.len()
    }

    fn cheapest(
        &mut self,
        state: &State,
        most: usize,
        all: bool,
        budget: &mut Budget,
    ) -> Option<Patterns> {
        let rest = Rest { model: self.model, left: &state.left, spare: state.used.spare };
        let widths = state.left.iter().filter(|left| left.0 > 0).count();
        (widths <= MOST_WIDTHS_TO_LIST)
            .then(|| rest.cheapest(most, all, &mut self.expander.knapsack, budget))?
    }
}
