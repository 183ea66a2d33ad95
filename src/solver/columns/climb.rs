//! A quick way to better patterns: small changes to those in use. It does well just where the
//! knapsack is slow, with many reels and rules that bind.

use fastrand::Rng;

use crate::solver::budget::Ticks;
use crate::solver::effort::columns::CLIMB_STEPS_A_REEL;
use crate::solver::problem::{Pattern, Rules, WidthId};

/// The chances, in eighths, that a step takes out a first reel and a second.
const TAKING_OUT: [u8; 2] = [7, 5];

/// A pattern that is worth no less than `start`, and the work done. Each change keeps the rules,
/// and no width is added beyond its cap.
pub fn climb(
    rules: &Rules,
    start: &Pattern,
    values: &[f64],
    caps: &[usize],
    random: &mut Rng,
) -> (Pattern, Ticks) {
    let (mut best, steps) = (start.clone(), CLIMB_STEPS_A_REEL * start.len());
    let value = |reel: WidthId| values[reel.index()];
    let may_add = |pattern: &Pattern, reel: WidthId| pattern.reels_of(reel) < caps[reel.index()];
    for _ in 0..steps {
        // Takes out up to two reels, perhaps puts one in by chance, and then the best that fits.
        let (mut pattern, mut lost) = (best.clone(), 0.0);
        for eighths in TAKING_OUT {
            if !pattern.is_empty() && random.u8(..8) < eighths {
                let reel = pattern[random.usize(..pattern.len())];
                pattern.remove(reel);
                lost += value(reel);
            }
        }
        let (chance, mut room) = (WidthId::new(random.usize(..caps.len())), rules.room(&pattern));
        if pattern.len() + 2 == best.len()
            && rules.size(chance) <= room
            && may_add(&pattern, chance)
        {
            pattern.add(chance);
            (lost, room) = (lost - value(chance), room - rules.size(chance));
        }
        let lacking = room - rules.empty(pattern.jumbo).most_room;
        let fitting = rules.sizes.partition_point(|&size| size > room)
            ..rules.sizes.partition_point(|&size| size >= lacking);
        let (mut last, mut most) = (None, if lacking.0 <= 0 { 0.0 } else { f64::MIN });
        for reel in fitting.map(WidthId::new) {
            if value(reel) > most && may_add(&pattern, reel) {
                (last, most) = (Some(reel), value(reel));
            }
        }
        last.into_iter().for_each(|reel| pattern.add(reel));
        if most >= lost && rules.fits(&pattern) {
            best = pattern;
        }
    }
    (best, (steps * (80 + 4 * start.len() + caps.len() / 2)) as Ticks)
}
