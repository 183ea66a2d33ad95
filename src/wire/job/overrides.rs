//! Values from outside a job, which complete it or take the place of its own.

use std::time::Duration;

use crate::model::{
    Amount, Band, Code, Count, Decimal, Job, Jumbo, JumboIndex, Objective, Order, Stage, Tolerance,
    Width,
};
use crate::validate::Faults;
use crate::wire::labels::Labels;

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub unit: Option<String>,
    pub jumbo_width: Option<Width>,
    /// Each width, with how many there are. The job's own jumbos of these widths stay.
    pub jumbos: Vec<(Width, Option<Count>)>,
    /// This and the next three only complete a group or an order that lacks them.
    pub jumbo_weight_kg: Option<Decimal>,
    pub reel_length_m: Option<Decimal>,
    pub grammage_gsm: Option<Decimal>,
    pub tolerance_percent: Option<Decimal>,
    pub max_reels: Option<usize>,
    pub max_distinct_widths: Option<usize>,
    pub min_used_width: Option<Width>,
    pub max_trim: Option<Width>,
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
    /// This and the next make the objective `cost`, unless `objective` is given too.
    pub pattern_cost: Option<Decimal>,
    pub knife_cost: Option<Decimal>,
    pub jumbo_cost: Option<Decimal>,
    pub alternatives: Option<usize>,
    pub repair: bool,
}

impl Overrides {
    pub(super) fn apply(&self, labels: &mut Labels, job: &mut Job, faults: &mut Faults) {
        fn set<T: Clone>(place: &mut T, value: &Option<T>) {
            if let Some(value) = value {
                place.clone_from(value);
            }
        }
        labels.unit = self.unit.clone().or(labels.unit.take());
        if let Some(jumbos) = self.jumbos(&job.jumbos) {
            replace_jumbos(job, jumbos, faults);
        }
        self.complete(job);
        let Job { machine, options, .. } = job;
        machine.max_reels = self.max_reels.or(machine.max_reels);
        machine.max_distinct_widths = self.max_distinct_widths.or(machine.max_distinct_widths);
        machine.min_used_width = self.min_used_width.or(machine.min_used_width);
        machine.max_trim = self.max_trim.or(machine.max_trim);
        machine.min_run = self.min_run.or(machine.min_run);
        machine.run_multiple = self.run_multiple.or(machine.run_multiple);
        set(&mut machine.edge_trim, &self.edge_trim);
        set(&mut machine.kerf, &self.kerf);
        set(&mut machine.knife_positions, &self.knife_positions);
        set(&mut options.time_limit, &self.time_limit);
        options.work_limit = self.work_limit.or(options.work_limit);
        set(&mut options.seed, &self.seed);
        let by_price = self.pattern_cost.or(self.knife_cost).map(|_| Objective::Cost);
        set(&mut options.objective, &self.objective.or(by_price));
        // Only under `cost` does 0 differ from no value.
        let matters = |extra: &Count| extra.0 > 0 || options.objective == Objective::Cost;
        options.extra_jumbos = self.extra_jumbos.or(options.extra_jumbos).filter(matters);
        set(&mut options.stages, &self.stages);
        options.costs.pattern = self.pattern_cost.or(options.costs.pattern);
        options.costs.knife_change = self.knife_cost.or(options.costs.knife_change);
        set(&mut options.costs.jumbo, &self.jumbo_cost);
        set(&mut options.alternatives, &self.alternatives);
        options.repair |= self.repair;
    }

    /// The jumbos that take the place of a job's `own`, if any do. A new one is named by its width.
    pub(super) fn jumbos(&self, own: &[Jumbo]) -> Option<Vec<Jumbo>> {
        if self.jumbos.is_empty() {
            return self.jumbo_width.map(|width| vec![Jumbo { width, ..Jumbo::default() }]);
        }
        let each = self.jumbos.iter().flat_map(|&(width, available)| {
            let mut same: Vec<Jumbo> =
                own.iter().filter(|own| own.width == width && own.id.is_some()).cloned().collect();
            if same.is_empty() {
                same.push(Jumbo::new(width.to_string(), width));
            }
            same.into_iter().map(move |it| Jumbo { available: available.or(it.available), ..it })
        });
        Some(each.collect())
    }

    fn complete(&self, job: &mut Job) {
        for group in &mut job.groups {
            let wound = group.diameter_mm.and(group.core_mm).and(group.thickness_um);
            let length = self.reel_length_m.filter(|_| wound.is_none());
            let is_weighed = group.grammage_gsm.and(group.reel_length_m.or(wound)).is_some();
            let weight = self.jumbo_weight_kg.filter(|_| !is_weighed);
            group.reel_length_m = group.reel_length_m.or(length);
            group.grammage_gsm = group.grammage_gsm.or(self.grammage_gsm);
            group.jumbo_weight_kg = group.jumbo_weight_kg.or(weight);
        }
        let Some(tolerance) = self.tolerance_percent.map(Tolerance::percent) else { return };
        for order in job.orders.iter_mut().filter(|order| !order.filler) {
            let quantity = order.band.quantity;
            let amount = match order.asked {
                Some(asked) if asked.tolerance == Tolerance::default() => asked.amount,
                None if order.band == Band::exactly(quantity) => Amount::Reels(quantity),
                _ => continue,
            };
            order.asked = Order::by_amount(order.width, amount, tolerance).asked;
        }
    }
}

/// Each run stays on its jumbo, or on the one of that width, or on the only one.
fn replace_jumbos(job: &mut Job, jumbos: Vec<Jumbo>, faults: &mut Faults) {
    let successor = |old: &Jumbo| {
        let same = jumbos.iter().position(|new| (&new.id, new.width) == (&old.id, old.width));
        let alike = || jumbos.iter().position(|new| new.width == old.width);
        same.or_else(alike).or((jumbos.len() == 1).then_some(0))
    };
    let places: Vec<Option<usize>> = job.jumbos.iter().map(successor).collect();
    for (place, run) in job.plan.runs.iter().enumerate() {
        if places[run.jumbo.0].is_none() {
            let width = job.jumbo(run.jumbo).width;
            let message = format_args!("is {width} wide, which no --jumbo is; add --jumbo {width}");
            faults.add(Code::UnknownValue, format_args!("patterns[{place}].jumbo"), message);
        }
    }
    for run in job.plan.runs.iter_mut().chain(&mut job.locked.runs) {
        run.jumbo = JumboIndex(places[run.jumbo.0].unwrap_or_default());
    }
    job.jumbos = jumbos;
}
