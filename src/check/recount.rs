//! A plan counted from scratch, in millionths of a unit.

use rustc_hash::FxHashMap;

use crate::model::{Job, Plan, Width};

#[derive(Default)]
pub struct Recount {
    /// The jumbos cut to each pattern.
    pub patterns: FxHashMap<Vec<i64>, u64>,
    /// The reels made of each width.
    pub made: FxHashMap<i64, u64>,
    /// For each run, its knife changes.
    pub changes: Vec<usize>,
    /// For each run, its number of different widths.
    pub distinct: Vec<usize>,
    pub jumbos: u64,
    pub waste: i128,
}

impl Recount {
    pub fn of(plan: &Plan, job: &Job) -> Self {
        let mut recount = Self::default();
        recount.patterns.reserve(plan.runs.len());
        let mut standing = sorted(&job.machine.knife_positions);
        let mut wanted = Vec::new();
        for run in &plan.runs {
            let (count, pattern) = (run.count.0, sorted(&run.reels));
            let mut distinct = 0;
            for equal in pattern.chunk_by(|a, b| a == b) {
                *recount.made.entry(equal[0]).or_default() += count * equal.len() as u64;
                distinct += 1;
            }
            recount.distinct.push(distinct);
            recount.jumbos += count;
            recount.waste += i128::from(count) * i128::from(trim(&run.reels, job));
            *recount.patterns.entry(pattern).or_default() += count;

            wanted.clear();
            wanted.extend(far_edges(&run.reels, job));
            recount.changes.push(lacking(&wanted, &standing));
            std::mem::swap(&mut wanted, &mut standing);
        }
        recount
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

pub fn sorted(widths: &[Width]) -> Vec<i64> {
    let mut widths: Vec<i64> = widths.iter().map(|width| width.millionths()).collect();
    widths.sort_unstable();
    widths
}

pub fn trim(reels: &[Width], job: &Job) -> i64 {
    job.widest().millionths() - reels.iter().map(|reel| reel.millionths()).sum::<i64>()
}

pub fn far_edges<'a>(reels: &'a [Width], job: &Job) -> impl Iterator<Item = i64> + use<'a> {
    let (edge_trim, kerf) = (job.machine.edge_trim.millionths(), job.machine.kerf.millionths());
    let mut reels_so_far = 0;
    reels.iter().zip(0..).map(move |(reel, kerfs)| {
        reels_so_far += reel.millionths();
        edge_trim + reels_so_far + kerfs * kerf
    })
}
