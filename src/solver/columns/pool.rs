//! The pattern pool: the patterns that a plan can afford, for the methods that choose from a list.

use std::ops::Range;

use super::knapsack::Knapsack;
use super::prices::Prices;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{JumboId, Lots, Pattern, Problem, Rules, WidthId};

/// Losses nearer to each other than this are equal.
const TIE: f64 = 1e-7;

/// A pattern that some legal plan might use.
#[derive(Clone, Debug)]
pub struct Column {
    pub pattern: Pattern,
    /// See [`Prices`].
    pub loss: f64,
    /// No legal plan cuts it more often.
    pub max_count: Lots,
}

/// Every pattern of every legal plan, so that a bound may rest on it.
#[derive(Clone, Debug)]
pub struct Pool {
    pub columns: Vec<Column>,
}

/// What [`least_loss`] found.
pub struct Listing {
    reels: Vec<WidthId>,
    found: Vec<(f64, JumboId, Range<usize>)>,
    /// The least loss of a pattern that was left out, if any was.
    pub cut_at: Option<f64>,
}

impl Listing {
    pub fn patterns(&self) -> impl ExactSizeIterator<Item = Pattern> {
        let pattern = |(_, jumbo, reels): &(_, _, Range<usize>)| {
            Pattern::new(*jumbo, self.reels[reels.clone()].iter().copied())
        };
        self.found.iter().map(pattern)
    }

    /// Keeps at most `most`, and none that ties with one that goes.
    fn cut(&mut self, most: usize) {
        let cut_at = self.found.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0)).1.0;
        self.found.retain(|found| found.0 < cut_at - TIE);
        self.cut_at = Some(cut_at);
    }
}

/// The patterns of `knapsack` that lose at most `most_loss`, where a loss is `of_jumbo` less the
/// pattern's value. Of more than `most` it keeps those that lose least, or gives up at once if it
/// must list `all`. `None` also if the budget ends, or if too many lose nothing.
pub fn least_loss(
    knapsack: &Knapsack,
    rules: &Rules,
    of_jumbo: impl Fn(JumboId) -> f64,
    mut most_loss: f64,
    (most, all): (usize, bool),
    budget: &mut Budget,
) -> Option<Listing> {
    let mut listing = Listing { reels: Vec::new(), found: Vec::new(), cut_at: None };
    let room = if all { most } else { most + most / 2 };
    for jumbo in rules.jumbo_ids() {
        let whole = of_jumbo(jumbo);
        let finished = knapsack.each(jumbo, whole - most_loss, budget, |reels, value| {
            let first = listing.reels.len();
            listing.reels.extend_from_slice(reels);
            listing.found.push((whole - value, jumbo, first..listing.reels.len()));
            if listing.found.len() > room {
                (!all).then(|| listing.cut(most))?;
                most_loss = listing.cut_at.filter(|&loss| loss > TIE)? - TIE;
            }
            Some(whole - most_loss)
        });
        finished.then_some(())?;
    }
    budget.spend(60 * listing.found.len() as Ticks);
    Some(listing)
}

impl Pool {
    /// `None` if there are more than `most` patterns, or the budget ends.
    pub fn new(
        problem: &Problem,
        prices: &Prices,
        most: usize,
        budget: &mut Budget,
    ) -> Option<Self> {
        let (rules, least) = (&problem.rules, problem.rules.min_count);
        let mut knapsack = Knapsack::new(rules);
        let caps = problem.demands.iter().map(|demand| demand.max / least);
        knapsack.set(&prices.of_row, caps, Some(problem.most_room(least)), budget).then_some(())?;
        let most_loss = prices.allowance(rules, problem.max_paper) / least.float();
        let of_jumbo = |jumbo| prices.of_jumbo(rules, jumbo);
        let listing = least_loss(&knapsack, rules, of_jumbo, most_loss, (most, true), budget)?;
        let columns = listing.patterns().map(Column::maker(problem, prices));
        Some(Self { columns: columns.filter(|column| column.max_count >= least).collect() })
    }
}

impl Column {
    /// Gives a pattern its loss and its largest count.
    pub fn maker(problem: &Problem, prices: &Prices) -> impl Fn(Pattern) -> Self {
        let rules = &problem.rules;
        let (spare_room, allowance) =
            (problem.spare_room(), prices.allowance(rules, problem.max_paper));
        move |pattern| {
            let (loss, jumbo) = (prices.loss(rules, &pattern), rules.jumbo(pattern.jumbo));
            let by_room = spare_room.checked_div(rules.room(&pattern).0.into());
            let limits = [
                Lots(by_room.unwrap_or(i128::MAX).min(rules.max_count.0.into()) as i64),
                if loss > 0.0 { Lots((allowance / loss) as i64) } else { Lots::MAX },
                problem.max_paper / jumbo.price,
                jumbo.available.unwrap_or(Lots::MAX),
            ];
            let by_demand =
                pattern.widths().map(|(id, reels)| problem.demands[id.index()].max / reels);
            Self { max_count: by_demand.chain(limits).fold(Lots::MAX, Lots::min), pattern, loss }
        }
    }
}
