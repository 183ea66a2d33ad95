//! What a plan makes: of each group and width, and of each locked pattern.

use std::collections::BTreeMap;

use super::findings::Findings;
use super::recount::{self, Recount};
use crate::model::{Job, Width};

pub fn check(job: &Job, input: &Recount, output: &Recount, findings: &mut Findings) {
    let mut ordered: BTreeMap<_, Option<(u64, u64)>> =
        input.made.keys().chain(output.made.keys()).map(|&key| (key, None)).collect();
    for order in &job.orders {
        let key = (order.group.0, order.width.millionths());
        let (min, max) = ordered.entry(key).or_default().get_or_insert_default();
        (*min, *max) = (*min + order.band.min.0, *max + order.band.max.0);
    }
    for (key @ (group, width), band) in ordered {
        let [was, is] = [input, output].map(|plan| plan.made.get(&key).copied().unwrap_or(0));
        let (least, most) = match band {
            None => (was, was),
            Some(band) if input.groups[group].patterns == 0 => band,
            Some((min, max)) => (min.min(was), max.max(was)),
        };
        if !(least..=most).contains(&is) {
            let id = job.groups[group].id.as_ref().map(|id| format!(" in group {}", id.0));
            let reels = format!("{}{}", Width::from_millionths(width), id.unwrap_or_default());
            let otherwise =
                format!("make {is} reels of {reels}, but {least} to {most} are allowed");
            findings.require(false, "patterns", otherwise);
        }
    }

    let mut locked = BTreeMap::<_, u64>::new();
    for run in &job.locked.runs {
        *locked.entry(recount::pattern(run)).or_default() += run.count.0;
    }
    for (pattern, least) in locked {
        let cut = output.patterns.get(&pattern).copied().unwrap_or(0);
        let message = format_args!("cut a locked pattern {cut} times, not at least {least}");
        findings.require(cut >= least, "patterns", message);
    }
}
