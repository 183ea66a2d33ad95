//! A plan counted from scratch, in millionths of a unit.

use rustc_hash::FxHashMap;

use crate::model::{Cost, Count, Decimal, Figures, Job, Jumbo, Run, TotalWidth, Width};

/// A group, a jumbo, and the reels in rising order.
pub type Pattern = (usize, usize, Vec<i64>);

#[derive(Default)]
pub struct Recount {
    /// The jumbos cut to each pattern.
    pub patterns: FxHashMap<Pattern, u64>,
    /// The reels made of each group and width.
    pub made: FxHashMap<(usize, i64), u64>,
    /// For each run, its knife changes.
    pub changes: Vec<usize>,
    /// How many are cut of each jumbo.
    pub drawn: Vec<u64>,
    pub groups: Vec<Figures>,
    pub all: Figures,
}

impl Recount {
    pub fn of<'a>(runs: impl IntoIterator<Item = &'a Run>, job: &Job) -> Self {
        let (mut recount, prices) = (Self::default(), Prices::of(job));
        recount.drawn = vec![0; job.jumbos.len()];
        recount.groups = vec![Figures::default(); job.groups.len()];
        let mut standing = sorted(&job.machine.knife_positions);
        let mut wanted = Vec::new();
        for run in runs {
            let (count, pattern) = (run.count.0, pattern(run));
            for equal in pattern.2.chunk_by(|a, b| a == b) {
                *recount.made.entry((pattern.0, equal[0])).or_default() +=
                    count * equal.len() as u64;
            }
            *recount.patterns.entry(pattern).or_default() += count;
            recount.drawn[run.jumbo.0] += count;

            wanted.clear();
            wanted.extend(far_edges(&run.reels, job));
            let changes = lacking(&wanted, &standing);
            recount.changes.push(changes);
            std::mem::swap(&mut wanted, &mut standing);

            let jumbo = &job.jumbos[run.jumbo.0];
            let times = |each: i64| i128::from(count) * i128::from(each);
            let paper_cost = i128::from(count) * prices.jumbo(jumbo);
            for figures in [&mut recount.groups[run.group.0], &mut recount.all] {
                figures.knife_changes += changes;
                figures.jumbos += Count(count);
                figures.waste += TotalWidth::from_millionths(times(trim(run, job)));
                figures.paper += TotalWidth::from_millionths(times(jumbo.width.millionths()));
                figures.paper_cost.0 += paper_cost;
                figures.cost.0 += paper_cost + changes as i128 * prices.knife_change;
            }
        }
        for (&(group, ..), &count) in &recount.patterns {
            for figures in [&mut recount.groups[group], &mut recount.all] {
                figures.patterns += 1;
                figures.single_runs += usize::from(count == 1);
                figures.cost += Cost(prices.pattern);
            }
        }
        recount
    }
}

/// A job's costs, each in millionths times `widest`.
pub struct Prices {
    pub widest: i128,
    pub pattern: i128,
    pub knife_change: i128,
    usual_jumbo: i128,
}

impl Prices {
    pub fn of(job: &Job) -> Self {
        let widths = job.jumbos.iter().map(|jumbo| i128::from(jumbo.width.millionths()));
        let (widest, costs) = (widths.max().unwrap_or(1), job.options.costs);
        let [pattern, knife_change] = [costs.pattern, costs.knife_change]
            .map(|cost| cost.map_or(0, Decimal::millionths) * widest);
        Self { widest, pattern, knife_change, usual_jumbo: costs.jumbo.millionths() }
    }

    pub fn jumbo(&self, jumbo: &Jumbo) -> i128 {
        match jumbo.cost {
            Some(cost) => cost.millionths() * self.widest,
            None => self.usual_jumbo * i128::from(jumbo.width.millionths()),
        }
    }
}

/// How many of `wanted` are not in `standing`. Both rise.
fn lacking(wanted: &[i64], standing: &[i64]) -> usize {
    let mut standing = standing.iter().peekable();
    let is_lacking = |knife: &&i64| {
        while standing.next_if(|other| other < knife).is_some() {}
        standing.peek() != Some(knife)
    };
    wanted.iter().filter(is_lacking).count()
}

pub fn pattern(run: &Run) -> Pattern {
    (run.group.0, run.jumbo.0, sorted(&run.reels))
}

fn sorted(widths: &[Width]) -> Vec<i64> {
    let mut widths: Vec<i64> = widths.iter().map(|width| width.millionths()).collect();
    widths.sort_unstable();
    widths
}

pub fn trim(run: &Run, job: &Job) -> i64 {
    let reels: i64 = run.reels.iter().map(|reel| reel.millionths()).sum();
    job.jumbos[run.jumbo.0].width.millionths() - reels
}

pub fn far_edges<'a>(reels: &'a [Width], job: &Job) -> impl Iterator<Item = i64> + use<'a> {
    let (edge_trim, kerf) = (job.machine.edge_trim.millionths(), job.machine.kerf.millionths());
    let mut reels_so_far = 0;
    reels.iter().zip(0..).map(move |(reel, kerfs)| {
        reels_so_far += reel.millionths();
        edge_trim + reels_so_far + kerfs * kerf
    })
}
