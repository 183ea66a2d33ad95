//! Our simplex against `microlp`, on random programmes.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{Outcome, Simplex};
use crate::solver::budget::Budget;

type Column = (f64, Vec<(usize, f64)>);

fn by_microlp(ranges: &[(f64, f64)], columns: &[Column]) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let mut rows = vec![Vec::new(); ranges.len()];
    for (cost, entries) in columns {
        let variable = problem.add_var(*cost, (0.0, f64::INFINITY));
        entries.iter().for_each(|&(row, value)| rows[row].push((variable, value)));
    }
    for (row, &(low, high)) in rows.iter().zip(ranges) {
        problem.add_constraint(row.as_slice(), ComparisonOp::Ge, low);
        problem.add_constraint(row.as_slice(), ComparisonOp::Le, high);
    }
    problem.solve().ok().map(|outcome| outcome.solution().unwrap().objective())
}

#[test]
fn a_spent_budget_stops_even_a_programme_that_is_solved() {
    let mut simplex = Simplex::new([(1.0, 1.0)]);
    simplex.add_column(1.0, [(0, 1.0)]);
    assert_eq!(simplex.solve(&mut Budget::of_steps(1_000)), Outcome::Optimal);
    assert_eq!(simplex.solve(&mut Budget::of_steps(0)), Outcome::Stopped);
}

#[test]
fn agrees_with_microlp_as_columns_are_added_and_ranges_change() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let range = |random: &mut fastrand::Rng| {
            let low = f64::from(random.u8(0..30));
            (low, low + f64::from(random.u8(0..2) * random.u8(0..9)))
        };
        let mut ranges: Vec<_> = (0..random.usize(1..25)).map(|_| range(&mut random)).collect();
        let mut simplex = Simplex::new(ranges.clone());
        let mut columns = Vec::<Column>::new();
        for _ in 0..15 {
            for _ in 0..ranges.len() {
                let rows = random.choose_multiple(0..ranges.len(), 3);
                let entries: Vec<_> =
                    rows.into_iter().map(|row| (row, f64::from(random.u8(1..4)))).collect();
                let cost = f64::from(random.u8(1..4));
                simplex.add_column(cost, entries.clone());
                columns.push((cost, entries));
            }
            let row = random.usize(..ranges.len());
            ranges[row] = range(&mut random);
            simplex.set_row_range(row, ranges[row].0, ranges[row].1);
            let outcome = simplex.solve(&mut Budget::of_steps(1_000_000));
            let Some(least) = by_microlp(&ranges, &columns) else {
                assert_eq!(outcome, Outcome::Infeasible, "seed {seed}");
                infeasible += 1;
                continue;
            };
            assert_eq!(outcome, Outcome::Optimal, "seed {seed}");
            assert!((simplex.objective() - least).abs() < 1e-6, "seed {seed}");
            let priced = simplex
                .duals()
                .iter()
                .zip(&ranges)
                .map(|(&dual, &(low, high))| (dual * low).min(dual * high));
            assert!(
                (priced.sum::<f64>() - least).abs() < 1e-6,
                "seed {seed}: the duals do not prove the optimum"
            );
            optimal += 1;
        }
    }
    assert!(optimal > 100 && infeasible > 20, "{optimal} optimal, {infeasible} infeasible");
}
