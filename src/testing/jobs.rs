//! Random valid jobs. The plan is drawn first, and each rule is then set at or near the tightest
//! value that the plan keeps, so that rules bind.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;

use crate::model::{
    Band, Count, Decimal, Job, Jumbo, JumboIndex, Machine, Objective, Options, Order, Plan,
    Quantity, Run, Width,
};

/// Small enough for brute force: up to 4 runs, 4 widths, 3 reels a pattern and 3 lots a run.
pub fn tiny_job() -> impl Strategy<Value = Job> {
    job(Shape { runs: 4, widths: 4, reels: 3, count: 3, widest: 9 })
}

/// Up to 20 runs, 12 widths, 7 reels a pattern and 12 lots a run.
pub fn medium_job() -> impl Strategy<Value = Job> {
    job(Shape { runs: 20, widths: 12, reels: 7, count: 12, widest: 60 })
}

/// A medium job on up to three jumbo widths, with stock, `max_trim`, a filler and costs by chance.
pub fn mill_job() -> impl Strategy<Value = Job> {
    let jumbos = vec((1..=30_i64, weighted(0.6, 0..=6_u64), weighted(0.3, 1..=4_i64)), 0..=2);
    let (filler, costs) =
        (weighted(0.4, (2..=9_i64, 1..=30_u64)), weighted(0.4, (1..=12_i64, 0..=2_i64)));
    (medium_job(), jumbos, weighted(0.3, 0..=2_i64), filler, costs).prop_map(
        |(mut job, jumbos, slack, filler, costs)| {
            let quarters = |quarters: i64| Decimal::from_millionths(250_000 * i128::from(quarters));
            job.jumbos[0] = Jumbo::new("widest", job.widest());
            job.locked.runs.retain(|_| jumbos.is_empty());
            for (narrower, spare, cost) in jumbos {
                let (index, width) =
                    (JumboIndex(job.jumbos.len()), job.widest() - halves(narrower));
                let fits =
                    |run: &&mut Run| job.machine.pattern_breaches(width, &run.reels).is_empty();
                let runs = job.plan.runs.iter_mut().filter(|run| run.jumbo.0 == 0).filter(fits);
                let used: u64 = runs.map(|run| (run.jumbo = index, run.count.0).1).sum();
                let (available, cost) =
                    (spare.map(|spare| Count((used + spare).max(1))), cost.map(quarters));
                let jumbo = Jumbo { available, cost, ..Jumbo::new(index.0.to_string(), width) };
                job.jumbos.extend((job.machine.usable_width(width) > Width::ZERO).then_some(jumbo));
            }
            let trims = job
                .plan
                .runs
                .iter()
                .map(|run| job.jumbo(run.jumbo).width - job.machine.used_width(&run.reels));
            job.machine.max_trim = trims.max().zip(slack).map(|(trim, slack)| trim + halves(slack));
            if let Some((width, most)) =
                filler.filter(|&(own, _)| halves(own) <= job.machine.usable_width(job.widest()))
            {
                let band = Band::new(Quantity(0), Quantity(0), Quantity(most));
                job.orders.push(Order { filler: true, ..Order::new(halves(width), band) });
            }
            if let Some((pattern, knife_change)) = costs {
                job.options.objective = Objective::Cost;
                (job.options.costs.pattern, job.options.costs.knife_change) =
                    (Some(quarters(pattern)), Some(quarters(knife_change)));
            }
            job
        },
    )
}

/// The most of each.
#[derive(Clone, Copy)]
struct Shape {
    runs: usize,
    widths: usize,
    reels: usize,
    count: u64,
    widest: i64,
}

/// Halves, so that widths have decimals and knives still meet by chance.
fn halves(halves: i64) -> Width {
    Width::from_millionths(halves * 500_000)
}

fn job(shape: Shape) -> impl Strategy<Value = Job> {
    let jobs = (plan(shape), 1..=3_u64, [0..=2_i64, 0..=2, 0..=4]).prop_map(
        |(mut plan, lot, [kerf, edge_trim, spare])| {
            plan.runs.iter_mut().for_each(|run| run.count.0 *= lot.saturating_sub(1).max(1));
            let machine = Machine {
                run_multiple: (lot > 1).then_some(Count(lot - 1)),
                kerf: halves(kerf),
                edge_trim: halves(edge_trim),
                ..Machine::default()
            };
            let used = plan.runs.iter().map(|run| machine.used_width(&run.reels));
            let jumbo_width = used.max().unwrap() + halves(2 * edge_trim + spare);
            Job { plan, machine, ..Job::new(jumbo_width) }
        },
    );
    with_options(with_orders(with_locks(with_rules(jobs), shape), shape))
}

fn plan(shape: Shape) -> impl Strategy<Value = Plan> {
    let run = (1..=shape.count, vec(0..shape.widths, shape.reels));
    // Runs of about equal length waste little, like real ones.
    let lengths = (1..=shape.reels, vec(0..shape.reels, shape.runs), 1..=shape.reels);
    (vec(2..=shape.widest, shape.widths), vec(run, 1..=shape.runs), lengths).prop_map(
        |(widths, runs, (short, extra, long))| {
            let (short, spread) = (short.max(long).min(short + 1), short.abs_diff(long));
            let runs = runs.into_iter().zip(extra).map(|((count, reels), extra)| {
                Run::new(
                    Count(count),
                    (reels.iter().take(short + extra % (spread + 1)))
                        .map(|&reel| halves(2 * widths[reel]))
                        .collect(),
                )
            });
            Plan { runs: runs.collect() }
        },
    )
}

fn with_rules(jobs: impl Strategy<Value = Job>) -> impl Strategy<Value = Job> {
    let slack = || weighted(0.35, 0..=1_usize);
    let standing = weighted(0.4, vec(1..=40_i64, 1..=5));
    (jobs, [slack(), slack(), slack(), slack()], standing).prop_map(|(mut job, slack, standing)| {
        let (runs, machine) = (job.plan.merged().runs, &mut job.machine);
        let distinct = |run: &Run| run.pattern().chunk_by(|a, b| a == b).count();
        let reels = runs.iter().map(|run| run.reels.len()).max().unwrap();
        let widths = runs.iter().map(distinct).max().unwrap();
        let used = runs.iter().map(|run| machine.used_width(&run.reels)).min().unwrap();
        let count = runs.iter().map(|run| run.count.0).min().unwrap();
        machine.max_reels = slack[0].map(|slack| reels + slack);
        machine.max_distinct_widths = slack[1].map(|slack| widths + slack);
        machine.min_used_width = slack[2].map(|slack| used - halves(slack as i64));
        machine.min_run = slack[3].map(|slack| Count((count - slack as u64).max(1)));
        if let Some(standing) = standing {
            // Some where the last run could use them, and some anywhere.
            let useful = machine.knives(&runs[runs.len() - 1].pattern()).step_by(2).collect();
            let mut knives: Vec<Width> = useful;
            knives.extend(standing.into_iter().map(halves).filter(|&at| at <= job.jumbos[0].width));
            knives.sort_unstable();
            knives.dedup();
            machine.knife_positions = knives;
        }
        job
    })
}

fn with_locks(jobs: impl Strategy<Value = Job>, shape: Shape) -> impl Strategy<Value = Job> {
    (jobs, weighted(0.25, vec(prop::bool::weighted(0.3), shape.runs))).prop_map(
        |(mut job, locks)| {
            let runs = job.plan.runs.iter().zip(locks.unwrap_or_default());
            job.locked.runs =
                runs.filter(|(_, locked)| *locked).map(|(run, _)| run.clone()).collect();
            job
        },
    )
}

fn with_orders(jobs: impl Strategy<Value = Job>, shape: Shape) -> impl Strategy<Value = Job> {
    let band = weighted(0.7, [0..=2_u64, 0..=2, 0..=2]);
    (jobs, weighted(0.35, vec(band, shape.widths))).prop_map(|(mut job, bands)| {
        for ((width, made), band) in
            job.plan.production().into_iter().zip(bands.unwrap_or_default())
        {
            let Some([shift, below, above]) = band else { continue };
            let quantity = (made.0 + shift - 1).max(1);
            let [min, quantity, max] =
                [quantity.saturating_sub(below), quantity, quantity + above].map(Quantity);
            job.orders.push(Order::new(width, Band { min, quantity, max }));
        }
        job
    })
}

fn with_options(jobs: impl Strategy<Value = Job>) -> impl Strategy<Value = Job> {
    let objective = prop::sample::select(Objective::ALL[..3].to_vec());
    (jobs, objective, weighted(0.25, 1..=2_u64), 0..100_u64).prop_map(
        |(job, objective, extra, seed)| {
            let extra_jumbos = extra.map(Count);
            Job { options: Options { objective, extra_jumbos, seed, ..Options::default() }, ..job }
        },
    )
}
