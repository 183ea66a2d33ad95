//! Values from outside a job, which complete it or take the place of its own.

use std::time::Duration;

use super::Labels;
use crate::model::{Count, Job, Objective, Stage, Width};

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub unit: Option<String>,
    pub jumbo_width: Option<Width>,
    pub max_reels: Option<usize>,
    pub max_distinct_widths: Option<usize>,
    pub min_used_width: Option<Width>,
    pub min_run: Option<Count>,
    pub run_multiple: Option<Count>,
    pub edge_trim: Option<Width>,
    pub kerf: Option<Width>,
    pub knife_positions: Option<Vec<Width>>,
    pub time_limit: Option<Duration>,
    pub work_limit: Option<u64>,
    pub seed: Option<u64>,
    pub objective: Option<Objective>,
    pub extra_jumbos: Option<Count>,
    pub stages: Option<Vec<Stage>>,
}

impl Overrides {
    pub(crate) fn apply(&self, labels: &mut Labels, job: &mut Job) {
        fn set<T: Clone>(place: &mut T, value: &Option<T>) {
            if let Some(value) = value {
                place.clone_from(value);
            }
        }
        let Job { jumbos, machine, options, .. } = job;
        labels.unit = self.unit.clone().or(labels.unit.take());
        set(&mut jumbos[0].width, &self.jumbo_width);
        machine.max_reels = self.max_reels.or(machine.max_reels);
        machine.max_distinct_widths = self.max_distinct_widths.or(machine.max_distinct_widths);
        machine.min_used_width = self.min_used_width.or(machine.min_used_width);
        machine.min_run = self.min_run.or(machine.min_run);
        machine.run_multiple = self.run_multiple.or(machine.run_multiple);
        set(&mut machine.edge_trim, &self.edge_trim);
        set(&mut machine.kerf, &self.kerf);
        set(&mut machine.knife_positions, &self.knife_positions);
        set(&mut options.time_limit, &self.time_limit);
        options.work_limit = self.work_limit.or(options.work_limit);
        set(&mut options.seed, &self.seed);
        set(&mut options.objective, &self.objective);
        options.extra_jumbos = self.extra_jumbos.or(options.extra_jumbos);
        set(&mut options.stages, &self.stages);
    }
}
