//! Vanderbeck's bound: a linear programme in which a lot costs `1 / n` of a pattern, where `n` is
//! the most often that its pattern could be cut.

use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::{
    Column, Generator, Pool, Prices, Pricing, Solved, Wanted, least_worth,
};
use crate::solver::effort::bound::{COUNTS_A_RANGE, MOST_WIDTHS};
use crate::solver::problem::{Demand, Lots, Pattern, Problem};

/// The share of the bound that is given up to cover rounding.
const ROUNDING: f64 = 1e-7;
const WORTH_ADDING: f64 = 1.0 + 1e-7;

/// Column generation that can be stopped and taken up again.
pub struct Vanderbeck<'a> {
    problem: &'a Problem,
    rows: Vec<Demand>,
    generator: Generator<'a>,
    pub bound: usize,
    pub is_finished: bool,
}

/// The duals, with their signs made safe.
struct Duals {
    of_row: Vec<f64>,
    /// What the stock and paper of a lot of each jumbo cost, and what all the paper does.
    charges: Vec<f64>,
    of_all_paper: f64,
}

/// The most that any run earns, and columns that would lower the objective.
type Priced = (f64, Vec<(Pattern, f64)>);

impl Duals {
    fn of(solved: &Solved, problem: &Problem) -> Self {
        let (rules, duals) = (&problem.rules, solved.simplex.duals());
        let (of_row, of_paper) = (&duals[..duals.len() - 1], (-duals[duals.len() - 1]).max(0.0));
        let charge = |jumbo| {
            of_paper * rules.in_lots(rules.jumbo(jumbo).price)
                - rules.stock_row(jumbo).map_or(0.0, |row| of_row[row])
        };
        let of_all_paper = of_paper * rules.in_lots(problem.max_paper);
        Self {
            of_row: of_row.to_vec(),
            charges: rules.jumbo_ids().map(charge).collect(),
            of_all_paper,
        }
    }

    fn earnings(&self, pattern: &Pattern, count: Lots) -> f64 {
        let worth: f64 = pattern.iter().map(|reel| self.of_row[reel.index()]).sum();
        (worth - self.charges[pattern.jumbo.index()]) * count.float()
    }

    /// Whatever the duals, a plan earns at least so much, and no run more than `most_earned`.
    fn bound(&self, rows: &[Demand], most_earned: f64) -> usize {
        let sizes = self.of_row.iter().zip(rows).map(|(dual, row)| dual.abs() * row.max.float());
        let margin = ROUNDING * (sizes.sum::<f64>() + self.of_all_paper);
        let earned = least_worth(rows, &self.of_row) - self.of_all_paper - margin;
        (earned / (most_earned + margin)).ceil() as usize
    }
}

impl<'a> Vanderbeck<'a> {
    pub fn new(problem: &'a Problem, prices: &Prices) -> Option<Self> {
        (problem.demands.len() <= MOST_WIDTHS).then_some(())?;
        let (rules, rows) = (&problem.rules, problem.rules.row_demands(&problem.demands, &[]));
        let mut generator = Generator::new(rules, &rows);
        generator.set_paper_range(f64::NEG_INFINITY, rules.in_lots(problem.max_paper));
        let start = problem.start.iter().map(|run| run.pattern.clone());
        for column in start.map(Column::maker(problem, prices)) {
            generator.add(&column.pattern, column.max_count.max(Lots::ONE).float().recip());
        }
        Some(Self { problem, rows, generator, bound: 1, is_finished: false })
    }

    /// Raises `bound` until the programme is solved or the budget runs out.
    pub fn advance(&mut self, pool: Option<&Pool>, budget: &mut Budget) {
        let problem = self.problem;
        self.generator.solve(budget, |solved, pricing, budget| {
            let duals = Duals::of(solved, problem);
            let priced = match pool {
                _ if !solved.is_feasible => None,
                Some(pool) => Some(price_pool(pool, &duals, budget)),
                None => price_all(problem, pricing, &duals, budget),
            };
            let Some((most_earned, columns)) = priced else { return Vec::new() };
            self.bound = self.bound.max(duals.bound(&self.rows, most_earned));
            if solved.simplex.objective() <= self.bound as f64 { Vec::new() } else { columns }
        });
        self.is_finished = !budget.is_over();
    }
}

fn price_pool(pool: &Pool, duals: &Duals, budget: &mut Budget) -> Priced {
    let earnings =
        pool.columns.iter().map(|own| (duals.earnings(&own.pattern, own.max_count), own));
    let mut paying: Vec<_> = earnings.filter(|&(earned, _)| earned > WORTH_ADDING).collect();
    budget.spend(12 * pool.columns.len() as Ticks);
    let most_earned = paying.iter().fold(WORTH_ADDING, |most, (earned, _)| most.max(*earned));
    let wanted = 2 * duals.of_row.len();
    if paying.len() > wanted {
        paying.select_nth_unstable_by(wanted, |a, b| b.0.total_cmp(&a.0));
    }
    let column = |(_, own): (f64, &Column)| (own.pattern.clone(), own.max_count.float().recip());
    (most_earned, paying.into_iter().take(wanted).map(column).collect())
}

/// One knapsack for each range of counts: the patterns open to its smallest count, credited with
/// its largest.
fn price_all(
    problem: &Problem,
    pricing: &mut Pricing,
    duals: &Duals,
    budget: &mut Budget,
) -> Option<Priced> {
    let Problem { rules, demands, .. } = problem;
    let by_paper = rules.jumbos.iter().map(|jumbo| problem.max_paper / jumbo.price).max()?;
    let largest = demands.iter().map(|demand| demand.max / 1).max()?.min(by_paper);
    let (mut most_earned, mut columns, mut least) = (WORTH_ADDING, Vec::new(), rules.min_count);
    while least <= largest {
        let most = (least + Lots(least.0 / COUNTS_A_RANGE)).min(largest);
        let caps: Vec<usize> = demands.iter().map(|demand| demand.max / least).collect();
        let above: Vec<f64> =
            duals.charges.iter().map(|own| own + WORTH_ADDING / most.float()).collect();
        let wanted = Wanted {
            values: &duals.of_row[..demands.len()],
            above: &above,
            caps: &caps,
            most_room: Some(problem.most_room(least)),
            is_open: &|_| true,
        };
        for (best, charge) in pricing.best(&wanted, budget)?.into_iter().zip(&duals.charges) {
            most_earned = most_earned.max((best.ceiling - charge) * most.float());
            columns.extend(best.patterns.into_iter().map(|own| (own, most.float().recip())));
        }
        least = most + Lots::ONE;
    }
    Some((most_earned, columns))
}
