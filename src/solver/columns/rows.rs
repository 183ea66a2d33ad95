//! The rows of a programme over patterns: each width, and then each jumbo of limited stock.

use crate::solver::problem::{Demand, JumboId, Lots, Pattern, Reels, Rules};

impl Rules {
    /// What may be made of each row once `used` of each jumbo are gone. A lot counts as one reel
    /// of its jumbo's row.
    pub fn row_demands(&self, demands: &[Demand], used: &[Lots]) -> Vec<Demand> {
        let limited = self.jumbo_ids().filter(|&jumbo| self.jumbo(jumbo).available.is_some());
        let stocks = limited.map(|jumbo| {
            let used = used.get(jumbo.index()).copied().unwrap_or_default();
            let max = (self.jumbo(jumbo).available.unwrap_or_default() - used) * 1;
            Demand { min: Reels::ZERO, target: Reels::ZERO, max }
        });
        demands.iter().copied().chain(stocks).collect()
    }

    #[inline]
    pub fn stock_row(&self, jumbo: JumboId) -> Option<usize> {
        self.jumbo(jumbo).available?;
        let earlier = self.jumbos[..jumbo.index()].iter().filter(|own| own.available.is_some());
        Some(self.widths.len() + earlier.count())
    }

    /// Each row that a pattern draws on, with what one lot takes of it.
    pub fn entries<'a>(
        &self,
        pattern: &'a Pattern,
    ) -> impl Iterator<Item = (usize, usize)> + Clone + use<'a> {
        let widths = pattern.widths().map(|(width, reels)| (width.index(), reels));
        widths.chain(self.stock_row(pattern.jumbo).map(|row| (row, 1)))
    }
}
