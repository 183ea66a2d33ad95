//! The fewest patterns for a tiny job, by trying everything. It uses nothing of the solver's.

use rustc_hash::FxHashMap;

use crate::model::{Band, Count, Figures, Job, Quantity, TotalWidth, Width};

/// Reels of each width, and last the jumbos.
type Made = Vec<u64>;

/// Every legal pattern, as the reels that it has of each width.
fn patterns(job: &Job, bands: &[(Width, Band)]) -> Vec<(Vec<Width>, Made)> {
    let mut patterns = vec![(Vec::new(), Vec::new())];
    for &(width, band) in bands {
        let longer = |(reels, made): (Vec<Width>, Made)| {
            (0..=band.max.0).map(move |many| {
                ([&reels[..], &vec![width; many as usize]].concat(), [&made[..], &[many]].concat())
            })
        };
        let fits = |(reels, _): &(Vec<Width>, Made)| job.machine.used_width(reels) <= job.widest();
        patterns =
            patterns.into_iter().flat_map(|pattern| longer(pattern).take_while(fits)).collect();
    }
    patterns.retain(|(reels, _)| {
        !reels.is_empty() && job.machine.pattern_breaches(job.widest(), reels).is_empty()
    });
    patterns.iter_mut().for_each(|(_, made)| made.push(1));
    patterns
}

pub fn fewest_patterns(job: &Job) -> usize {
    let bands: Vec<(Width, Band)> = job.allowed(&job.plan).into_iter().rev().collect();
    let (before, extra) =
        (Figures::of(&job.plan, job), job.options.extra_jumbos.unwrap_or_default());
    let most: Made =
        bands.iter().map(|(_, band)| band.max.0).chain([(before.jumbos + extra).0]).collect();
    let locked = job.locked.merged();
    let mut fewest = FxHashMap::from_iter([(vec![0; most.len()], 0)]);
    for (reels, a_jumbo) in patterns(job, &bands) {
        let floor =
            locked.runs.iter().find(|run| run.pattern() == reels).map_or(0, |run| run.count.0);
        let earlier: Vec<(Made, usize)> = fewest
            .iter()
            .filter(|(_, runs)| **runs < before.patterns)
            .map(|(made, &runs)| (made.clone(), runs))
            .collect();
        if floor > 0 {
            fewest.clear();
        }
        for (mut made, runs) in earlier {
            for count in 1.. {
                made.iter_mut().zip(&a_jumbo).for_each(|(made, more)| *made += more);
                if made.iter().zip(&most).any(|(made, most)| made > most) {
                    break;
                }
                if count >= floor && job.machine.count_breaches(Count(count)).is_empty() {
                    let known = fewest.entry(made.clone()).or_insert(usize::MAX);
                    *known = (runs + 1).min(*known);
                }
            }
        }
    }
    let is_legal = |made: &Made| {
        let (jumbos, reels) = (Count(made[bands.len()]), bands.iter().zip(made));
        let in_reels: TotalWidth =
            reels.clone().map(|(&(width, _), &made)| width * Quantity(made)).sum();
        jumbos > Count(0)
            && reels.clone().all(|((_, band), &made)| made >= band.min.0)
            && job.widest() * jumbos - in_reels <= before.waste + job.widest() * extra
    };
    fewest
        .into_iter()
        .filter(|(made, _)| is_legal(made))
        .map(|(_, runs)| runs)
        .min()
        .expect("the job's own plan is legal")
}
