//! Vanderbeck's bound: a linear programme in which a jumbo costs `1 / n` of a pattern, where `n`
//! is the most often that its pattern could be cut.

use crate::model::{Budget, Ticks};
use crate::solver::columns::simplex::{Outcome, Simplex};
use crate::solver::columns::{Choice, Knapsack, MOST_WIDTHS, Menu};
use crate::solver::problem::{Lots, Problem};

/// The share of the bound that is given up to cover rounding.
const ROUNDING: f64 = 1e-7;
const WORTH_ADDING: f64 = 1.0 + 1e-7;

/// Column generation that can be stopped and taken up again.
pub struct Programme<'a> {
    problem: &'a Problem,
    menu: &'a Menu,
    /// A row for each width, and a last one for the jumbos.
    simplex: Simplex,
    knapsack: Knapsack<'a>,
    pub bound: usize,
    pub is_finished: bool,
}

/// The duals: what a reel of each width earns, and what a jumbo costs.
struct Tariff {
    of_width: Vec<f64>,
    of_jumbo: f64,
}

impl Tariff {
    fn earnings(&self, choice: &Choice) -> f64 {
        let worth: f64 = choice.pattern.iter().map(|reel| self.of_width[reel.index()]).sum();
        (worth - self.of_jumbo) * choice.max_count as f64
    }
}

impl<'a> Programme<'a> {
    pub fn new(problem: &'a Problem, menu: &'a Menu) -> Option<Self> {
        if problem.demands.len() > MOST_WIDTHS {
            return None;
        }
        let widths = problem.demands.iter().map(|demand| (demand.min as f64, demand.max as f64));
        let simplex = Simplex::new(widths.chain([(f64::NEG_INFINITY, problem.max_jumbos as f64)]));
        let mut programme = Self {
            problem,
            menu,
            simplex,
            knapsack: Knapsack::new(&problem.rules),
            bound: 1,
            is_finished: false,
        };
        let room = problem.spare_room();
        problem
            .start
            .iter()
            .for_each(|row| programme.add(&menu.choice(problem, room, &row.pattern)));
        Some(programme)
    }

    /// Raises `bound` until the programme is solved or the budget runs out.
    pub fn advance(&mut self, budget: &mut Budget) {
        let mut last_duals = Vec::new();
        while !self.is_finished && self.simplex.solve(budget) == Outcome::Optimal {
            let (widths, jumbos) = self.simplex.duals().split_at(self.problem.demands.len());
            let tariff = Tariff { of_width: widths.to_vec(), of_jumbo: (-jumbos[0]).max(0.0) };
            let priced = if self.menu.complete {
                Some(self.price_menu(&tariff, budget))
            } else {
                self.price_all(&tariff, budget)
            };
            let Some((most_earned, columns)) = priced else { return };
            // Whatever the tariff, a plan earns at least this, and no run more than `most_earned`.
            let (worth, cost) = (
                self.problem.least_worth(&tariff.of_width),
                tariff.of_jumbo * self.problem.max_jumbos as f64,
            );
            let magnitude: f64 = tariff
                .of_width
                .iter()
                .zip(&self.problem.demands)
                .map(|(dual, demand)| dual.abs() * demand.max as f64)
                .sum();
            let proven = (worth - cost - ROUNDING * (magnitude + cost))
                / (most_earned.max(1.0) + ROUNDING * (magnitude + cost));
            self.bound = self.bound.max(proven.ceil() as usize);
            // At counts in the millions, a column can pay too little for the simplex to take it.
            let is_stuck = self.simplex.duals() == last_duals;
            self.simplex.duals().clone_into(&mut last_duals);
            self.is_finished =
                is_stuck || columns.is_empty() || self.simplex.objective() <= self.bound as f64;
            columns.iter().for_each(|choice| self.add(choice));
        }
        self.is_finished |= !budget.is_over();
    }

    fn add(&mut self, choice: &Choice) {
        let reels = choice.pattern.groups().map(|(width, reels)| (width.index(), reels as f64));
        let count = choice.max_count.max(1) as f64;
        let entries = reels.chain([(self.problem.demands.len(), 1.0)]);
        self.simplex.add_column(1.0 / count, entries);
    }

    fn price_menu(&self, tariff: &Tariff, budget: &mut Budget) -> (f64, Vec<Choice>) {
        let earnings = self.menu.choices.iter().map(|choice| (tariff.earnings(choice), choice));
        let mut paying: Vec<_> = earnings.filter(|&(earned, _)| earned > WORTH_ADDING).collect();
        budget.spend(12 * self.menu.choices.len() as Ticks);
        let most_earned = paying.iter().fold(WORTH_ADDING, |most, (earned, _)| most.max(*earned));
        let wanted = 2 * self.problem.demands.len();
        if paying.len() > wanted {
            paying.select_nth_unstable_by(wanted, |a, b| b.0.total_cmp(&a.0));
        }
        (most_earned, paying.into_iter().take(wanted).map(|(_, choice)| choice.clone()).collect())
    }

    /// One knapsack for each range of counts: the patterns open to its smallest count, credited
    /// with its largest.
    fn price_all(&mut self, tariff: &Tariff, budget: &mut Budget) -> Option<(f64, Vec<Choice>)> {
        let problem = self.problem;
        let largest = problem
            .demands
            .iter()
            .fold(0, |most, demand| demand.max.max(most))
            .min(problem.max_jumbos);
        let (mut most_earned, mut columns, mut least): (_, _, Lots) =
            (WORTH_ADDING, Vec::new(), problem.rules.min_count);
        while least <= largest {
            let most = (least + least / 24).min(largest);
            problem.prepare(&mut self.knapsack, &tariff.of_width, least, budget).then_some(())?;
            let found = self.knapsack.best(tariff.of_jumbo + WORTH_ADDING / most as f64, budget);
            most_earned = most_earned.max((found.ceiling - tariff.of_jumbo) * most as f64);
            let choices = found.patterns.into_iter().map(|pattern| Choice {
                pattern,
                loss: 0.0,
                max_count: most,
            });
            columns.extend(choices.filter(|choice| tariff.earnings(choice) > 1.0 + 1e-4));
            least = most + 1;
        }
        Some((most_earned, columns))
    }
}
