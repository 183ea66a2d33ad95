//! From the linear programme to whole jumbos.
//!
//! A dive fixes one run after another as the programme suggests, and solves again for the rest. A
//! run after which the rest no longer fits is taken back and barred. At a dead end some of the fixed
//! jumbos are released at random, and the dive goes on from there.

use fastrand::Rng;

use super::programme::Programme;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::columns::NOISE;
use crate::solver::effort::plan::{RELEASED, SETBACKS_A_DEAD_END};
use crate::solver::problem::{Lots, Paper, Run};

/// Added to a count before its fraction is dropped.
const ROUND_UP: f64 = 0.4;
/// The weight of chance in the choice of a run, so that no two dives are alike.
const CHANCE: f64 = 0.3;

/// A plan of at most `target` paper, unless it meets so many `dead_ends` first.
pub fn dive(
    programme: &mut Programme,
    target: Paper,
    dead_ends: usize,
    random: &mut Rng,
    budget: &mut Budget,
) -> Option<Vec<Run>> {
    programme.draft.clear();
    programme.ceilings.fill(Lots::MAX);
    let most = programme.draft.book.rules.in_lots(target) + NOISE;
    // Until the first setback, all whole jumbos of a solution are fixed at once.
    let mut bold = true;
    let (mut last, mut setbacks, mut dead_ends) = (Vec::<(usize, Lots)>::new(), 0, 0..dead_ends);
    while budget.spend(200 + 4 * programme.ceilings.len() as Ticks) {
        let draft = &programme.draft;
        if draft.is_complete() && draft.paper <= target {
            return Some(draft.plan());
        }
        if programme.solve(Some(target), budget).is_some_and(|paper| paper <= most) {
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
            programme.ceilings[place] = programme.draft.runs[place].count - Lots::ONE;
        }
        last.drain(..).for_each(|(place, more)| programme.draft.cut(place, -more));
        if stuck {
            dead_ends.next().filter(|_| barred || programme.draft.paper > Paper::ZERO)?;
            release(programme, random);
            setbacks = 0;
        }
    }
    None
}

fn fix_whole_jumbos(programme: &mut Programme, fixed: &mut Vec<(usize, Lots)>) {
    for place in 0..programme.ceilings.len() {
        let whole = Lots((programme.value(place) + NOISE) as i64);
        let step = (whole > Lots::ZERO).then(|| programme.step(place, whole)).flatten();
        if let Some(more) = step.filter(|&more| more <= whole) {
            programme.draft.cut(place, more);
            fixed.push((place, more));
        }
    }
}

/// Fixes a run that needs little rounding up.
fn fix_one_run(programme: &mut Programme, random: &mut Rng) -> Option<(usize, Lots)> {
    let draft = &programme.draft;
    let used = (0..draft.runs.len()).filter(|&place| programme.value(place) > NOISE);
    let choices = used.filter_map(|place| {
        let value = programme.value(place);
        let more = programme.step(place, Lots((value + ROUND_UP) as i64))?;
        let wanted = draft.runs[place].pattern.iter().any(|reel| draft.is_wanted(reel.index()));
        let merit = (value / more.float()).min(1.0) + CHANCE * random.f64();
        wanted.then_some((merit, place, more))
    });
    let (_, place, more) = choices.max_by(|a, b| a.0.total_cmp(&b.0))?;
    programme.draft.cut(place, more);
    Some((place, more))
}

fn release(programme: &mut Programme, random: &mut Rng) {
    programme.ceilings.fill(Lots::MAX);
    let (draft, [least, most]) = (&mut programme.draft, RELEASED);
    let (min_count, share) =
        (draft.book.rules.min_count, least + (most - least) * random.f64().powi(2));
    for place in 0..draft.runs.len() {
        let count = draft.runs[place].count;
        if count > Lots::ZERO && random.f64() < share {
            let part = Lots(random.i64(1..=3 * min_count.0));
            draft.cut(place, -if count - part < min_count { count } else { part });
        }
    }
}
