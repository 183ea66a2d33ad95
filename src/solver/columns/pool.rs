//! The patterns that a plan can afford, for the methods that choose from a list.

use super::knapsack::Knapsack;
use super::prices::Prices;

use crate::model::{Budget, Ticks};
use crate::solver::problem::{Lots, Pattern, Problem, WidthId};

const MOST_PATTERNS: u64 = 300_000;
/// The list is no longer than the budget can draw up a few times over.
const TICKS_A_PATTERN: Ticks = 400;
/// A list that is too long is drawn up again with this share of the loss.
const NARROWING: f64 = 0.4;

/// A pattern that some legal plan might use.
#[derive(Clone, Debug)]
pub struct Choice {
    pub pattern: Pattern,
    /// See [`Prices`].
    pub loss: f64,
    /// No legal plan cuts it more often.
    pub max_count: Lots,
}

#[derive(Clone, Debug)]
pub struct Menu {
    pub choices: Vec<Choice>,
    pub prices: Prices,
    /// Whether every pattern of every legal plan is listed. Only then may a bound rest on it.
    pub complete: bool,
}

impl Menu {
    /// All affordable patterns or, if they are too many, those that lose least. It may be empty.
    pub fn new(problem: &Problem, budget: &mut Budget) -> Self {
        let prices = budget
            .with_share(0.6, Ticks::MAX, |budget| Prices::by_column_generation(problem, budget));
        let mut menu = Self { choices: Vec::new(), prices, complete: false };
        let (mut knapsack, min_count) = (Knapsack::new(&problem.rules), problem.rules.min_count);
        if !problem.prepare(&mut knapsack, &menu.prices.of_width, min_count, budget) {
            return menu;
        }
        let most_patterns = (budget.left() / TICKS_A_PATTERN).clamp(2_000, MOST_PATTERNS) as usize;
        let affordable = menu.prices.allowance / min_count as f64;
        let (mut most_loss, mut reels_seen) = (affordable, Vec::new());
        loop {
            let mut ends = vec![0];
            reels_seen.clear();
            let finished = knapsack.each(1.0 - most_loss, budget, |reels, _| {
                reels_seen.extend_from_slice(reels);
                ends.push(reels_seen.len());
                (ends.len() <= most_patterns).then_some(1.0 - most_loss)
            });
            if finished {
                budget.spend(60 * ends.len() as Ticks);
                let room = problem.spare_room();
                let listed = ends.windows(2).map(|ends| &reels_seen[ends[0]..ends[1]]);
                menu.choices = listed.map(|reels| menu.choice(problem, room, reels)).collect();
                menu.choices.retain(|choice| choice.max_count >= min_count);
                menu.complete = most_loss == affordable;
                return menu;
            }
            if budget.is_over() || most_loss * (problem.rules.capacity as f64) < 0.5 {
                return menu;
            }
            most_loss = most_loss.min(1.0) * NARROWING;
        }
    }

    pub fn choice(&self, problem: &Problem, spare_room: i128, reels: &[WidthId]) -> Choice {
        let rules = &problem.rules;
        let (pattern, loss) = (reels.iter().copied().collect::<Pattern>(), self.prices.loss(reels));
        let by_demand = pattern
            .groups()
            .map(|(width, reels)| problem.demands[width.index()].max / reels as Lots);
        let by_room = spare_room
            .checked_div((rules.capacity - rules.load(reels)).into())
            .unwrap_or(i128::MAX);
        let by_loss = (self.prices.allowance / loss) as Lots;
        let limits = [by_loss, problem.max_jumbos, by_room.min(rules.max_count.into()) as Lots];
        Choice { max_count: by_demand.chain(limits).fold(Lots::MAX, Lots::min), pattern, loss }
    }
}
