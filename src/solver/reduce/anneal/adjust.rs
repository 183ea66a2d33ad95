//! The moves that change production or the number of jumbos, within the bands and allowances.

use smallvec::{SmallVec, smallvec};

use super::state::State;
use crate::solver::problem::{Lots, Pattern, Tally, WidthId};

/// The energy of a lot by which production misses the order, as a share of a typical run.
const DEVIATION: f32 = 0.1;

type Changes = SmallVec<[(Pattern, Lots); 3]>;

/// Makes one such move, if it is legal and raises the energy by less than `tolerance`.
pub fn adjust(state: &mut State, tolerance: f32) -> bool {
    let Some(changes) = propose(state) else { return false };
    let Some((tally, rise)) = foresee(state, &changes) else { return false };
    if rise >= tolerance || !state.has_room_for_a_run() {
        return false;
    }
    state.tally = tally;
    for (pattern, by) in changes {
        pattern.iter().for_each(|reel| state.made[reel.index()] += by);
        state.change(pattern, by);
    }
    true
}

fn propose(state: &mut State) -> Option<Changes> {
    let (random, rules) = (&mut state.random, &state.problem.rules);
    let [one, other] = [(); 2].map(|()| &state.slots[random.usize(..state.slots.len())]);
    let spare = Some(one.count - one.floor).filter(|&spare| spare > 0)?;
    let jumbos = match random.u8(..4) {
        0 => 1,
        1 => random.i64(1..=spare),
        _ => spare,
    };
    let less = (one.pattern.clone(), -jumbos);
    let (mut rest, mut part) = (one.pattern.clone(), Pattern::default());
    for reel in one.subsets[random.usize(..one.offered)].reels(&one.pattern) {
        rest.remove(reel);
        part.add(reel);
    }
    Some(match random.u8(..8) {
        0 => smallvec![less],
        1 => smallvec![(less.0, if random.bool() { 1 } else { random.i64(1..=1 + spare / 8) })],
        2 | 3 => smallvec![less, (other.pattern.clone(), jumbos)],
        4 => smallvec![less, (rest, jumbos), (part, jumbos)],
        5 => {
            let jumbos = Some(spare.min(other.count - other.floor))
                .filter(|_| one.load + other.load <= rules.capacity)?;
            let joined = one.pattern.iter().chain(other.pattern.iter()).copied().collect();
            smallvec![(less.0, -jumbos), (other.pattern.clone(), -jumbos), (joined, jumbos)]
        }
        _ => {
            // The widest reel that fits, or one a little narrower, or none.
            let room = rules.capacity - rules.load(&rest);
            let filler = rules.sizes.partition_point(|&size| size > room) + random.usize(..4);
            if filler < rules.sizes.len() && random.u8(..8) > 0 {
                rest.add(WidthId::new(filler));
            }
            smallvec![less, (rest, jumbos)]
        }
    })
}

/// The plan's sums and the rise in energy after `changes`, if they are legal.
fn foresee(state: &State, changes: &Changes) -> Option<(Tally, f32)> {
    let (problem, mut tally, mut rise) = (state.problem, state.tally, 0.0);
    tally.jumbos += changes.iter().map(|(_, by)| by).sum::<Lots>();
    (1..=problem.max_jumbos).contains(&tally.jumbos).then_some(())?;
    for (place, (pattern, by)) in changes.iter().enumerate() {
        let earlier = &changes[..place];
        (*by != 0
            && problem.rules.fits(pattern)
            && earlier.iter().all(|(other, _)| other != pattern))
        .then_some(())?;
        for (width, _) in pattern
            .groups()
            .filter(|(width, _)| earlier.iter().all(|(other, _)| !other.contains(width)))
        {
            let (demand, made) = (problem.demands[width.index()], state.made[width.index()]);
            let after = made
                + changes
                    .iter()
                    .map(|(pattern, by)| pattern.reels_of(width) as Lots * by)
                    .sum::<Lots>();
            (demand.min..=demand.max).contains(&after).then_some(())?;
            tally.deviation += (after - demand.target).abs() - (made - demand.target).abs();
        }
        let count = state.count_of(state.hash(pattern.iter().copied()));
        rise += state.energy(count + by) - state.energy(count);
        tally.waste += state.waste_of(pattern, *by);
    }
    let typical_run = problem.max_jumbos as f32 / tally.patterns as f32;
    rise += DEVIATION * (tally.deviation - state.tally.deviation) as f32 / typical_run;
    (tally.waste <= problem.max_waste).then_some((tally, rise))
}
