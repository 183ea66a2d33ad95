//! The measures of a plan that a result reports.

use super::{Cost, Count, Job, JumboIndex, Machine, Plan, TotalWidth, Width};

/// The measures of a plan. Patterns and single runs count after equal patterns are merged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Figures {
    /// Distinct patterns.
    pub patterns: usize,
    /// Patterns that are cut only once.
    pub single_runs: usize,
    /// Knives moved, over the runs as written.
    pub knife_changes: usize,
    /// Of every width.
    pub jumbos: Count,
    /// The paper less the reels.
    pub waste: TotalWidth,
    /// The widths of all the jumbos.
    pub paper: TotalWidth,
    /// The costs of all the jumbos.
    pub paper_cost: Cost,
    /// The paper cost, with the costs of the patterns and knife changes.
    pub cost: Cost,
}

impl Figures {
    pub(crate) fn of(plan: &Plan, job: &Job) -> Self {
        Self::of_all(Self::by_group(plan, job))
    }

    pub(crate) fn of_all(groups: impl IntoIterator<Item = Self>) -> Self {
        groups.into_iter().fold(Self::default(), |all, group| Self {
            patterns: all.patterns + group.patterns,
            single_runs: all.single_runs + group.single_runs,
            knife_changes: all.knife_changes + group.knife_changes,
            jumbos: all.jumbos + group.jumbos,
            waste: all.waste + group.waste,
            paper: all.paper + group.paper,
            paper_cost: all.paper_cost + group.paper_cost,
            cost: all.cost + group.cost,
        })
    }

    /// One for each group of the job. A group's knife changes are those of its runs in the line.
    pub(crate) fn by_group(plan: &Plan, job: &Job) -> Vec<Self> {
        let mut groups = vec![Self::default(); job.groups.len()];
        let costs: Vec<Cost> =
            (0..job.jumbos.len()).map(|place| job.jumbo_cost(JumboIndex(place))).collect();
        for (run, moved) in plan.runs.iter().zip(plan.moved_knives(&job.machine)) {
            groups[run.group.0].knife_changes += moved.iter().filter(|&&moved| moved).count();
        }
        for run in plan.merged().runs {
            let group = &mut groups[run.group.0];
            group.patterns += 1;
            group.single_runs += usize::from(run.count == Count(1));
            group.jumbos += run.count;
            group.waste += job.trim(&run) * run.count;
            group.paper += job.jumbo(run.jumbo).width * run.count;
            group.paper_cost += costs[run.jumbo.0] * run.count;
        }
        let (a_pattern, a_change) = (job.pattern_cost(), job.knife_change_cost());
        for group in &mut groups {
            group.cost = group.paper_cost
                + a_pattern * Count(group.patterns as u64)
                + a_change * Count(group.knife_changes as u64);
        }
        groups
    }

    /// Waste as a share of all the paper, rounded half up to three decimals.
    pub fn waste_percent(&self) -> f64 {
        let paper = self.paper.millionths().max(1);
        (200_000 * self.waste.millionths() + paper).div_euclid(2 * paper) as f64 / 1000.0
    }
}

impl Plan {
    pub(crate) fn knife_changes(&self, machine: &Machine) -> usize {
        self.moved_knives(machine).flatten().filter(|&moved| moved).count()
    }

    /// For each run in order, and each of its knives, whether the run before lacks that position.
    pub fn moved_knives<'a>(
        &'a self,
        machine: &'a Machine,
    ) -> impl Iterator<Item = Vec<bool>> + 'a {
        let mut standing = machine.knife_positions.clone();
        standing.sort_unstable();
        self.runs.iter().map(move |run| {
            let wanted: Vec<Width> = machine.knives(&run.reels).collect();
            let mut old = standing.iter().peekable();
            let is_new = |knife| {
                while old.next_if(|&old| old < knife).is_some() {}
                old.peek() != Some(&knife)
            };
            let moved = wanted.iter().map(is_new).collect();
            standing = wanted;
            moved
        })
    }
}
