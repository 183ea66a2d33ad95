//! Chooses the ways by backtracking, width by width, when there are few.

use super::ways::Deal;
use crate::solver::reduce::lanes::Lanes;

#[derive(Clone, Copy, Default)]
struct Dealt {
    load: Lanes,
    reels: Lanes,
    distinct: Lanes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Dealt,
    Impossible,
    Undecided,
}

#[derive(Default)]
pub struct Exhaust {
    /// After each width, the range of loads from which the later widths can still fill each run.
    windows: Vec<(Lanes, Lanes)>,
    tries_left: usize,
}

impl Exhaust {
    pub fn choose(&mut self, deal: &mut Deal, most_tries: usize) -> Verdict {
        deal.widths.sort_unstable_by(|a, b| {
            let key = |width: &super::ways::DealtWidth| (width.ways.len() as f32).ln() / width.size;
            key(a).total_cmp(&key(b))
        });
        self.windows.clear();
        let (mut least, mut most) = (deal.least_load, deal.most_load);
        for width in deal.widths.iter().rev() {
            self.windows.push((least, most));
            let ways = deal.ways[width.ways.clone()].iter().copied();
            least = least - ways.clone().fold(Lanes::ZERO, Lanes::max) * Lanes::all(width.size);
            most = most - ways.fold(Lanes::all(f32::MAX), Lanes::min) * Lanes::all(width.size);
        }
        self.windows.reverse();
        self.tries_left = most_tries;
        let dealt = self.from(deal, 0, Dealt::default());
        deal.ticks += (40 * deal.widths.len()
            + 2 * deal.ways.len()
            + 7 * (most_tries - self.tries_left)) as u64;
        match (dealt, self.tries_left) {
            (true, _) => Verdict::Dealt,
            (false, 0) => Verdict::Undecided,
            (false, _) => Verdict::Impossible,
        }
    }

    fn from(&mut self, deal: &mut Deal, width: usize, so_far: Dealt) -> bool {
        let Some(&(least, most)) = self.windows.get(width) else { return true };
        let (ways, size) = (deal.widths[width].ways.clone(), Lanes::all(deal.widths[width].size));
        self.tries_left = self.tries_left.saturating_sub(ways.len());
        for place in ways {
            let way = deal.ways[place];
            let load = so_far.load + way * size;
            if load.any_above(most) || least.any_above(load) {
                continue;
            }
            let next = Dealt {
                load,
                reels: so_far.reels + way,
                distinct: so_far.distinct + way.min(Lanes::all(1.0)),
            };
            if self.tries_left == 0 {
                return false;
            }
            if !next.reels.any_above(deal.max_reels)
                && !next.distinct.any_above(deal.max_distinct)
                && self.from(deal, width + 1, next)
            {
                deal.widths[width].chosen = place;
                return true;
            }
        }
        false
    }
}
