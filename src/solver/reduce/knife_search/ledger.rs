//! The counts of a plan under steering, and whether edits would keep it legal.

use rustc_hash::FxHashMap;

use super::edits::Edits;
use crate::model::{Objective, Plan, TotalWidth, limits};
use crate::solver::problem::{Lots, Pattern, Problem, Row, Tally, WidthId};
use crate::solver::sequence::{Line, Slot};

/// What a width off its target, and any use of the extra jumbos, weigh in knife changes: enough that
/// neither comes about for nothing.
const OFF_TARGET: f64 = 0.25;
const EXTRA: f64 = 0.5;
/// The weight of each count's fourth root. It leans towards long runs and short ones, and so
/// towards edits after which a short run can end.
const SPREAD: f64 = 0.5;
const WORTH_ANY_KNIVES: f64 = -1e6;

pub struct Ledger<'a> {
    pub problem: &'a Problem,
    pub has_bands: bool,
    pub jumbos_can_change: bool,
    /// Whether patterns and single runs come before knife changes, whatever the objective.
    held: bool,
    /// By slot. Those in `free`, and any beyond the end, are not in the plan.
    rows: Vec<Row>,
    free: Vec<Slot>,
    slots: FxHashMap<Pattern, Slot>,
    made: Vec<Lots>,
    totals: Totals,
    /// What the edits last weighed would lead to.
    pending: Totals,
    pending_made: Vec<(WidthId, Lots)>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    patterns: isize,
    single_runs: isize,
    reels_listed: isize,
    jumbos: Lots,
    waste: TotalWidth,
    deviation: Lots,
}

impl<'a> Ledger<'a> {
    pub fn new(problem: &'a Problem, plan: &Plan, held: bool) -> Self {
        let rules = &problem.rules;
        let rows: Vec<Row> = plan.runs.iter().map(|run| rules.row(run)).collect();
        let made = rules.production(&rows);
        let Tally { patterns, single_runs, jumbos, waste, deviation } = problem.tally(&rows);
        let (patterns, single_runs) = (patterns as isize, single_runs as isize);
        let reels_listed = rows.iter().map(|row| row.pattern.len() as isize).sum();
        let totals = Totals { patterns, single_runs, reels_listed, jumbos, waste, deviation };
        let slots =
            rows.iter().enumerate().map(|(run, row)| (row.pattern.clone(), Slot::of_run(run)));
        Self {
            problem,
            has_bands: problem.has_bands(),
            jumbos_can_change: problem.jumbos_can_change(),
            held,
            slots: slots.collect(),
            rows,
            free: Vec::new(),
            made,
            totals,
            pending: totals,
            pending_made: Vec::new(),
        }
    }

    pub fn row(&self, slot: Slot) -> &Row {
        &self.rows[slot.run()]
    }

    /// In cutting order.
    pub fn rows(&self, line: &Line) -> impl Iterator<Item = &Row> {
        line.places().map(|place| self.row(line.slot(place)))
    }

    pub fn tally(&self) -> Tally {
        let Totals { patterns, single_runs, jumbos, waste, deviation, .. } = self.totals;
        let (patterns, single_runs) = (patterns as usize, single_runs as usize);
        Tally { patterns, single_runs, jumbos, waste, deviation }
    }

    /// Completes the edits. If they are allowed, gives what they cost apart from knife changes.
    pub fn weigh(&mut self, edits: &mut Edits) -> Option<f64> {
        let (problem, rules, now) = (self.problem, &self.problem.rules, self.totals);
        let mut then = now;
        let unused = (self.rows.len()..).map(Slot::of_run);
        let mut free = self.free.iter().rev().copied().chain(unused);
        let mut spread = 0.0;
        for edit in &mut edits.list {
            let stored = self.slots.get(&edit.pattern).copied();
            edit.before = stored.map_or(0, |slot| self.rows[slot.run()].count);
            edit.slot = stored.or_else(|| free.next());
            let after = edit.after();
            if after != 0 && !rules.allows_count(after) || after < problem.floor(&edit.pattern) {
                return None;
            }
            let listed = isize::from(after > 0) - isize::from(edit.before > 0);
            then.patterns += listed;
            then.reels_listed += listed * edit.pattern.len() as isize;
            then.single_runs +=
                isize::from(rules.is_single(after)) - isize::from(rules.is_single(edit.before));
            spread += (after as f32).sqrt().sqrt() - (edit.before as f32).sqrt().sqrt();
        }
        let measures =
            |totals: Totals| problem.objective.rank(totals.patterns, totals.single_runs, 0);
        if self.held && measures(then) > measures(now)
            || !(1..=limits::PATTERNS as isize).contains(&then.patterns)
            || then.reels_listed > limits::REELS_LISTED as isize
        {
            return None;
        }
        self.pending = then;
        self.pending_made.clear();
        let restocking = if edits.restock { self.weigh_restocking(edits)? } else { 0.0 };
        let gain = self.held && measures(then) < measures(now);
        Some(if gain { WORTH_ANY_KNIVES } else { restocking + SPREAD * f64::from(spread) })
    }

    fn weigh_restocking(&mut self, edits: &Edits) -> Option<f64> {
        let (problem, rules, then) = (self.problem, &self.problem.rules, &mut self.pending);
        for edit in &edits.list {
            let waste = |count| rules.trim(&edit.pattern) * rules.jumbos(count);
            then.jumbos += edit.more;
            then.waste = then.waste + waste(edit.after()) - waste(edit.before);
            self.pending_made.extend(edit.pattern.iter().map(|&reel| (reel, edit.more)));
        }
        self.pending_made.sort_unstable();
        let mut cost = 0.0;
        for changes in self.pending_made.chunk_by(|a, b| a.0 == b.0) {
            let width = changes[0].0.index();
            let (demand, before) = (problem.demands[width], self.made[width]);
            let after = before + changes.iter().map(|change| change.1).sum::<Lots>();
            (demand.min..=demand.max).contains(&after).then_some(())?;
            then.deviation += (after - demand.target).abs() - (before - demand.target).abs();
            cost += OFF_TARGET
                * (f64::from(after != demand.target) - f64::from(before != demand.target));
        }
        let draws_extra = |totals: &Totals| {
            rules.jumbos(totals.jumbos) > problem.before.jumbos
                || totals.waste > problem.before.waste
        };
        // Extra jumbos may buy only the objective, and a tie-break does not look for that.
        let more = then.jumbos > self.totals.jumbos || then.waste > self.totals.waste;
        let allowed = then.jumbos <= problem.max_jumbos
            && then.waste <= problem.max_waste
            && (problem.objective == Objective::KnifeChanges || !(more && draws_extra(then)));
        allowed.then(|| {
            cost + EXTRA * (f64::from(draws_extra(then)) - f64::from(draws_extra(&self.totals)))
        })
    }

    /// Makes the edits that were weighed last.
    pub fn apply(&mut self, edits: &Edits) {
        self.totals = self.pending;
        self.pending_made.iter().for_each(|&(width, more)| self.made[width.index()] += more);
        let new = edits.list.iter().filter(|edit| edit.before == 0).count();
        self.free.truncate(self.free.len().saturating_sub(new));
        for (edit, slot) in edits.list.iter().filter_map(|edit| Some((edit, edit.slot?))) {
            let row = Row { pattern: edit.pattern.clone(), count: edit.after() };
            if edit.before == 0 {
                self.slots.insert(edit.pattern.clone(), slot);
            } else if row.count == 0 {
                self.slots.remove(&edit.pattern);
                self.free.push(slot);
            }
            match self.rows.get_mut(slot.run()) {
                Some(stored) => *stored = row,
                None => self.rows.push(row),
            }
        }
    }
}
