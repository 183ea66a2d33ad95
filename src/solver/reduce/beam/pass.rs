//! One pass of the beam, level by level, paced to end on time.

use fastrand::Rng;

use super::expand::Expander;
use super::guard::Guard;
use super::level::Level;
use super::list::List;
use super::sample::sample;
use super::state::{Patterns, State};
use super::stock::Stock;
use crate::model::{Budget, Objective};
use crate::solver::columns::Knapsack;
use crate::solver::reduce::best::Best;
use crate::solver::reduce::lanes::LANES;

/// For the states of one level, in bytes.
const MEMORY: usize = 10 << 20;
/// For the lists that one level draws up, in patterns.
const MOST_LISTED_A_LEVEL: usize = 600_000;
/// The smooth model gives way to a list of this many patterns.
const SHORT_LIST: usize = 5_000;
/// A pass goes on this many runs beyond the best plan, to show how near it came.
const OVERSHOOT: usize = 2;
/// With more widths than this, a state's patterns are not worth counting.
const MOST_WIDTHS_TO_LIST: usize = 100;

/// The better first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// With the objective's measure of its best plan.
    Completed(usize),
    Died,
    OutOfTime,
}

pub struct Pass<'a> {
    stock: &'a Stock<'a>,
    expander: Expander<'a>,
    guard: Option<&'a mut Guard>,
    knapsack: Knapsack<'a>,
    expected_runs: f32,
    /// The budget's progress at which the pass should end.
    end: f64,
    /// About how many states a level has time to expand.
    affordable: usize,
    random: Rng,
}

impl<'a> Pass<'a> {
    pub fn new(
        stock: &'a Stock<'a>,
        expander: Expander<'a>,
        guard: Option<&'a mut Guard>,
        expected_runs: f32,
        end: f64,
        random: Rng,
    ) -> Self {
        let knapsack = Knapsack::new(&stock.problem.rules);
        Self { stock, expander, guard, knapsack, expected_runs, end, affordable: LANES, random }
    }

    pub fn run(mut self, root: State, best: &mut Best, budget: &mut Budget) -> Ending {
        let (stock, problem) = (self.stock, self.stock.problem);
        // Single runs may be worth any number of patterns.
        let singles_to_lose =
            if problem.objective == Objective::SingleRuns { best.score.first } else { 0 };
        let deepest = best.rows.len() - problem.locked.len() + OVERSHOOT + 2 * singles_to_lose;
        let (mut states, mut fewest) = (vec![root], None::<usize>);
        for depth in 0..deepest {
            let Some(top) = states.first() else { break };
            let open = stock.open_widths(&top.left).count() as f32;
            let expected = (1.05 * self.expected_runs).min(deepest as f32) - depth as f32;
            let levels_left = expected.min(open + 1.0).max(open / stock.degree).max(2.0);
            let Some(next) = self.next_level(states, f64::from(levels_left), budget) else {
                return fewest.map_or(Ending::OutOfTime, Ending::Completed);
            };
            let complete;
            (complete, states) =
                next.into_iter().partition(|state| stock.open_widths(&state.left).next().is_none());
            for state in complete.iter().take(30) {
                let measure =
                    best.offer_and_measure(state.rows().chain(problem.locked.iter().cloned()));
                fewest = fewest.into_iter().chain(measure).min();
                budget.spend(best.ticks_an_offer());
            }
            if fewest.is_some_and(|fewest| singles_to_lose == 0 || fewest == 0) {
                break;
            }
        }
        fewest.map_or(Ending::Died, Ending::Completed)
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
        // Early levels cost the most and decide the least, so they get less than an even share.
        let earliness = (levels_left / f64::from(self.expected_runs) - 0.3).max(0.0);
        let allotted = (self.end - began).max(0.0) / (levels_left * (1.0 + 2.0 * earliness));
        let most = (2 * self.affordable + LANES).min(MEMORY / top.bytes()).max(2);
        let (mut level, batches) = (Level::new(most), (most / LANES / states.len()).clamp(1, 4));
        let (new_list, mut expanded, mut listed) = (self.size_of_new_list(top, budget), 0_u32, 0);
        for mut parent in states {
            if let Some(size) = new_list {
                listed += self.list_anew(&mut parent, size, budget);
            }
            if self.guard.as_mut().is_some_and(|guard| !guard.admits(self.stock, &parent, budget)) {
                continue;
            }
            let spent = budget.spent();
            self.expander.expand(&parent, batches, self.guard.as_deref(), &mut level, budget);
            self.guard.iter_mut().for_each(|guard| guard.earn(budget.spent() - spent));
            expanded += 1;
            if !budget.spend(0) {
                return None;
            }
            if (budget.progress() >= began + allotted && !level.is_empty())
                || listed > MOST_LISTED_A_LEVEL
            {
                break;
            }
        }
        let an_expansion = (budget.progress() - began).max(1e-12) / f64::from(expanded.max(1));
        if new_list.is_some() {
            return Some(level.into_states());
        }
        self.affordable = (allotted / an_expansion).min(1e6) as usize;
        // Later states are cheaper, so a quarter of the levels at this cost is a kind forecast.
        (an_expansion * levels_left / 4.0 < 1.0 - began).then(|| level.into_states())
    }

    /// Whether the states of this level should list their patterns anew, and how many at most. They
    /// do so together, since estimates compare well only within one model.
    fn size_of_new_list(&mut self, top: &State, budget: &mut Budget) -> Option<usize> {
        match &top.patterns {
            Patterns::Listed(list, usable) => {
                (list.is_sample && 3 * usable.len() < list.items.len()).then_some(list.items.len())
            }
            Patterns::Smooth(_) => self.whole_list(top, SHORT_LIST, budget).map(|_| 4 * SHORT_LIST),
        }
    }

    /// Returns the length of the new list.
    fn list_anew(&mut self, state: &mut State, size: usize, budget: &mut Budget) -> usize {
        let whole = self.whole_list(state, size, budget);
        state.patterns =
            whole.unwrap_or_else(|| sample(self.stock, state, size, &mut self.random, budget));
        self.expander.settle(state, false, budget);
        if let Patterns::Listed(list, _) = &state.patterns { list.items.len() } else { 0 }
    }

    fn whole_list(&mut self, state: &State, most: usize, budget: &mut Budget) -> Option<Patterns> {
        let widths = state.left.iter().filter(|&&left| left > 0).count();
        (widths <= MOST_WIDTHS_TO_LIST)
            .then(|| List::for_state(self.stock, state, most, &mut self.knapsack, budget))?
    }
}
