//! From the solver's unordered rows back to a plan.

use rustc_hash::FxHashMap;

use crate::model::{Plan, Run};
use crate::solver::problem::{Row, Rules};

/// Patterns that `model` has keep its order of runs and of reels. New ones follow, widest first.
pub fn like(model: &Plan, rows: &[Row], rules: &Rules) -> Plan {
    let mut counts: FxHashMap<_, _> = rows.iter().map(|row| (&row.pattern, row.count)).collect();
    let kept = model.runs.iter().filter_map(|run| {
        let count = counts.remove(&rules.row(run).pattern)?;
        Some(Run { count: rules.jumbos(count), ..run.clone() })
    });
    let mut runs: Vec<Run> = kept.collect();
    runs.extend(
        rows.iter().filter(|row| counts.contains_key(&row.pattern)).map(|row| rules.run(row)),
    );
    Plan { runs }
}
