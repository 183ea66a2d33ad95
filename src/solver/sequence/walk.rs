//! Random steps over orders of runs and reels, each kept if it costs no more than chance allows.

use super::affinity::Affinities;
use super::align::Aligner;
use super::line::{Line, Position, Slot};
use crate::solver::budget::{Budget, Ticks};

pub struct Walk {
    pub line: Line,
    pub aligner: Aligner,
    affinities: Affinities,
}

/// The ways to put the stretches between three links together again. Numbering the runs beside the
/// links 0 to 5, each way has its three new pairs, and whether to reverse the first stretch, the
/// second, and then both as one.
const REJOININGS: [([[usize; 2]; 3], [bool; 3]); 4] = [
    ([[0, 3], [4, 1], [2, 5]], [true, true, true]),
    ([[0, 4], [3, 1], [2, 5]], [true, false, true]),
    ([[0, 3], [4, 2], [1, 5]], [false, true, true]),
    ([[0, 2], [1, 4], [3, 5]], [true, true, false]),
];

/// A mirror reaches at most this many runs to each side.
const MIRROR_REACH: usize = 12;
const PARTNERS_TRIED: usize = 64;

impl Walk {
    /// `patterns` is about how many different ones the walk will meet at a time.
    pub fn new(line: Line, patterns: usize, seed: u64, budget: &Budget) -> Self {
        Self { line, aligner: Aligner::new(seed), affinities: Affinities::new(patterns, budget) }
    }

    /// The work done since the last call.
    pub fn take_ticks(&mut self) -> Ticks {
        std::mem::take(&mut self.aligner.ticks)
    }

    pub fn affinity(&mut self, first: Slot, second: Slot) -> i32 {
        self.affinities.of(&self.line, first, second, &mut self.aligner)
    }

    /// Tries one step. One more knife change is accepted with the probability `heat`.
    ///
    /// Each kind of step says whether it has begun a change, which is then judged here.
    pub fn step(&mut self, heat: f32) {
        let random = &mut self.aligner.random;
        let (mut slack, mut odds, luck) = (0, heat, random.f32().max(1e-9));
        while luck < odds {
            (slack, odds) = (slack + 1, odds * heat);
        }
        let limit = self.line.changes() + slack;
        let place = random.usize(self.line.places());
        let link = random.usize(0..=self.line.runs());
        let begun = match random.u8(..100) {
            0..5 => self.realign(place),
            5..8 => self.rejoin(place - 1),
            8..16 => self.mirror(place),
            16..45 => self.reverse(link, slack),
            _ => self.exchange(link, slack),
        };
        self.aligner.ticks += 70;
        if begun && self.line.changes() > limit {
            self.line.undo();
        }
    }

    pub fn begin(&mut self) {
        self.aligner.ticks += self.line.begin();
    }

    fn realign(&mut self, place: usize) -> bool {
        self.begin();
        self.aligner.align(&mut self.line, place);
        true
    }

    /// Lets one link have its way, and mends the links beside it as well as they can be.
    fn rejoin(&mut self, link: usize) -> bool {
        let held = [[false, false], [true, false], [false, true]][self.aligner.random.usize(..3)];
        let kept = self.line.kept(link);
        if kept >= self.affinity(self.line.slot(link), self.line.slot(link + 1)) {
            return false;
        }
        self.begin();
        if self.aligner.join(&mut self.line, link, held, kept + 1) {
            if !held[0] && link > 0 {
                self.aligner.join(&mut self.line, link - 1, [true; 2], 0);
            }
            if !held[1] {
                self.aligner.join(&mut self.line, link + 1, [true; 2], 0);
            }
        }
        true
    }

    /// Turns round the reels between two knives, in a whole stretch of runs that have both. The
    /// runs of the stretch go on sharing as many knives, which no change to one run could do.
    fn mirror(&mut self, place: usize) -> bool {
        let (line, random) = (&self.line, &mut self.aligner.random);
        let knives = line.knives(place);
        if knives.len() < 2 {
            return false;
        }
        let near = if random.bool() { 0 } else { random.usize(..knives.len() - 1) };
        let far =
            if random.bool() { knives.len() - 1 } else { random.usize(near + 1..knives.len()) };
        let (near, far) = (if near == 0 { 0 } else { knives[near - 1] }, knives[far]);
        let has = |place: usize, knife: Position| knife == 0 || line.knives(place).contains(&knife);
        let inside = |knife: &&Position| near < **knife && **knife < far;
        let bound = |from: usize, to: usize| {
            line.places().contains(&to)
                && has(to, near)
                && has(to, far)
                && line.knives(from).iter().filter(inside).any(|&knife| has(to, knife))
        };
        let (mut first, mut last) = (place, place);
        while place - first < MIRROR_REACH && bound(first, first - 1) {
            first -= 1;
        }
        while last - place < MIRROR_REACH && bound(last, last + 1) {
            last += 1;
        }
        self.begin();
        let limit = self.line.changes();
        for place in first..=last {
            self.line.reorder(place, |old, new| {
                let turned = |&knife| if inside(&&knife) { near + far - knife } else { knife };
                new.extend(old.iter().map(turned));
                let span = old.partition_point(|&knife| knife <= near)
                    ..old.partition_point(|&knife| knife < far);
                new[span].reverse();
            });
            self.aligner.ticks += 30 + 12 * self.line.knives(place).len() as Ticks;
        }
        if self.line.changes() > limit {
            self.aligner.join(&mut self.line, first - 1, [true; 2], 0);
            self.aligner.join(&mut self.line, last, [true; 2], 0);
        }
        true
    }

    /// Another link, beside which is a run that would suit one of this link's runs as well.
    fn partner(&mut self, link: usize, slack: i32) -> Option<usize> {
        let (side, other_side) = (self.aligner.random.usize(..2), self.aligner.random.usize(..2));
        let (own, wanted) =
            (self.line.slot(link + side), (self.line.kept(link) - slack.min(1)).max(1));
        let links = self.line.links_around(link, side);
        for _ in 0..((links.end() - links.start()) / 3).clamp(1, PARTNERS_TRIED) {
            let other = self.aligner.random.usize(links.clone());
            if other != link && self.affinity(own, self.line.slot(other + other_side)) >= wanted {
                return Some(other);
            }
        }
        None
    }

    /// Reverses the runs between two links.
    fn reverse(&mut self, link: usize, slack: i32) -> bool {
        let Some(other) = self.partner(link, slack) else { return false };
        let (first, last) = (link.min(other), link.max(other));
        let hopes = [0, 1]
            .map(|side| self.affinity(self.line.slot(first + side), self.line.slot(last + side)));
        if last - first < 2
            || self.line.group(first + 1) != self.line.group(last)
            || hopes[0] + hopes[1] + slack < self.line.kept(first) + self.line.kept(last)
        {
            return false;
        }
        self.begin();
        let limit = self.line.changes() + slack;
        self.line.reverse(first, last);
        self.mend(&mut [(first, hopes[0]), (last, hopes[1])], limit);
        true
    }

    /// Moves a run, or a stretch of runs, to another place.
    fn exchange(&mut self, link: usize, slack: i32) -> bool {
        let Some(other) = self.partner(link, slack) else { return false };
        let random = &mut self.aligner.random;
        let third = if random.bool() {
            if random.bool() { link + 1 } else { link.wrapping_sub(1) }
        } else {
            let Some(third) = self.partner(other, slack) else { return false };
            third
        };
        if third == link || third == other || third > self.line.runs() {
            return false;
        }
        let mut links = [link, other, third];
        links.sort_unstable();
        let [x, y, z] = links;
        if self.line.group(x + 1) != self.line.group(z) {
            return false;
        }
        let beside = [x, x + 1, y, y + 1, z, z + 1].map(|place| self.line.slot(place));
        let needed = links.iter().map(|&link| self.line.kept(link)).sum::<i32>() - slack;
        let first = self.aligner.random.usize(..REJOININGS.len());
        let mut ways = REJOININGS.iter().cycle().skip(first).take(REJOININGS.len());
        let Some((hopes, reversals)) = ways.find_map(|&(pairs, reversals)| {
            let hopes = pairs.map(|[a, b]| self.affinity(beside[a], beside[b]));
            (hopes.iter().sum::<i32>() >= needed).then_some((hopes, reversals))
        }) else {
            return false;
        };
        self.begin();
        let limit = self.line.changes() + slack;
        for ((first, last), _) in
            [(x, y), (y, z), (x, z)].into_iter().zip(reversals).filter(|pair| pair.1)
        {
            self.line.reverse(first, last);
        }
        self.aligner.ticks += 60;
        let middle = if reversals[2] { x + z - y } else { y };
        self.mend(&mut [(x, hopes[0]), (middle, hopes[1]), (z, hopes[2])], limit);
        true
    }

    /// Joins new links, each given with its affinity, for as long as `limit` can still be met.
    pub fn mend(&mut self, links: &mut [(usize, i32)], limit: i32) {
        self.aligner.random.shuffle(links);
        for (done, &(link, hope)) in links.iter().enumerate() {
            let later = &links[done + 1..];
            let to_come: i32 =
                later.iter().map(|&(link, hope)| (hope - self.line.kept(link)).max(0)).sum();
            let needed = self.line.kept(link) + self.line.changes() - limit - to_come;
            let held = [link.wrapping_sub(1), link + 1]
                .map(|outer| later.iter().all(|&(link, _)| link != outer));
            if self.line.kept(link) < hope && !self.aligner.join(&mut self.line, link, held, needed)
            {
                return;
            }
        }
    }
}
