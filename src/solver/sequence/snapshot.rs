//! A copy of a line, quick to take again and again.

use super::line::{Line, Position, Slot, reels};
use crate::model::{Machine, Plan, Run, Width};

#[derive(Default)]
pub struct Snapshot {
    /// Each run's slot and number of knives.
    runs: Vec<(Slot, usize)>,
    knives: Vec<Position>,
    changes: i32,
}

impl Snapshot {
    pub fn of(line: &Line) -> Self {
        let mut snapshot = Self::default();
        snapshot.take(line);
        snapshot
    }

    /// Takes `line` if it has fewer knife changes, and says whether it had.
    pub fn take_if_better(&mut self, line: &Line) -> bool {
        let better = line.changes() < self.changes;
        if better {
            self.take(line);
        }
        better
    }

    pub fn take(&mut self, line: &Line) {
        self.runs.clear();
        self.knives.clear();
        for place in line.places() {
            self.runs.push((line.slot(place), line.knives(place).len()));
            self.knives.extend_from_slice(line.knives(place));
        }
        self.changes = line.changes();
    }

    /// `run` gives each run in cutting order, with its reels in any order.
    pub fn plan(&self, machine: &Machine, mut run: impl FnMut(Slot) -> Option<Run>) -> Plan {
        let mut start = 0;
        let runs = self.runs.iter().filter_map(|&(slot, length)| {
            start += length;
            let sizes = reels(&self.knives[start - length..start]);
            let reels = sizes.map(|size| Width::from_millionths(size) - machine.kerf).collect();
            Some(Run { reels, ..run(slot)? })
        });
        let plan = Plan { runs: runs.collect() };
        debug_assert_eq!(
            plan.moved_knives(machine).flatten().filter(|&moved| moved).count(),
            self.changes as usize
        );
        plan
    }
}
