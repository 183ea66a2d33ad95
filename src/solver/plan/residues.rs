//! A way round `min_run`, which a linear programme cannot see.
//!
//! If every quantity were a multiple of `min_run`, jumbos could be cut in lots of that many and the
//! rule would be gone. A few runs of other lengths make it so: each brings the remainders of
//! several widths to nothing.

use fastrand::Rng;

use super::draft::Draft;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::Prices;
use crate::solver::effort::plan::{LENGTHS_A_RUN, TRIES_A_LENGTH};
use crate::solver::problem::{Demand, Fill, JumboId, Lots, Pattern, Rules, Run, Size, WidthId};

/// What a lost jumbo weighs, in remainders cleared. Saving paper and clearing them all pull against
/// each other, so each attempt draws a weight between these.
const LOSS_WEIGHTS: [f32; 2] = [2.0, 60.0];
/// The weight of chance in the order in which parts are tried.
const CHANCE: f32 = 0.6;

/// So many reels of one width. Their `gain` is in remainders cleared, and includes their price.
struct Part {
    width: WidthId,
    reels: usize,
    gain: f32,
    rank: f32,
}

/// Adds runs until what is left of each width can be made in whole lots, and says if it got there.
pub fn clear(draft: &mut Draft, prices: &Prices, random: &mut Rng, budget: &mut Budget) -> bool {
    let (rules, [least, most]) = (&draft.book.rules, LOSS_WEIGHTS);
    let (lot, loss_weight) = (rules.min_count, least * (most / least).powf(random.f32()));
    for _ in 0..10 + 2 * draft.left.len() {
        let uneven = draft.left.iter().filter(|&&left| is_uneven(left, lot));
        let remainders: Vec<Lots> = uneven.map(|left| Lots(left.min.0 % lot.0)).collect();
        if remainders.is_empty() {
            return true;
        }
        let mut best = None;
        for _ in 0..LENGTHS_A_RUN {
            let (count, jumbo) =
                (lot + remainders[random.usize(..remainders.len())], rules.any_jumbo(random));
            if count > rules.in_stock(jumbo, &draft.used) {
                continue;
            }
            let parts = list_parts(draft, prices, count, loss_weight, random);
            let (widest, least_load) = (rules.sizes[0].0, rules.jumbo(jumbo).min_load.0);
            let filler =
                Size(random.i64((least_load / rules.max_reels as i64).min(widest)..=widest));
            let (parts, reels, best) = (&parts[..], Vec::new(), &mut best);
            let mut search = Search { rules, parts, reels, best, tries: 0, count, jumbo, filler };
            let price = (count.float() * prices.of_jumbo(rules, jumbo)) as f32;
            search.extend(0, rules.empty(jumbo), -loss_weight * price);
            if !budget.spend((8 * search.tries + 60 * parts.len()) as Ticks) {
                return false;
            }
        }
        let Some((_, run)) = best else { return false };
        draft.cut_pattern(&run.pattern, run.count);
    }
    false
}

/// Whether the band holds no multiple of `lot`.
fn is_uneven(left: Demand, lot: Lots) -> bool {
    lot * (left.max / lot) < left.min
}

/// The most useful first.
fn list_parts(
    draft: &Draft,
    prices: &Prices,
    count: Lots,
    loss_weight: f32,
    random: &mut Rng,
) -> Vec<Part> {
    let (rules, lot, mut parts) = (&draft.book.rules, draft.book.rules.min_count, Vec::new());
    for (width, &left) in rules.ids().zip(&draft.left) {
        for reels in 1..=(left.max / count).min(rules.most_reels(width)) {
            let (made, rest) = (count * reels, left.less(count * reels));
            if rest.min.0 > 0 && rest.max < lot * 1 {
                continue;
            }
            let gain = f32::from(is_uneven(left, lot)) - f32::from(is_uneven(rest, lot));
            let rank = gain / reels as f32 + CHANCE * random.f32();
            let gain = gain + loss_weight * (made.float() * prices.of_row[width.index()]) as f32;
            parts.push(Part { width, reels, gain, rank });
        }
    }
    parts.sort_unstable_by(|a, b| b.rank.total_cmp(&a.rank));
    parts
}

struct Search<'a> {
    rules: &'a Rules,
    parts: &'a [Part],
    reels: Vec<WidthId>,
    best: &'a mut Option<(f32, Run)>,
    tries: usize,
    count: Lots,
    jumbo: JumboId,
    /// A part is taken only if reels of this size could still make up the least used width.
    filler: Size,
}

impl Search<'_> {
    fn extend(&mut self, from: usize, fill: Fill, merit: f32) {
        let rules = self.rules;
        if rules.is_complete(fill) && self.best.as_ref().is_none_or(|best| merit > best.0) {
            let pattern = Pattern::new(self.jumbo, self.reels.iter().copied());
            *self.best = Some((merit, Run { pattern, count: self.count }));
        }
        for (index, &Part { width, reels, gain, .. }) in self.parts.iter().enumerate().skip(from) {
            self.tries += 1;
            if self.tries > TRIES_A_LENGTH || fill.reels == rules.max_reels {
                return;
            }
            if let Some(fuller) = rules.add(fill, width, reels)
                && fuller.room - self.filler * (rules.max_reels - fuller.reels) <= fuller.most_room
                && !self.reels.contains(&width)
            {
                self.reels.extend(std::iter::repeat_n(width, reels));
                self.extend(index + 1, fuller, merit + gain);
                self.reels.truncate(fill.reels);
            }
        }
    }
}
