//! A way round `min_run`, which a linear programme cannot see.
//!
//! If every quantity were a multiple of `min_run`, jumbos could be cut in lots of that many and the
//! rule would be gone. A few runs of other lengths make it so: each brings the remainders of
//! several widths to nothing.

use fastrand::Rng;

use super::draft::Draft;
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Demand, Lots, Pattern, Rules, Size, WidthId};

const LENGTHS_A_RUN: usize = 4;
const TRIES_A_LENGTH: usize = 1_500;

/// So many reels of one width. Their `gain` is in remainders cleared, and includes their price.
struct Part {
    width: WidthId,
    reels: usize,
    load: Size,
    gain: f32,
    rank: f32,
}

/// Adds runs until what is left of each width can be made in whole lots, and says if it got there.
/// A run is wasteful by as much as its `prices` fall short of one jumbo.
pub fn clear(draft: &mut Draft, prices: &[f64], random: &mut Rng, budget: &mut Budget) -> bool {
    let rules = &draft.book.rules;
    let lot = rules.min_count;
    // In remainders cleared, for each jumbo wasted. Thrift and success pull against each other.
    let thrift = 2.0 * 30_f32.powf(random.f32());
    let mut search = Search {
        rules,
        parts: Vec::new(),
        reels: Vec::new(),
        best: None,
        tries: 0,
        count: 0,
        thrift,
        filler: 0,
    };
    for _ in 0..10 + 2 * draft.left.len() {
        let uneven = draft.left.iter().filter(|&&left| is_uneven(left, lot));
        let remainders: Vec<Lots> = uneven.map(|left| left.min % lot).collect();
        if remainders.is_empty() {
            return true;
        }
        for _ in 0..LENGTHS_A_RUN {
            search.count = lot + remainders[random.usize(..remainders.len())];
            search.list_parts(draft, prices, random);
            search.tries = 0;
            search.filler = random.i64(
                (rules.min_load / rules.max_reels as Size).min(rules.sizes[0])..=rules.sizes[0],
            );
            search.extend(
                0,
                rules.capacity,
                -search.thrift * search.count as f32,
                rules.max_distinct,
            );
            if !budget.spend((8 * search.tries + 60 * search.parts.len()) as Ticks) {
                return false;
            }
        }
        let Some((_, pattern, count)) = search.best.take() else { return false };
        let place = draft.place(&pattern);
        draft.cut(place, count);
    }
    false
}

/// Whether the band holds no multiple of `lot`.
fn is_uneven(left: Demand, lot: Lots) -> bool {
    left.max / lot * lot < left.min
}

struct Search<'a> {
    rules: &'a Rules,
    parts: Vec<Part>,
    reels: Vec<WidthId>,
    best: Option<(f32, Pattern, Lots)>,
    tries: usize,
    count: Lots,
    thrift: f32,
    /// A part is taken only if reels of this size could still make up the least used width.
    filler: Size,
}

impl Search<'_> {
    fn list_parts(&mut self, draft: &Draft, prices: &[f64], random: &mut Rng) {
        let (rules, lot) = (self.rules, self.rules.min_count);
        self.parts.clear();
        for (width, &left) in rules.ids().zip(&draft.left) {
            let most = (left.max / self.count).min(rules.capacity / rules.size(width));
            for reels in 1..=most.min(rules.max_reels as Lots) {
                let made = reels * self.count;
                let rest = Demand { min: left.min - made, max: left.max - made, ..left };
                if rest.min > 0 && rest.max < lot {
                    continue;
                }
                let gain = f32::from(is_uneven(left, lot)) - f32::from(is_uneven(rest, lot));
                let (reels, load) = (reels as usize, reels * rules.size(width));
                let rank = gain / reels as f32 + 0.6 * random.f32();
                let gain = gain + self.thrift * made as f32 * prices[width.index()] as f32;
                self.parts.push(Part { width, reels, load, gain, rank });
            }
        }
        self.parts.sort_unstable_by(|a, b| b.rank.total_cmp(&a.rank));
    }

    fn extend(&mut self, from: usize, room: Size, merit: f32, distinct: usize) {
        let (rules, listed) = (self.rules, self.reels.len());
        if rules.capacity - room >= rules.min_load
            && self.best.as_ref().is_none_or(|best| merit > best.0)
        {
            self.best = Some((merit, self.reels.iter().copied().collect(), self.count));
        }
        for index in from..if distinct == 0 { 0 } else { self.parts.len() } {
            let Part { width, reels, load, gain, .. } = self.parts[index];
            self.tries += 1;
            if self.tries > TRIES_A_LENGTH {
                return;
            }
            let spare = rules.max_reels as Size - (listed + reels) as Size;
            let reach = rules.capacity - room + load + spare * self.filler;
            if load <= room && spare >= 0 && reach >= rules.min_load && !self.reels.contains(&width)
            {
                self.reels.extend(std::iter::repeat_n(width, reels));
                self.extend(index + 1, room - load, merit + gain, distinct - 1);
                self.reels.truncate(listed);
            }
        }
    }
}
