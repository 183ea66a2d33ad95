//! Plans two grades from orders in tonnes, on two jumbo widths, and prints the cutting sheet.
//!
//! Run it with `cargo run --release --example library`.

use std::error::Error;
use std::time::Duration;

use slitwise::{
    Amount, Control, Count, Decimal, Group, GroupIndex, Job, Jumbo, Objective, Order, OrderId,
    Solution, Tolerance, Unit, Width,
};

/// Each order's id, grade, width in millimetres and tonnes.
const ORDERS: [(&str, usize, i64, i64); 7] = [
    ("SO-1", 0, 2_150, 42),
    ("SO-2", 0, 2_050, 35),
    ("SO-3", 0, 1_380, 18),
    ("SO-4", 0, 1_820, 27),
    ("SO-5", 1, 2_450, 30),
    ("SO-6", 1, 1_600, 22),
    ("SO-7", 1, 1_520, 15),
];

fn main() -> Result<(), Box<dyn Error>> {
    let (job, control) = (job()?, Control::new());
    let solution = std::thread::scope(|scope| {
        let solving = scope.spawn(|| slitwise::solve(&job, &control));
        while !solving.is_finished() {
            // `control.interrupt()` would end the job here, with its best plan so far.
            if let Some(patterns) = control.best_patterns() {
                eprintln!("{patterns} patterns so far");
            }
            std::thread::sleep(Duration::from_millis(250));
        }
        solving.join().expect("the solver does not panic")
    })?;
    print(&job, &solution);
    Ok(())
}

fn job() -> Result<Job, Box<dyn Error>> {
    let mut job = Job::default();
    job.unit = Some(Unit::Millimetre);
    job.groups = [("KL135", 135), ("TL110", 110)].map(grade).into();

    let mut store = Jumbo::new("store", Width::from_units(4_250));
    (store.group, store.available) = (Some(GroupIndex(0)), Some(Count(6)));
    job.jumbos = vec![Jumbo::new("PM3", Width::from_units(5_600)), store];

    for (id, group, width, tonnes) in ORDERS {
        let weight = Amount::Kilograms(Decimal::from_units(1_000 * tonnes));
        let tolerance = Tolerance::percent(Decimal::from_units(5));
        let mut order = Order::by_amount(Width::from_units(width), weight, tolerance);
        (order.id, order.group) = (Some(OrderId(id.into())), GroupIndex(group));
        job.orders.push(order);
    }
    // A set-up costs as much as half a jumbo.
    (job.options.objective, job.options.costs.pattern) = (Objective::Cost, Some("0.5".parse()?));
    job.options.time_limit = Duration::from_secs(1);
    Ok(job)
}

fn grade((id, grammage): (&str, i64)) -> Group {
    let mut group = Group::new(id);
    group.grammage_gsm = Some(Decimal::from_units(grammage));
    group.reel_length_m = Some(Decimal::from_units(6_000));
    group
}

fn print(job: &Job, solution: &Solution) {
    for run in &solution.plan.runs {
        let grade = job.groups[run.group.0].id.as_ref().map_or("", |id| &id.0);
        let knives: Vec<_> = job.machine.knives(&run.reels).map(|at| at.to_string()).collect();
        let (count, jumbo) = (run.count, job.jumbos[run.jumbo.0].width);
        println!("{grade}: {count} x {jumbo}, knives at {}", knives.join(" "));
    }
    for (&(id, ..), report) in ORDERS.iter().zip(&solution.orders) {
        println!("{id}: {} reels, {} kg", report.produced, report.produced_kg.unwrap_or_default());
    }
    let [before, after] = [solution.before, solution.after].map(|plan| job.price(plan.cost));
    println!("cost {before} at first, and now {after}; waste {}%", solution.after.waste_percent());
}
