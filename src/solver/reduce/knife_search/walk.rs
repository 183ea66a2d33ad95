//! One annealing walk mixes the sequencer's steps with edits of the patterns. Each new pattern is
//! put where it suits the sequence best, so an edit is judged by the knife changes that it saves.

use super::placing::try_edits;
use crate::model::{Machine, Objective, Plan};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::knife_search::*;
use crate::solver::problem::{Problem, Run, Score, Tally};
use crate::solver::reduce::moves::{Edits, Ledger, adjust, interchange};
use crate::solver::sequence::{self, Cooling, Line, Snapshot, Walk};

/// What a move away from the ordered quantities, and any use of the extra jumbos, weigh in knife
/// changes: enough that neither comes about for nothing.
const OFF_TARGET: f64 = 0.25;
const EXTRA: f64 = 0.5;
/// The weight of each count's fourth root. It leans towards long runs and short ones, and so
/// towards edits after which a short run can end.
const SPREAD: f64 = 0.5;
const WORTH_ANY_KNIVES: f64 = -1e6;

/// Takes a legal, sequenced plan and gives one whose score is no worse.
pub fn fewer_knife_changes(
    problem: &Problem,
    plan: Plan,
    machine: &Machine,
    seed: u64,
    budget: &mut Budget,
) -> Plan {
    if plan.runs.len() < 2 && !problem.has_bands() && !problem.paper_can_change() {
        return plan;
    }
    let enough = sequence::enough(&plan).max(LEAST_WORK);
    let walk =
        |plan, is_held, budget: &mut Budget| anneal(problem, plan, machine, is_held, seed, budget);
    if !problem.trades_patterns_for_knives() {
        return budget.with_cap(enough / WORK_OF_A_TIE_BREAK, |budget| walk(plan, true, budget));
    }
    // On a loose plan a free walk scatters into many patterns, so the held one goes first.
    let plan = budget.within(HELD_SHARE, HELD_WORK * enough, |budget| walk(plan, true, budget));
    let plan = budget.within(FREE_SHARE, FREE_WORK * enough, |budget| walk(plan, false, budget));
    sequence::sequence(plan, machine, seed, budget)
}

/// A walk that `is_held` adds no pattern or single run, whatever the knives.
fn anneal(
    problem: &Problem,
    plan: Plan,
    machine: &Machine,
    is_held: bool,
    seed: u64,
    budget: &mut Budget,
) -> Plan {
    let reels: usize = plan.runs.iter().map(|run| run.reels.len()).sum();
    let set_up = 100 * reels as Ticks;
    if budget.left() < 2 * set_up || !budget.spend(set_up) {
        return plan;
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let mut ledger = Ledger::new(problem, &problem.rules.runs_of(&plan), random.fork());
    let mut walk =
        Walk::new(Line::new(&plan, machine), PATTERNS_A_RUN * plan.runs.len(), seed, budget);
    let (mut best, mut edits, mut copying) = (Best::of(&ledger, &walk.line), Edits::default(), 0);
    let cooling =
        Cooling::between(if is_held { HELD_COOLING } else { FREE_COOLING }, reels, budget);
    let adjusting = match () {
        _ if problem.has_bands() || problem.rules.jumbos.len() > 1 => ADJUSTING,
        _ if problem.paper_can_change() => ADJUSTING_PAPER_ALONE,
        _ => 0.0,
    };
    'cooling: loop {
        let temperature = cooling.temperature(budget);
        let heat = (-(temperature * SEQUENCE_TEMPERATURE).recip()).exp() as f32;
        for _ in 0..STEPS_A_TEMPERATURE {
            let places = [(); 2].map(|()| random.usize(walk.line.places()));
            let pair = places.map(|place| &ledger.entries[walk.line.slot(place).run()]);
            let (found, ticks) = match random.f64() {
                luck if luck < SEQUENCE_STEPS => {
                    walk.step(heat);
                    (false, 0)
                }
                luck if luck < SEQUENCE_STEPS + adjusting => {
                    (adjust(&ledger, pair, &mut random, &mut edits), 200)
                }
                _ => interchange(&ledger, pair, random.u32(..), |_, _| true, &mut edits),
            };
            if found
                && let Some(tally) = ledger.weigh(&mut edits)
                && let Some(cost) = cost(problem, &edits, [&ledger.tally, &tally], is_held)
            {
                let allowance = -temperature * random.f64().max(f64::EPSILON).ln() - cost;
                let slack = allowance.floor().clamp(WORTH_ANY_KNIVES, -WORTH_ANY_KNIVES) as i32;
                if try_edits(&edits, places[0], &problem.rules, &mut walk, slack) {
                    ledger.apply(&edits, tally);
                    budget.spend(300);
                }
            }
            // A large plan improves at nearly every step, far too often to copy it each time.
            if copying <= budget.spent() / 8 && best.offer(&ledger, &walk.line) {
                copying += 20 * reels as Ticks;
            }
            if !budget.spend(40 + ticks + walk.take_ticks()) {
                break 'cooling;
            }
        }
    }
    best.offer(&ledger, &walk.line);
    let mut runs = best.runs.iter().map(|run| problem.rules.written(run));
    best.line.plan(machine, |_| runs.next())
}

/// What legal edits cost apart from knife changes, and in their terms. `None` if they are barred.
fn cost(problem: &Problem, edits: &Edits, tallies: [&Tally; 2], is_held: bool) -> Option<f64> {
    let [now, then] = tallies.map(|tally| problem.score(tally, 0));
    let held = |score: Score| (score.first, score.waste, score.tie_breaks);
    // Extra jumbos may buy only the objective, and a tie-break does not look for that.
    let may_draw_extra = problem.trades_patterns_for_knives() || then.first < now.first;
    if is_held && held(then) > held(now) || then.extra > now.extra && !may_draw_extra {
        return None;
    }
    let root = |count: f64| (count as f32).sqrt().sqrt();
    let spread =
        edits.list.iter().map(|edit| root(edit.after().float()) - root(edit.before.float()));
    let by_price = match problem.objective {
        _ if is_held && held(then) < held(now) => WORTH_ANY_KNIVES,
        Objective::Cost => {
            (then.first - now.first) as f64 / problem.knife_change_cost.0.max(1) as f64
        }
        _ => EXTRA * (f64::from(then.extra > 0) - f64::from(now.extra > 0)),
    };
    let off_target = OFF_TARGET * (then.deviation - now.deviation).0.signum() as f64;
    Some(by_price + off_target + SPREAD * f64::from(spread.sum::<f32>()))
}

struct Best {
    line: Snapshot,
    /// In cutting order.
    runs: Vec<Run>,
    score: Score,
}

impl Best {
    fn of(ledger: &Ledger, line: &Line) -> Self {
        let runs = line.places().map(|place| ledger.entries[line.slot(place).run()].run.clone());
        let (runs, problem): (Vec<Run>, _) = (runs.collect(), ledger.problem);
        debug_assert!(problem.allows(&runs) && problem.tally(&runs) == ledger.tally);
        let score = problem.score(&ledger.tally, line.changes() as usize);
        Self { line: Snapshot::of(line), runs, score }
    }

    /// Keeps the plan if it is better, and says whether it was.
    fn offer(&mut self, ledger: &Ledger, line: &Line) -> bool {
        let is_better = ledger.problem.score(&ledger.tally, line.changes() as usize) < self.score;
        if is_better {
            *self = Self::of(ledger, line);
        }
        is_better
    }
}
