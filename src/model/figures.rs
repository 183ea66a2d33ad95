//! The measures of a plan that a result reports.

use super::{Count, Machine, Plan, TotalWidth, Width};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figures {
    pub patterns: usize,
    pub single_runs: usize,
    pub knife_changes: usize,
    pub jumbos: Count,
    pub waste: TotalWidth,
}

impl Figures {
    /// Patterns and single runs count after merging; knife changes are of the plan as written.
    pub fn of(plan: &Plan, jumbo_width: Width, machine: &Machine) -> Self {
        let merged = plan.merged();
        Self {
            patterns: merged.runs.len(),
            single_runs: merged.runs.iter().filter(|run| run.count == Count(1)).count(),
            knife_changes: plan.knife_changes(machine),
            jumbos: plan.jumbos(),
            waste: plan.runs.iter().map(|run| run.trim(jumbo_width) * run.count).sum(),
        }
    }

    /// Waste as a share of all the paper, in thousandths of a percent, rounded half up.
    pub fn waste_millipercent(&self, jumbo_width: Width) -> u32 {
        let paper = (jumbo_width * self.jumbos).millionths().max(1);
        ((200_000 * self.waste.millionths() + paper) / (2 * paper)) as u32
    }
}

impl Plan {
    pub fn knife_changes(&self, machine: &Machine) -> usize {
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
