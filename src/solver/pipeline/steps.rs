//! The solver's steps for a whole job: plan, reduce, sequence, and the figures.

use std::mem::take;
use std::time::Duration;

use super::cutting_order::{Ordering, like};
use super::group::{self, Group, Reduction, in_turn, patterns, reduce_in_turn};
use super::more_paper::{self, Alternative};
use super::turns::Turns;
use crate::model::{
    Code, Control, Cost, Count, Failure, Fault, Figures, GroupReport, Job, Machine, Objective,
    Plan, Solution, Stage, StopReason, Turn,
};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::pipeline::*;
use crate::solver::plan;
use crate::solver::problem::{Limits, Problem, Run, within_result_limits};
use crate::solver::reduce::{self, paper};
use crate::solver::sequence::sequence;

/// One valid job, from its start to its solution.
pub struct Solver<'a> {
    job: &'a Job,
    turns: Turns<'a>,
    groups: Vec<Group<'a>>,
    /// One for each group, or none if there was no time even to state their problems.
    reductions: Vec<Reduction>,
    alternatives: Vec<Alternative>,
    /// The plan and its alternatives in cutting order.
    plan: Plan,
    others: Vec<Plan>,
}

impl<'a> Solver<'a> {
    pub fn new(job: &'a Job, control: &Control) -> Self {
        let time_limit = job.options.time_limit.saturating_sub(time_to_finish(job));
        let turns = Turns::new(
            Budget::new(control, time_limit, job.options.work_limit),
            &job.options.stages,
        );
        let (reductions, alternatives, plan, others) = Default::default();
        Self { job, turns, groups: group::split(job), reductions, alternatives, plan, others }
    }

    /// Gives each group a legal plan: its own, or one on the least paper.
    pub fn plan(&mut self) -> Result<(), Failure> {
        let (job, all) = (self.job, self.groups.len() as f64);
        let (unplanned, given): (Vec<_>, Vec<_>) =
            self.groups.iter_mut().partition(|own| own.needs_planning());
        given.into_iter().for_each(|own| own.start = own.job.plan.merged());
        let size = |own: &&mut Group| own.job.orders.len() + own.job.plan.runs.len();
        let (share, mut outcome) =
            (PLANNING * (unplanned.len() as f64 / all).max(PLANNING_FEW_GROUPS), Ok(()));
        self.turns.budget.with_share(share, |budget| {
            in_turn(unplanned, size, budget, |own, budget| {
                if outcome.is_ok() {
                    outcome = own.plan(job, budget);
                }
            });
        });
        outcome?;
        let (control, patterns) =
            (self.turns.budget.control(), self.groups.iter().map(|own| own.start.runs.len()).sum());
        if self.groups.iter().any(|own| own.planned.is_some()) {
            control.tell(Turn {
                method: "plan",
                elapsed: control.elapsed(),
                patterns: [job.plan.runs.len(), patterns],
                lower_bound: None,
            });
        }
        self.plan = self.start();
        control.report_patterns(patterns);
        let message = "the plan has more patterns or reels than a result may list; split the job by its groups";
        match self.groups.iter().any(|own| own.planned.is_some_and(|made| made.1.is_some())) {
            _ if fits_a_result(&self.plan) => Ok(()),
            true => Err(plan::none_in_time()),
            false => {
                Err(Failure::Rejected(vec![Fault::new(Code::LimitExceeded, "orders", message)]))
            }
        }
    }

    /// Runs the paper's four stages and the search.
    pub fn reduce(&mut self) {
        type Method = fn(&Problem, Vec<Run>, &mut Budget) -> Vec<Run>;
        const PAPERS: [(Stage, Method); 4] = [
            (Stage::TwoToOne, paper::two_to_one),
            (Stage::Staircase, paper::staircase),
            (Stage::ThreeToTwo, paper::three_to_two),
            (Stage::Rounds, paper::rounds),
        ];
        let Self { job, turns, groups, reductions, alternatives, .. } = self;
        // Even stating the problem takes a while on the largest jobs, so a spent budget skips it.
        if turns.budget.is_over() && !turns.budget.control().is_interrupted() {
            return;
        }
        let fills_trim = job.orders.iter().any(|order| order.filler);
        *reductions = groups.iter().map(|own| own.state(groups.len() == 1, fills_trim)).collect();
        for (stage, method) in PAPERS {
            // The cap is for a work limit that is far more than the time allows.
            let (share, cap) = match turns.has(Stage::Search) {
                true => {
                    (PAPER_STAGE, job.options.time_limit.mul_f64(PAPER_STAGE).as_nanos() as Ticks)
                }
                false => (turns.even_share(stage), Ticks::MAX),
            };
            turns.take(stage, share, cap, |budget| {
                let mut cut_short = None;
                reduce_in_turn(
                    reductions,
                    budget,
                    |Reduction { problem, runs, lower_bound, .. }, budget| {
                        if runs.len() > *lower_bound && !budget.is_over() {
                            let reduced = method(problem, runs.clone(), budget);
                            if problem.score_of(&reduced) < problem.score_of(runs) {
                                *runs = reduced;
                            }
                        }
                        cut_short = cut_short.or(budget.stop_reason());
                    },
                );
                (patterns(reductions), cut_short)
            });
        }
        let share = match job.options.objective {
            _ if !turns.has(Stage::Sequence) => 1.0,
            Objective::KnifeChanges => SEARCH_FOR_KNIVES,
            _ if reductions[0].problem.trades_patterns_for_knives() => SEARCH_FOR_A_KNIFE_COST,
            _ => SEARCH,
        };
        turns.take(Stage::Search, share, Ticks::MAX, |budget| {
            let share = if job.options.alternatives > 0 { BESIDE_ALTERNATIVES } else { 1.0 };
            let cut_short = budget.with_share(share, |budget| search(job, reductions, budget));
            *alternatives = more_paper::alternatives(job, reductions, budget);
            (patterns(reductions), cut_short)
        });
    }

    /// Puts the runs, and the reels of each, in cutting order.
    pub fn sequence(&mut self) {
        let Self { job, turns, groups, reductions, alternatives, plan, others } = self;
        if reductions.is_empty() {
            return;
        }
        let (seed, searches) = (job.options.seed, turns.has(Stage::Search));
        let written = |place: usize, runs: &[Run]| {
            like(&groups[place].start, runs, &reductions[place].problem.rules)
        };
        let mut parts: Vec<Plan> =
            reductions.iter().enumerate().map(|(place, own)| written(place, &own.runs)).collect();
        *plan = joined(&parts);
        let of_groups = |all: &Alternative| {
            all.iter().enumerate().map(|(at, runs)| written(at, runs)).collect::<Vec<_>>()
        };
        *others = alternatives.iter().map(|all| joined(&of_groups(all))).collect();
        turns.take(Stage::Sequence, 1.0, Ticks::MAX, |budget| {
            budget.with_share(SEQUENCING_ALTERNATIVES, |budget| {
                in_turn(
                    others,
                    |_| 1,
                    budget,
                    |own, budget| *own = sequence(take(own), &job.machine, seed, budget),
                );
            });
            let (mut machine, mut left, mut cut_short) =
                (job.machine.clone(), patterns(reductions), None);
            budget.with_share(if groups.len() > 1 { GROUP_BY_GROUP } else { 1.0 }, |budget| {
                for ((part, reduction), Group { start, .. }) in
                    parts.iter_mut().zip(&*reductions).zip(&*groups)
                {
                    let ordering = Ordering { reduction, start, machine: &machine, seed, searches };
                    budget.with_share(reduction.runs.len() as f64 / left as f64, |budget| {
                        *part = ordering.improve(take(part), budget);
                        cut_short = cut_short.or(budget.stop_reason());
                    });
                    left -= reduction.runs.len();
                    machine = after(&machine, part);
                }
            });
            *plan = joined(&parts);
            if groups.len() > 1 {
                *plan = sequence(take(plan), &job.machine, seed, budget);
            }
            (plan.runs.len(), cut_short)
        });
    }

    /// The plan with its figures. It is never worse than the start.
    pub fn finish(self) -> Solution {
        let (job, start) = (self.job, self.start());
        let figures = |plan: &Plan| Figures::of(plan, job);
        let is_better = self.plan != start
            && fits_a_result(&self.plan)
            && is_no_worse(job, &figures(&self.plan), &figures(&start));
        let is_as_written = self.groups.iter().all(|own| !own.job.plan.runs.is_empty());
        let input = self
            .groups
            .iter()
            .map(|own| if own.job.plan.runs.is_empty() { &own.start } else { &own.job.plan });
        let before = if is_as_written {
            Figures::by_group(&job.plan, job)
        } else {
            Figures::by_group(&joined(input), job)
        };
        let mut plan = if is_better { self.plan } else { start };
        // Gathering the groups may have added knife changes, which even a spent budget should undo.
        if !is_better
            && plan.knife_changes(&job.machine) > before.iter().map(|own| own.knife_changes).sum()
        {
            let grace = &mut Budget::new(
                &Control::new(),
                Duration::from_secs(1),
                Some(STEPS_AFTER_GATHERING),
            );
            plan = sequence(plan, &job.machine, job.options.seed, grace);
        }
        let reports = before.into_iter().zip(Figures::by_group(&plan, job));
        let mut groups: Vec<_> =
            reports.map(|(before, after)| GroupReport { before, after, lower_bound: 0 }).collect();
        for (place, own) in self.groups.iter().enumerate() {
            let bound = self.reductions.get(place).map_or(1, |own| own.lower_bound);
            groups[own.index.0].lower_bound =
                if self.groups.len() > 1 && own.may_cut_nothing() { 0 } else { bound };
        }
        let (after, lower_bound) = (
            Figures::of_all(groups.iter().map(|own| own.after)),
            groups.iter().map(|own| own.lower_bound).sum::<usize>().max(1),
        );
        let planned = || self.groups.iter().filter_map(|own| own.planned);
        let paper_bound =
            job.plan.runs.is_empty().then(|| planned().map(|own| own.0).sum::<Cost>());
        let a_jumbo = job.jumbo_cost(job.widest_jumbo());
        let is_proven =
            job.options.objective == Objective::Patterns && after.patterns == lower_bound;
        let cut_short = self.turns.stop_reason().or(planned().find_map(|own| own.1));
        let message = "broke a machine rule or the stock of a jumbo, so what it makes was planned again; \
                       compare the new plan with the old before it is cut";
        Solution {
            before: Figures::of_all(groups.iter().map(|own| own.before)),
            jumbo_lower_bound: paper_bound
                .filter(|_| !job.names_jumbos())
                .map(|own| Count((own.0 / a_jumbo.0) as u64)),
            paper_cost_lower_bound: paper_bound.filter(|_| job.names_jumbos()),
            alternatives: worth_offering(job, &after, self.others),
            stop_reason: if is_proven {
                StopReason::ProvenOptimal
            } else {
                cut_short.unwrap_or(StopReason::Converged)
            },
            stages: self.turns.into_reports(),
            orders: Vec::new(),
            warnings: job
                .needs_repair()
                .then(|| Fault::new(Code::Repaired, "patterns", message))
                .into_iter()
                .collect(),
            plan,
            after,
            lower_bound,
            groups,
        }
    }

    fn start(&self) -> Plan {
        joined(self.groups.iter().map(|own| &own.start))
    }
}

/// Searches each group within its own paper, and then shares out what the job has beyond that.
/// Gives the limit that cut any group short.
fn search(job: &Job, all: &mut [Reduction], budget: &mut Budget) -> Option<StopReason> {
    let (extra, mut cut_short) = (job.options.extra_jumbos, None);
    let shares_paper =
        all.len() > 1 && (extra.is_some() || job.options.objective != Objective::Cost);
    let share = match extra {
        _ if !shares_paper => 1.0,
        Some(Count(1..)) => BEFORE_EXTRA_JUMBOS,
        _ => BEFORE_SAVINGS,
    };
    budget.with_share(share, |budget| {
        reduce_in_turn(all, budget, |own, budget| {
            let found = reduce::search(
                &own.problem,
                take(&mut own.runs),
                own.lower_bound,
                job.options.seed,
                budget,
            );
            if !found.ended_by_itself {
                cut_short = cut_short.or(Some(budget.kind_of_limit()));
            }
            (own.runs, own.lower_bound) = (found.runs, found.lower_bound);
            own.least_paper = own.problem.rules.cost(found.least_paper);
        });
    });
    if all.len() > 1 {
        budget.with_share(BOUNDS_OF_GROUPS, |budget| more_paper::loosen_bounds(job, all, budget));
    }
    if shares_paper {
        more_paper::share_out(job, all, budget);
    }
    cut_short
}

/// The time limit covers checking and writing the result too.
fn time_to_finish(job: &Job) -> Duration {
    let reels: usize = job.plan.runs.iter().map(|run| run.reels.len()).sum();
    // Each order lists the runs that make it.
    let reels = if job.orders.is_empty() { reels } else { 2 * reels };
    let items =
        (reels + 8 * (job.orders.len() + job.groups.len())) * (1 + job.options.alternatives);
    FINISHING_A_REEL * items as u32 + job.options.time_limit.mul_f64(FINISHING.0).min(FINISHING.1)
}

fn joined<'p>(parts: impl IntoIterator<Item = &'p Plan>) -> Plan {
    Plan { runs: parts.into_iter().flat_map(|part| part.runs.iter().cloned()).collect() }
}

/// The machine with its knives where `plan` leaves them.
fn after(machine: &Machine, plan: &Plan) -> Machine {
    let knives = plan.runs.last().map(|last| machine.knives(&last.reels).collect());
    Machine { knife_positions: knives.unwrap_or_default(), ..machine.clone() }
}

fn fits_a_result(plan: &Plan) -> bool {
    within_result_limits(plan.runs.len(), plan.runs.iter().map(|run| run.reels.len()).sum())
}

/// By the objective and its tie-breaks, where more paper must buy a gain in the objective itself.
fn is_no_worse(job: &Job, after: &Figures, before: &Figures) -> bool {
    let objective = job.options.objective;
    let [now, then] = [after, before].map(|own| {
        let ranked = objective.rank(own.patterns, own.single_runs, own.knife_changes);
        (if objective == Objective::Cost { own.cost.0 } else { ranked[0] as i128 }, ranked)
    });
    let fills_trim = job.orders.iter().any(|order| order.filler) && after.waste < before.waste;
    now.0 < then.0
        || now.0 == then.0
            && Limits::of(before).covers(Limits::of(after))
            && (now <= then || fills_trim)
}

/// Those that have fewer patterns than every plan on as little paper, in order of rising paper.
fn worth_offering(job: &Job, main: &Figures, others: Vec<Plan>) -> Vec<Plan> {
    let measured = others
        .into_iter()
        .filter(fits_a_result)
        .map(|plan| (Figures::of(&plan, job).paper_cost, plan));
    let mut others: Vec<(Cost, Plan)> =
        measured.filter(|(paper, _)| *paper > main.paper_cost).collect();
    others.sort_by_key(|(paper, plan)| (*paper, plan.runs.len()));
    let mut fewest = main.patterns;
    let gains = |plan: &Plan| {
        let is_fewer = plan.runs.len() < fewest;
        fewest = fewest.min(plan.runs.len());
        is_fewer
    };
    others.into_iter().map(|other| other.1).filter(gains).collect()
}
