//! What each width costs in paper: dual prices of the cutting stock programme.

use crate::solver::problem::{Demand, JumboId, Paper, Pattern, Rules};

/// Covers the rounding in a sum of products, relative to their sizes.
const ROUNDING: f64 = 1e-11;

/// Prices under which no legal pattern is worth more than its jumbo, in lots of the dearest.
///
/// So no plan takes less paper than `worth`, whatever mistakes the simplex made in finding them.
/// A pattern's *loss* is its reduced cost, and the losses of a plan's lots add up to at most its
/// paper less `worth`.
#[derive(Clone, Debug)]
pub struct Prices {
    /// For each row of [`Rules::row_demands`]. Stock has a price of 0 or less.
    pub of_row: Vec<f64>,
    /// The least that any legal production is worth.
    pub worth: f64,
}

impl Prices {
    /// Each width costs its share of the jumbo that gives the most for its price.
    pub fn by_size(rules: &Rules, demands: &[Demand]) -> Self {
        let values: Vec<f64> = rules.sizes.iter().map(|size| size.float()).collect();
        let ceilings: Vec<f64> = rules.jumbos.iter().map(|jumbo| jumbo.capacity.float()).collect();
        let rates = rules.jumbos.iter().filter(|jumbo| jumbo.price > Paper::ZERO);
        let rates = rates.map(|jumbo| rules.in_lots(jumbo.price) / jumbo.capacity.float());
        Self::scaled(rules, demands, &values, &ceilings, rates.fold(1.0, f64::min))
    }

    /// Farley's bound: any `values` serve once they are scaled, here by at most `most_scale`. On
    /// each jumbo no pattern is worth more than its ceiling.
    pub fn scaled(
        rules: &Rules,
        demands: &[Demand],
        values: &[f64],
        ceilings: &[f64],
        most_scale: f64,
    ) -> Self {
        // A ceiling is itself a sum of up to 200 values, each of which may be rounded.
        let margin = ROUNDING * values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let jumbos = || rules.jumbos.iter().zip(ceilings.iter().map(|ceiling| ceiling + margin));
        let scale = jumbos()
            .filter(|&(own, ceiling)| own.available.is_none() && own.price.0 > 0 && ceiling > 0.0)
            .fold(most_scale, |scale, (own, ceiling)| {
                scale.min(rules.in_lots(own.price) / ceiling)
            });
        let mut of_row: Vec<f64> = values.iter().map(|value| value * scale).collect();
        let mut beyond = 0.0;
        for (jumbo, ceiling) in jumbos() {
            let profit = (scale * ceiling - rules.in_lots(jumbo.price)).max(0.0);
            match jumbo.available {
                Some(_) => of_row.push(-profit),
                // Free paper has no row, but is never cut more often than there are reels.
                None if jumbo.price == Paper::ZERO => {
                    beyond += profit * demands.iter().map(|demand| demand.max.float()).sum::<f64>();
                }
                None => {}
            }
        }
        Self { worth: least_worth(&rules.row_demands(demands, &[]), &of_row) - beyond, of_row }
    }

    /// No plan takes less.
    pub fn least_paper(&self, rules: &Rules) -> Paper {
        Paper((self.worth * rules.dearest.float()).ceil().max(0.0) as i128)
    }

    /// The most that the lots of a plan of at most `paper` can lose in all.
    pub fn allowance(&self, rules: &Rules, paper: Paper) -> f64 {
        let scale = self.of_row.iter().fold(1.0, |scale: f64, price| scale.max(price.abs()));
        rules.in_lots(paper) * (1.0 + 1e3 * ROUNDING * scale) - self.worth
    }

    /// What a lot of `jumbo` loses with no reel on it.
    pub fn of_jumbo(&self, rules: &Rules, jumbo: JumboId) -> f64 {
        let of_stock = rules.stock_row(jumbo).map_or(0.0, |row| self.of_row[row]);
        rules.in_lots(rules.jumbo(jumbo).price) - of_stock
    }

    pub fn loss(&self, rules: &Rules, pattern: &Pattern) -> f64 {
        let worth: f64 = pattern.iter().map(|reel| self.of_row[reel.index()]).sum();
        (self.of_jumbo(rules, pattern.jumbo) - worth).max(0.0)
    }
}

/// No more than any production within `rows` is worth, whatever the rounding.
pub fn least_worth(rows: &[Demand], prices: &[f64]) -> f64 {
    let terms = rows.iter().zip(prices);
    let terms = terms.map(|(row, price)| (price * row.min.float()).min(price * row.max.float()));
    terms.map(|term| term - ROUNDING * term.abs()).sum()
}
