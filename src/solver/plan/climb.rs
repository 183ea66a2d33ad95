//! A quick way to better patterns: small changes to those in use. It keeps every rule as it goes,
//! and so does well just where the knapsack is slow, with many reels and rules that bind.

use fastrand::Rng;

use super::draft::Draft;
use crate::model::Ticks;
use crate::solver::problem::{Pattern, Size, WidthId};

const STEPS_A_REEL: usize = 4;

pub struct Climber {
    random: Rng,
    reels: Vec<WidthId>,
    /// For each width, the reels in the pattern, and the most that it may have.
    held: Vec<usize>,
    caps: Vec<usize>,
    load: Size,
    distinct: usize,
}

impl Climber {
    pub fn new() -> Self {
        let random = Rng::with_seed(0);
        Self { random, reels: Vec::new(), held: Vec::new(), caps: Vec::new(), load: 0, distinct: 0 }
    }

    /// A legal pattern that is worth no less than `start`, and the work done.
    pub fn climb(&mut self, draft: &Draft, start: &Pattern, values: &[f64]) -> (Pattern, Ticks) {
        let rules = &draft.book.rules;
        self.caps.clear();
        self.caps.extend(draft.book.caps(&draft.left));
        self.held.clear();
        self.held.resize(values.len(), 0);
        self.reels.clear();
        (self.load, self.distinct) = (0, 0);
        start.iter().for_each(|&reel| self.add(reel, &rules.sizes));
        let steps = STEPS_A_REEL * start.len();
        (0..steps).for_each(|_| self.step(draft, values));
        (self.reels.iter().copied().collect(), ((steps + 4) * (50 + 2 * values.len())) as Ticks)
    }

    /// Takes out up to two reels, perhaps puts one in by chance, and then the best that fits.
    fn step(&mut self, draft: &Draft, values: &[f64]) {
        let (rules, sizes) = (&draft.book.rules, &draft.book.rules.sizes);
        let value = |reel: Option<WidthId>| reel.map_or(0.0, |reel| values[reel.index()]);
        let out = [7, 5].map(|eighths| {
            let place = (!self.reels.is_empty() && self.random.u8(..8) < eighths)
                .then(|| self.random.usize(..self.reels.len()));
            place.map(|place| self.remove(place, sizes))
        });
        let kept = self.reels.len();
        let chance = WidthId::new(self.random.usize(..values.len()));
        let chance = Some(chance).filter(|&reel| out[1].is_some() && self.may_add(reel, draft));
        chance.into_iter().for_each(|reel| self.add(reel, sizes));
        let lacking = rules.min_load - self.load;
        let mut best = (lacking <= 0).then_some(None);
        for reel in rules.ids().take_while(|&reel| rules.size(reel) >= lacking) {
            if best.is_none_or(|best| values[reel.index()] > value(best))
                && self.may_add(reel, draft)
            {
                best = Some(Some(reel));
            }
        }
        match best.filter(|&best| value(best) + value(chance) >= value(out[0]) + value(out[1])) {
            Some(best) => best.into_iter().for_each(|reel| self.add(reel, sizes)),
            None => {
                chance.into_iter().for_each(|_| _ = self.remove(kept, sizes));
                out.into_iter().flatten().for_each(|reel| self.add(reel, sizes));
            }
        }
    }

    fn may_add(&self, reel: WidthId, draft: &Draft) -> bool {
        let (rules, held) = (&draft.book.rules, self.held[reel.index()]);
        self.load + rules.size(reel) <= rules.capacity
            && held < self.caps[reel.index()]
            && self.reels.len() < rules.max_reels
            && (held > 0 || self.distinct < rules.max_distinct)
    }

    fn add(&mut self, reel: WidthId, sizes: &[Size]) {
        self.distinct += usize::from(self.held[reel.index()] == 0);
        self.held[reel.index()] += 1;
        self.load += sizes[reel.index()];
        self.reels.push(reel);
    }

    fn remove(&mut self, place: usize, sizes: &[Size]) -> WidthId {
        let reel = self.reels.swap_remove(place);
        self.held[reel.index()] -= 1;
        self.distinct -= usize::from(self.held[reel.index()] == 0);
        self.load -= sizes[reel.index()];
        reel
    }
}
