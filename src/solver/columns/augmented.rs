//! Column generation for more widths than the dense simplex can take.
//!
//! The master is solved only roughly, by coordinate descent on its augmented Lagrangian. A sweep is
//! linear in the columns, and neither new columns nor smaller quantities upset it.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::fillings::{Fillings, ceilings};
use super::prices::Prices;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::augmented::*;
use crate::solver::problem::{Demand, Pattern, Reels, Rules, WidthId};

/// A pattern must be worth this much more than its jumbo to become a column.
const WORTH_ADDING: f64 = 1e-6;

#[derive(Clone)]
pub struct Share {
    pub pattern: Pattern,
    /// How many lots the solution cuts to it.
    pub lots: f64,
    cost: f64,
    /// One over the square of its length.
    scale: f64,
}

#[derive(Clone, Copy, Default)]
struct Row {
    dual: f64,
    /// The dual, and the penalty for what the columns lack of the quantity.
    price: f64,
}

#[derive(Clone)]
pub struct Augmented<'a> {
    pub columns: Vec<Share>,
    rules: &'a Rules,
    known: FxHashSet<Pattern>,
    rows: Vec<Row>,
    /// The duals of late rounds, which overrate far fewer patterns than those of any one.
    mean_duals: Vec<f64>,
}

impl<'a> Augmented<'a> {
    pub fn new(rules: &'a Rules, demands: &[Demand]) -> Self {
        let mean_duals = Prices::by_size(rules, demands).of_row[..demands.len()].to_vec();
        let rows = mean_duals.iter().map(|&dual| Row { dual, price: dual }).collect();
        Self { columns: Vec::new(), rules, known: FxHashSet::default(), rows, mean_duals }
    }

    pub fn add(&mut self, pattern: Pattern, lots: f64) {
        if self.known.insert(pattern.clone()) {
            let cost = self.rules.in_lots(self.rules.jumbo(pattern.jumbo).price);
            let length: usize = pattern.widths().map(|(_, reels)| reels * reels).sum();
            self.columns.push(Share { pattern, lots, cost, scale: (length as f64).recip() });
        }
    }

    /// Moves towards the least paper that makes what is `left`, and gives that paper in lots of the
    /// dearest jumbo.
    pub fn solve(
        &mut self,
        left: &[Demand],
        rounds: usize,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> f64 {
        let is_open = |width: &WidthId| left[width.index()].min > Reels::ZERO;
        let open: Vec<WidthId> = self.rules.ids().filter(is_open).collect();
        self.keep(|column| column.pattern.iter().all(is_open));
        // With each width alone as a column, legal or not, the master is always feasible.
        open.iter().for_each(|&width| self.add(Pattern::new(Default::default(), [width]), 0.0));
        let wanted: Vec<f64> = left.iter().map(|left| left.min.float().max(0.0)).collect();
        let a_reel = open.len() as f64 / wanted.iter().sum::<f64>();
        let [first, last] = PENALTIES;
        for round in 0..rounds {
            let penalty = a_reel * first * (last / first).powf(round as f64 / rounds as f64);
            self.set_prices(&wanted, penalty);
            random.shuffle(&mut self.columns);
            let reels: usize = self.columns.iter().map(|column| 3 + column.pattern.len()).sum();
            (0..SWEEPS_A_ROUND).for_each(|_| self.sweep(penalty));
            for (mean, row) in self.mean_duals.iter_mut().zip(&self.rows) {
                *mean += (row.dual - *mean) * (MEAN_OF_THE_LAST * round as f64 + 1.0).recip();
            }
            if !budget.spend((SWEEPS_A_ROUND * reels) as Ticks) {
                break;
            }
            self.price(&open, random, budget);
        }
        self.mean_duals.iter().zip(&wanted).map(|(dual, wanted)| dual * wanted).sum()
    }

    /// Prices that hold for every legal pattern, however rough the solution is. The patterns that
    /// hold them down become columns.
    pub fn prices(&mut self, demands: &[Demand], budget: &mut Budget) -> Option<Prices> {
        let (rules, (ceilings, patterns)) =
            (self.rules, ceilings(self.rules, &self.mean_duals, budget)?);
        patterns.into_iter().filter(|own| rules.fits(own)).for_each(|own| self.add(own, 0.0));
        Some(Prices::scaled(self.rules, demands, &self.mean_duals, &ceilings, 1.0))
    }

    fn keep(&mut self, is_kept: impl Fn(&Share) -> bool) {
        self.columns.retain(|column| is_kept(column) || !self.known.remove(&column.pattern));
    }

    fn set_prices(&mut self, wanted: &[f64], penalty: f64) {
        self.rows
            .iter_mut()
            .zip(wanted)
            .for_each(|(row, own)| row.price = row.dual + penalty * own);
        for column in &self.columns {
            for reel in column.pattern.iter() {
                self.rows[reel.index()].price -= penalty * column.lots;
            }
        }
    }

    /// Gives each column in turn its best count, and then moves the duals.
    fn sweep(&mut self, penalty: f64) {
        let reach = penalty.recip();
        for column in &mut self.columns {
            let worth: f64 = column.pattern.iter().map(|reel| self.rows[reel.index()].price).sum();
            if worth > column.cost || column.lots > 0.0 {
                let more = ((worth - column.cost) * column.scale * reach).max(-column.lots);
                column.lots += more;
                column
                    .pattern
                    .iter()
                    .for_each(|reel| self.rows[reel.index()].price -= penalty * more);
            }
        }
        for row in &mut self.rows {
            let step = DUAL_STEP * (row.price - row.dual);
            (row.dual, row.price) = (row.dual + step, row.price + step);
        }
    }

    /// Takes a few reels out of each column in use, and fills it up as well as two reels can.
    fn price(&mut self, open: &[WidthId], random: &mut Rng, budget: &mut Budget) {
        let (rules, duals) = (self.rules, self.rows.iter().map(|row| row.dual).collect::<Vec<_>>());
        let loss = |pattern: &Pattern| {
            rules.in_lots(rules.jumbo(pattern.jumbo).price)
                - pattern.iter().map(|reel| duals[reel.index()]).sum::<f64>()
        };
        let most = COLUMNS_A_WIDTH * open.len();
        if self.columns.len() > most {
            let mut losses: Vec<f64> = self.columns.iter().map(|own| loss(&own.pattern)).collect();
            let dearest = *losses.select_nth_unstable_by(most * 3 / 4, f64::total_cmp).1;
            self.keep(|own| {
                own.lots > 0.0 || own.pattern.len() == 1 || loss(&own.pattern) < dearest
            });
        }
        let fillings = Fillings::new(rules, open, &duals);
        let in_use = self.columns.iter().filter(|column| column.lots > 0.0).take(open.len());
        let mut found = Vec::new();
        for Share { pattern, .. } in in_use {
            let mut pattern = pattern.clone();
            for _ in 0..TAKEN_OUT[random.usize(..TAKEN_OUT.len())].min(pattern.len()) {
                pattern.remove(pattern[random.usize(..pattern.len())]);
            }
            pattern.jumbo = rules.any_jumbo(random);
            budget.spend(150 + fillings.fill(&mut pattern));
            if loss(&pattern) < -WORTH_ADDING && rules.fits(&pattern) {
                found.push(pattern);
            }
        }
        found.into_iter().for_each(|pattern| self.add(pattern, 0.0));
    }
}
