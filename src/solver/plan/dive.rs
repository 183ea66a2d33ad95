//! From the linear programme to whole jumbos.
//!
//! A dive fixes one run after another as the programme suggests, and solves again for the rest. A
//! run after which the rest no longer fits is taken back and barred. At a dead end some of the fixed
//! jumbos are released at random, and the dive goes on from there.

use fastrand::Rng;

use super::programme::{NOISE, Programme};
use crate::model::{Budget, Ticks};
use crate::solver::problem::{Lots, Row};

const SETBACKS_A_DEAD_END: usize = 8;
/// Added to a count before its fraction is dropped.
const ROUND_UP: f64 = 0.4;
/// The weight of chance in the choice of a run, so that no two dives are alike.
const CHANCE: f64 = 0.3;

/// A plan of at most `target` jumbos, unless it meets so many `dead_ends` first.
pub fn dive(
    programme: &mut Programme,
    target: Lots,
    dead_ends: usize,
    random: &mut Rng,
    budget: &mut Budget,
) -> Option<Vec<Row>> {
    programme.draft.clear();
    programme.ceilings.fill(Lots::MAX);
    // Until the first setback, all whole jumbos of a solution are fixed at once.
    let mut bold = true;
    let (mut last, mut setbacks, mut dead_ends) = (Vec::<(usize, Lots)>::new(), 0, 0..dead_ends);
    while budget.spend(200 + 4 * programme.ceilings.len() as Ticks) {
        let draft = &programme.draft;
        if draft.is_complete() && draft.jumbos <= target {
            return Some(draft.plan());
        }
        if programme
            .solve(Some(target), budget)
            .is_some_and(|jumbos| jumbos <= target as f64 + NOISE)
        {
            last.clear();
            if bold {
                fix_whole_jumbos(programme, &mut last);
            }
            if last.is_empty() {
                last.extend(fix_one_run(programme, random));
            }
            if !last.is_empty() {
                continue;
            }
        }
        bold = false;
        setbacks += 1;
        // With nothing fixed and nothing barred, not even parts of jumbos would do.
        let barred = programme.ceilings.iter().any(|&ceiling| ceiling < Lots::MAX);
        let stuck = last.is_empty() || setbacks > SETBACKS_A_DEAD_END;
        if let [(place, _)] = last[..] {
            programme.ceilings[place] = programme.draft.rows[place].count - 1;
        }
        last.drain(..).for_each(|(place, more)| programme.draft.cut(place, -more));
        if stuck {
            dead_ends.next().filter(|_| barred || programme.draft.jumbos > 0)?;
            release(programme, random);
            setbacks = 0;
        }
    }
    None
}

fn fix_whole_jumbos(programme: &mut Programme, fixed: &mut Vec<(usize, Lots)>) {
    for place in 0..programme.ceilings.len() {
        let whole = (programme.value(place) + NOISE) as Lots;
        let step = (whole > 0).then(|| programme.step(place, whole)).flatten();
        if let Some(more) = step.filter(|&more| more <= whole) {
            programme.draft.cut(place, more);
            fixed.push((place, more));
        }
    }
}

/// Fixes a run that needs little rounding up.
fn fix_one_run(programme: &mut Programme, random: &mut Rng) -> Option<(usize, Lots)> {
    let draft = &programme.draft;
    let used = (0..draft.rows.len()).filter(|&place| programme.value(place) > NOISE);
    let offers = used.filter_map(|place| {
        let value = programme.value(place);
        let more = programme.step(place, (value + ROUND_UP) as Lots)?;
        let wanted = draft.rows[place].pattern.iter().any(|reel| draft.left[reel.index()].min > 0);
        let merit = (value / more as f64).min(1.0) + CHANCE * random.f64();
        wanted.then_some((merit, place, more))
    });
    let (_, place, more) = offers.max_by(|a, b| a.0.total_cmp(&b.0))?;
    programme.draft.cut(place, more);
    Some((place, more))
}

fn release(programme: &mut Programme, random: &mut Rng) {
    programme.ceilings.fill(Lots::MAX);
    let draft = &mut programme.draft;
    let (min_count, share) = (draft.book.rules.min_count, 0.1 + 0.5 * random.f64().powi(2));
    for place in 0..draft.rows.len() {
        let count = draft.rows[place].count;
        if count > 0 && random.f64() < share {
            let part = random.i64(1..=3 * min_count);
            draft.cut(place, -if count - part < min_count { count } else { part });
        }
    }
}
