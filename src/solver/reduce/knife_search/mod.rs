//! Changes the patterns together with their sequence, for fewer knife changes.
//!
//! One annealing walk mixes the sequencer's steps with *edits*, which move jumbos from some
//! patterns to others. Each new pattern is put where it suits the sequence best, so an edit is
//! judged by the knife changes that it really saves.

mod edits;
mod ledger;
mod placing;
mod swap;

#[cfg(test)]
mod tests;

use edits::Edits;
use ledger::Ledger;

use crate::model::{Budget, Objective, Plan, Ticks};
use crate::solver::problem::{Problem, Row, Score};
use crate::solver::sequence::{self, Cooling, Line, Snapshot, Walk};

/// How a walk treats the number of patterns, and its temperatures in knife changes.
#[derive(Clone, Copy)]
struct Manner {
    held: bool,
    cooling: Cooling,
}

const FREE: Manner = Manner { held: false, cooling: Cooling { hot: 0.32, cold: 0.15 } };
const HELD: Manner = Manner { held: true, cooling: Cooling { hot: 0.25, cold: 0.12 } };
/// An edit is judged by its place in the sequence, so the sequence is kept a little colder.
const SEQUENCE_TEMPERATURE: f64 = 0.85;
const SHARE_OF_SEQUENCE_STEPS: f64 = 0.15;
/// Even the smallest plan takes this much to explore.
const LEAST_WORK: Ticks = 1_600_000;
const STEPS_A_TEMPERATURE: usize = 32;
/// For each run, about how many patterns come and go around it.
const PATTERNS_A_RUN: usize = 8;

/// Takes a legal, sequenced plan and gives one whose score is no worse.
pub fn steer(problem: &Problem, plan: Plan, seed: u64, budget: &mut Budget) -> Plan {
    let reels: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    if plan.runs.len() < 2 && !problem.has_bands() && !problem.jumbos_can_change() {
        return plan;
    }
    let enough = sequence::enough(reels).max(LEAST_WORK);
    if problem.objective != Objective::KnifeChanges {
        return budget.with_cap(enough / 8, |budget| anneal(problem, plan, HELD, seed, budget));
    }
    // On a loose plan a free walk scatters into many patterns, so the held one goes first.
    let plan =
        budget.with_share(0.3, 10 * enough, |budget| anneal(problem, plan, HELD, seed, budget));
    let free = |budget: &mut Budget| anneal(problem, plan, FREE, seed, budget);
    let plan = budget.with_share(0.96, 2_000_000 + 40 * enough, free);
    sequence::sequence(plan, &problem.machine, seed, budget)
}

fn anneal(problem: &Problem, plan: Plan, manner: Manner, seed: u64, budget: &mut Budget) -> Plan {
    let reels: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    let set_up = 60 * reels as Ticks;
    if budget.left() < 2 * set_up || !budget.spend(set_up) {
        return plan;
    }
    let mut ledger = Ledger::new(problem, &plan, manner.held);
    let mut walk = Walk::new(
        Line::new(&plan, &problem.machine),
        PATTERNS_A_RUN * plan.runs.len(),
        seed,
        budget,
    );
    let mut best = Best::of(&ledger, &walk.line);
    let mut edits = Edits::default();
    let cooling = manner.cooling.within(reels, budget);
    let mut copying = 0;
    'cooling: loop {
        let temperature = cooling.temperature(budget);
        let heat = (-(temperature * SEQUENCE_TEMPERATURE).recip()).exp() as f32;
        for _ in 0..STEPS_A_TEMPERATURE {
            if walk.aligner.random.f64() < SHARE_OF_SEQUENCE_STEPS {
                walk.step(heat);
            } else if edits.draw(&ledger, &mut walk)
                && let Some(cost) = ledger.weigh(&mut edits)
            {
                let allowance = -temperature * walk.aligner.random.f64().max(1e-12).ln() - cost;
                if placing::try_edits(&edits, &ledger, &mut walk, allowance.floor() as i32) {
                    ledger.apply(&edits);
                }
            }
            // A large plan improves at nearly every step, far too often to copy it each time.
            if copying <= budget.spent() / 8 && best.offer(&ledger, &walk.line) {
                copying += 20 * reels as Ticks;
            }
            if !budget.spend(walk.take_ticks()) {
                break 'cooling;
            }
        }
    }
    best.offer(&ledger, &walk.line);
    let mut counts = best.rows.iter().map(|row| problem.rules.jumbos(row.count));
    best.line.plan(&problem.machine, |_| counts.next().unwrap_or_default())
}

struct Best {
    line: Snapshot,
    /// In cutting order.
    rows: Vec<Row>,
    score: Score,
}

impl Best {
    fn of(ledger: &Ledger, line: &Line) -> Self {
        let rows: Vec<Row> = ledger.rows(line).cloned().collect();
        let score = ledger.problem.score(&rows, line.changes() as usize);
        Self { line: Snapshot::of(line), rows, score }
    }

    /// Keeps the plan if it is better, and says whether it was.
    fn offer(&mut self, ledger: &Ledger, line: &Line) -> bool {
        let (problem, changes) = (ledger.problem, line.changes() as usize);
        let score = problem.score_of(&ledger.tally(), changes);
        if score >= self.score {
            return false;
        }
        self.score = score;
        self.line.take(line);
        self.rows.clear();
        self.rows.extend(ledger.rows(line).cloned());
        debug_assert!(problem.allows(&self.rows) && score == problem.score(&self.rows, changes));
        true
    }
}
