//! That a result is no worse than the input, and that each alternative is worth a look.

use super::figures::Before;
use super::findings::Findings;
use super::recount::{Prices, Recount};
use super::runs;
use crate::model::{Code, Figures, Job, Objective, Run, Solution};

pub fn check(
    job: &Job,
    solution: &Solution,
    input: &Recount,
    before: Before,
    after: &Figures,
    findings: &mut Findings,
) {
    let is_repaired = job.options.repair && runs::breaks_a_rule(job, input);
    let says_so = solution.warnings.iter().any(|warning| warning.code == Code::Repaired);
    let otherwise = "must hold `repaired` when the input plan breaks a rule, and only then";
    findings.require(says_so == is_repaired, "warnings", otherwise);
    if !is_repaired {
        no_worse(job, input, before, after, findings);
    }
}

fn no_worse(job: &Job, input: &Recount, before: Before, after: &Figures, findings: &mut Findings) {
    let (Before { figures: mut before, rounding }, prices) = (before, Prices::of(job));
    let forced = changes_to_gather_groups(job, input);
    before.knife_changes = before.knife_changes.saturating_add(forced);
    before.cost.0 = before.cost.0.saturating_add(forced as i128 * prices.knife_change + rounding);

    let objective = job.options.objective;
    let [was, is] = [&before, after].map(|plan| {
        let [patterns, singles, changes] =
            [plan.patterns, plan.single_runs, plan.knife_changes].map(|count| count as i128);
        match objective {
            Objective::Patterns => [patterns, singles, changes],
            Objective::SingleRuns => [singles, patterns, changes],
            Objective::KnifeChanges => [changes, patterns, singles],
            Objective::Cost => [plan.cost.0, 0, 0],
        }
    });
    // Less waste may cost a job with fillers its tie-breaks.
    let judged = if job.orders.iter().any(|order| order.filler) { 1 } else { 3 };
    let otherwise = "is worse than the input under the job's objective";
    findings.require(is[..judged] <= was[..judged], "after", otherwise);

    let extra = match job.options.extra_jumbos {
        _ if is[0] >= was[0] => 0,
        None if objective == Objective::Cost => return,
        extra => i128::from(extra.map_or(0, |jumbos| jumbos.0)),
    };
    let widest = job.jumbos.iter().find(|it| i128::from(it.width.millionths()) == prices.widest);
    let extra_cost = extra * widest.map_or(0, |jumbo| prices.jumbo(jumbo)) + rounding;
    let otherwise = "rose by more than extra_jumbos allows, or for no gain in the objective";
    let path = if job.jumbos[0].id.is_some() { "after.paper_cost" } else { "after.jumbos" };
    findings.require(after.paper_cost.0 - extra_cost <= before.paper_cost.0, path, otherwise);
    let holds = after.waste.millionths() - extra * prices.widest <= before.waste.millionths();
    findings.require(holds, "after.waste", otherwise);
}

/// A plan that jumps between groups may save knife changes in a way that no result can.
fn changes_to_gather_groups(job: &Job, input: &Recount) -> usize {
    if job.plan.runs.is_sorted_by_key(|run| run.group.0) {
        return 0;
    }
    let mut gathered: Vec<&Run> = job.plan.runs.iter().collect();
    gathered.sort_by_key(|run| run.group.0);
    Recount::of(gathered, job).all.knife_changes.saturating_sub(input.all.knife_changes)
}

pub fn alternatives(job: &Job, main: &Figures, others: &[Figures], findings: &mut Findings) {
    let mut require = |holds, otherwise| findings.require(holds, "alternatives", otherwise);
    require(others.len() <= job.options.alternatives, "are more than were asked for");
    require(others.is_sorted_by_key(|plan| plan.paper_cost.0), "do not rise in paper cost");
    let mut points: Vec<_> =
        others.iter().chain([main]).map(|plan| (plan.paper_cost.0, plan.patterns)).collect();
    points.sort_unstable();
    let each_trades = points.is_sorted_by(|a, b| a.0 < b.0 && a.1 > b.1);
    require(each_trades, "have a plan that is as good as another in both paper cost and patterns");
}
