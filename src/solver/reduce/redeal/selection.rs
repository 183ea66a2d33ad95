//! Which runs are dealt anew, and onto what counts and jumbos.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::solver::problem::{JumboId, Lots, Problem, Reels, Rules, Run, Size, WidthId};
use crate::solver::reduce::lanes::LANES;

/// Each run of a selection is the best of up to so many drawn.
const MOST_DRAWN: usize = 24;

/// A run without its reels.
#[derive(Clone, Copy)]
pub struct Blank {
    pub count: Lots,
    pub jumbo: JumboId,
}

pub type Blanks = SmallVec<[Blank; LANES + 1]>;

/// How little or much the new runs may make of one width.
#[derive(Clone, Copy)]
pub struct Need {
    pub width: WidthId,
    pub least: Reels,
    pub most: Reels,
}

#[derive(Default)]
pub struct Selection {
    /// Places in the plan.
    pub runs: SmallVec<[usize; LANES + 1]>,
    pub blanks: Blanks,
    /// The smallest quantity first: it has the fewest ways, and most often none.
    pub needs: Vec<Need>,
    least_load: i128,
}

impl Selection {
    /// Draws up to `size` unlocked runs that tend to share widths or counts.
    pub fn draw(
        &mut self,
        problem: &Problem,
        runs: &[Run],
        made: &[Reels],
        size: usize,
        random: &mut Rng,
    ) {
        self.runs.clear();
        for _ in 0..size {
            let kinship = |run: &Run, kin: &Run| {
                let shared = run.pattern.iter().filter(|reel| kin.pattern.contains(reel));
                2 * shared.count().min(2) + usize::from(kin.count == run.count)
            };
            let kinship =
                |run| self.runs.iter().map(|&kin| kinship(run, &runs[kin])).sum::<usize>();
            let tried = 1 + random.usize(..(2 + runs.len() / 4).min(MOST_DRAWN));
            let free = (0..tried).map(|_| random.usize(..runs.len())).filter(|place| {
                !self.runs.contains(place) && problem.floor(&runs[*place].pattern) == Lots::ZERO
            });
            let chosen = free.max_by_key(|&place| (kinship(&runs[place]), -runs[place].count));
            self.runs.extend(chosen);
        }
        self.blanks.clear();
        self.needs.clear();
        for Run { pattern, count } in self.runs.iter().map(|&place| &runs[place]) {
            self.blanks.push(Blank { count: *count, jumbo: pattern.jumbo });
            let need = |&width| Need { width, least: *count * 1, most: Reels::ZERO };
            self.needs.extend(pattern.iter().map(need));
        }
        self.needs.sort_unstable_by_key(|need| need.width);
        self.needs.dedup_by(|next, kept| {
            (next.width == kept.width).then(|| kept.least += next.least).is_some()
        });
        for need in &mut self.needs {
            let left =
                problem.demands[need.width.index()].less(made[need.width.index()] - need.least);
            (need.least, need.most) = (left.min.max(Reels::ZERO), left.max);
        }
        self.least_load =
            self.needs.iter().map(|own| problem.rules.size(own.width) * own.least).sum();
        self.needs.sort_unstable_by_key(|need| (need.most, need.width));
    }

    /// The most capacity that `blanks` can leave unused, over all their lots.
    pub fn spare_room(&self, rules: &Rules, blanks: &Blanks) -> i128 {
        let capacities = blanks.iter().map(|own| rules.jumbo(own.jumbo).capacity * own.count);
        capacities.sum::<i128>() - self.least_load
    }

    /// As many lots in `runs` runs, largest first: the old counts, merged and shifted. Now and then
    /// a run takes another jumbo.
    pub fn new_blanks(&self, rules: &Rules, runs: usize, random: &mut Rng) -> Blanks {
        let (mut blanks, mut shifts) = (self.blanks.clone(), random.u8(..3));
        while blanks.len() > runs || (shifts > 0 && blanks.len() > 1) {
            let from = random.usize(..blanks.len());
            let to = (from + random.usize(1..blanks.len())) % blanks.len();
            let (giver, taker) = (blanks[from].count, blanks[to].count);
            let amount = if blanks.len() > runs && shifts == 0 {
                giver
            } else {
                shifts -= 1;
                let quantity = self.needs[random.usize(..self.needs.len())].most;
                match random.u8(..5) {
                    0 => Lots(random.i64(1..=2)),
                    1 => Lots((giver - taker).0 / 2),
                    2 => quantity / random.usize(1..=2) - taker,
                    _ => self.blanks[random.usize(..self.blanks.len())].count,
                }
            };
            if (Lots::ONE..=giver).contains(&amount) {
                blanks[to].count += amount;
                blanks[from].count -= amount;
                blanks.retain(|blank| blank.count > Lots::ZERO);
            }
        }
        while rules.jumbos.len() > 1 && random.bool() {
            let place = random.usize(..blanks.len());
            blanks[place].jumbo = rules.any_jumbo(random);
        }
        blanks.sort_unstable_by_key(|blank| -blank.count);
        blanks
    }

    /// A quick test that most counts fail: every quantity must be a sum of them, and the reels
    /// that this takes must fit.
    pub fn could_take(&self, rules: &Rules, blanks: &Blanks) -> bool {
        let small = || blanks.iter().map(|blank| blank.count.0).filter(|&count| count < 128);
        let mut sums_of = [1_u128; 5];
        for parts in 1..sums_of.len() {
            sums_of[parts] =
                small().fold(sums_of[parts - 1], |sums, count| sums | sums_of[parts - 1] << count);
        }
        let mut room: Size = blanks.iter().map(|blank| rules.jumbo(blank.jumbo).capacity).sum();
        self.spare_room(rules, blanks) >= 0
            && self.needs.iter().all(|&Need { width, least, most }| {
                let parts = match most.0 {
                    ..128 => {
                        let wanted = (u128::MAX >> (127 - most.0)) & (u128::MAX << least.0);
                        sums_of.iter().position(|sums| sums & wanted != 0).unwrap_or(sums_of.len())
                    }
                    _ => (least.0 as u64).div_ceil(blanks[0].count.0 as u64).min(1 << 12) as usize,
                };
                room -= rules.size(width) * parts;
                room >= Size::ZERO
            })
    }
}
