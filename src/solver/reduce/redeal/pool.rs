//! Which runs are dealt anew, and to what counts.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::solver::problem::{Lots, Problem, Row, Size, WidthId};
use crate::solver::reduce::lanes::LANES;

pub type Counts = SmallVec<[Lots; LANES + 1]>;

/// What the pooled runs make of one width, and how little or much the new runs may.
#[derive(Clone, Copy)]
pub struct Need {
    pub width: WidthId,
    pub least: Lots,
    pub most: Lots,
}

#[derive(Default)]
pub struct Pool {
    /// Places in the plan.
    pub runs: SmallVec<[usize; LANES + 1]>,
    pub counts: Counts,
    /// The smallest quantity first: it has the fewest ways, and most often none.
    pub needs: Vec<Need>,
    /// The most capacity that the new runs can leave unused, over all their lots.
    pub spare_room: f64,
}

impl Pool {
    /// Draws up to `size` unlocked runs that tend to share widths or counts.
    pub fn draw(
        &mut self,
        problem: &Problem,
        rows: &[Row],
        made: &[Lots],
        size: usize,
        random: &mut Rng,
    ) {
        self.runs.clear();
        for _ in 0..size {
            let kinship = |place: usize| {
                let row = &rows[place];
                let shared = |kin: &Row| {
                    row.pattern.iter().filter(|reel| kin.pattern.contains(reel)).count().min(2)
                };
                self.runs
                    .iter()
                    .map(|&kin| 2 * shared(&rows[kin]) + usize::from(rows[kin].count == row.count))
                    .sum::<usize>()
            };
            let tried = 1 + random.usize(..(2 + rows.len() / 4).min(24));
            let drawn = (0..tried).map(|_| random.usize(..rows.len()));
            let free = drawn.filter(|place| {
                !self.runs.contains(place) && problem.floor(&rows[*place].pattern) == 0
            });
            let chosen = free.max_by_key(|&place| (kinship(place), -rows[place].count));
            self.runs.extend(chosen);
        }
        self.counts = self.runs.iter().map(|&place| rows[place].count).collect();
        self.needs.clear();
        for row in self.runs.iter().map(|&place| &rows[place]) {
            self.needs.extend(row.pattern.iter().map(|&width| Need {
                width,
                least: row.count,
                most: 0,
            }));
        }
        self.needs.sort_unstable_by_key(|need| need.width);
        self.needs.dedup_by(|next, kept| {
            (next.width == kept.width).then(|| kept.least += next.least).is_some()
        });
        let rules = &problem.rules;
        let mut room = i128::from(rules.capacity) * i128::from(self.counts.iter().sum::<Lots>());
        for need in &mut self.needs {
            let (demand, elsewhere) =
                (problem.demands[need.width.index()], made[need.width.index()] - need.least);
            (need.least, need.most) = ((demand.min - elsewhere).max(0), demand.max - elsewhere);
            room -= i128::from(need.least) * i128::from(rules.size(need.width));
        }
        self.spare_room = room as f64;
        self.needs.sort_unstable_by_key(|need| (need.most, need.width));
    }

    /// New counts for the same jumbos, largest first: the old ones, merged and shifted.
    pub fn new_counts(&self, runs: usize, random: &mut Rng) -> Counts {
        let mut counts = self.counts.clone();
        let mut shifts = random.u8(..3);
        while counts.len() > runs || (shifts > 0 && counts.len() > 1) {
            let from = random.usize(..counts.len());
            let to = (from + random.usize(1..counts.len())) % counts.len();
            let amount = if counts.len() > runs && shifts == 0 {
                counts[from]
            } else {
                shifts -= 1;
                let quantity = self.needs[random.usize(..self.needs.len())].most;
                match random.u8(..5) {
                    0 => random.i64(1..=2),
                    1 => (counts[from] - counts[to]) / 2,
                    2 => quantity / random.i64(1..=2) - counts[to],
                    _ => self.counts[random.usize(..self.counts.len())],
                }
            };
            if (1..=counts[from]).contains(&amount) {
                counts[to] += amount;
                counts[from] -= amount;
                counts.retain(|count| *count > 0);
            }
        }
        counts.sort_unstable_by(|a, b| b.cmp(a));
        counts
    }

    /// A quick test that most counts fail: every quantity must be a sum of them, and the reels
    /// that this takes must fit.
    pub fn could_take(&self, counts: &[Lots], sizes: &[Size], capacity: Size) -> bool {
        let small = || counts.iter().filter(|&&count| count < 128);
        let mut sums_of = [1_u128; 5];
        for parts in 1..sums_of.len() {
            sums_of[parts] =
                small().fold(sums_of[parts - 1], |sums, &count| sums | sums_of[parts - 1] << count);
        }
        let mut room = capacity * counts.len() as Size;
        self.needs.iter().all(|need| {
            let parts = match need.most {
                ..128 => {
                    let wanted = (u128::MAX >> (127 - need.most)) & (u128::MAX << need.least);
                    sums_of.iter().position(|sums| sums & wanted != 0).unwrap_or(sums_of.len())
                        as Size
                }
                _ => ((need.least + counts[0] - 1) / counts[0]).min(1 << 12),
            };
            room -= parts * sizes[need.width.index()];
            room >= 0
        })
    }
}
