//! Seeded tiny jobs with groups, stock, fillers and costs mixed, against brute force.

use std::collections::BTreeSet;
use std::time::Duration;

use fastrand::Rng;
use slitwise::{
    Band, Code, Control, Count, Decimal, Group, GroupIndex, Job, Jumbo, JumboIndex, Objective,
    Order, Quantity, Run, Solution, Width,
};

use crate::brute_force::{self, Bands, Point, scaled, units};

/// `TINY_JOBS` asks for more.
const JOBS: u64 = 150;
const RARELY: usize = 12;

/// A job, with each of its orders' band, which a job does not give back before it is solved.
struct Case {
    seed: u64,
    job: Job,
    bands: Vec<Band>,
}

fn cases(first_seed: u64, planned: f64) -> impl Iterator<Item = Case> {
    let jobs = std::env::var("TINY_JOBS").map_or(JOBS, |jobs| jobs.parse().unwrap());
    (first_seed..first_seed + jobs).map(move |seed| Case::new(seed, planned))
}

fn tenths(tenths: i128) -> Decimal {
    Decimal::from_millionths(tenths * 100_000)
}

impl Case {
    /// `planned` is the chance that a group has a plan.
    fn new(seed: u64, planned: f64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Self { seed, job: Job::default(), bands: Vec::new() };
        let job = &mut case.job;
        job.groups = ["A", "B"][..rng.usize(1..=2)].iter().map(|&id| Group::new(id)).collect();
        job.jumbos = vec![Jumbo::new("wide", Width::from_units(rng.i64(16..=20)))];
        if rng.f64() < 0.75 {
            let mut slim = Jumbo::new("slim", Width::from_units(rng.i64(11..=15)));
            slim.cost = rng.bool().then(|| tenths(rng.i128(3..=12)));
            slim.group = rng.bool().then_some(GroupIndex(0));
            slim.available = slim.group.map(|_| Count(rng.u64(0..=3)));
            job.jumbos.insert(rng.usize(0..=1), slim);
        }
        (0..job.groups.len()).for_each(|group| case.fill(GroupIndex(group), planned, rng));

        let job = &mut case.job;
        for (place, jumbo) in job.jumbos.iter_mut().enumerate() {
            let runs = job.plan.runs.iter().filter(|run| run.jumbo.0 == place);
            jumbo.available = jumbo.available.map(|it| it.max(runs.map(|run| run.count).sum()));
        }
        let trim = job.plan.runs.iter().map(|run| job.trim(run)).max();
        job.machine.max_trim = trim.max(Some(Width::from_units(5))).filter(|_| rng.f64() < 0.25);
        let are_long = job.plan.runs.iter().all(|run| run.count > Count(1));
        job.machine.min_run = (are_long && rng.f64() < 0.25).then_some(Count(2));
        job.machine.max_reels = Some(3);
        job.locked.runs.extend(job.plan.runs.first().filter(|_| rng.f64() < 0.15).cloned());
        job.options.extra_jumbos = (rng.f64() < 0.3).then(|| Count(rng.u64(0..=2)));
        job.options.costs.pattern = Some(tenths(rng.i128(1..=25)));
        (job.options.seed, job.options.work_limit) = (seed, Some(3_000_000));
        job.options.time_limit = Duration::from_secs(3_600);
        case
    }

    fn fill(&mut self, group: GroupIndex, planned: f64, rng: &mut Rng) {
        let widths: Vec<Width> = (0..3).map(|_| Width::from_units(rng.i64(4..=9))).collect();
        let has_plan = rng.f64() < planned;
        for _ in 0..if has_plan { rng.usize(2..=3) } else { 0 } {
            let reels = (0..rng.usize(2..=3)).map(|_| widths[rng.usize(..3)]).collect();
            let mut run = Run::new(Count(rng.u64(1..=2)), reels);
            (run.group, run.jumbo) = (group, JumboIndex(rng.usize(..self.job.jumbos.len())));
            if self.job.jumbos[run.jumbo.0].group.is_some_and(|own| own != group) {
                run.jumbo = brute_force::widest(&self.job);
            }
            while self.job.trim(&run) < Width::ZERO {
                run.reels.pop();
            }
            run.reels.sort_unstable();
            self.job.plan.runs.push(run);
        }
        let mut order = |width, [min, quantity, max]: [u64; 3], filler| {
            let band = Band::new(Quantity(min), Quantity(quantity), Quantity(max));
            let mut order = Order::new(width, band);
            (order.group, order.filler) = (group, filler);
            self.job.orders.push(order);
            self.bands.push(band);
        };
        for &width in &widths[..if has_plan { rng.usize(0..=1) } else { 3 }] {
            let quantity = rng.u64(1..=4);
            order(width, [quantity - rng.u64(0..=1), quantity, quantity + rng.u64(0..=1)], false);
        }
        if rng.f64() < 0.3 {
            order(Width::from_units(rng.i64(2..=3)), [0, 0, rng.u64(1..=3)], true);
        }
    }

    /// Every plan that makes what the job allows. `least` is the low end of an order's band.
    fn points(&self, least: fn(&Band) -> Quantity) -> BTreeSet<Point> {
        let mut groups = vec![Bands::new(); self.job.groups.len()];
        for (order, band) in self.job.orders.iter().zip(&self.bands) {
            let [min, max] = groups[order.group.0].entry(order.width).or_default();
            (*min, *max) = (*min + least(band).0, *max + band.max.0);
        }
        for (group, bands) in groups.iter_mut().enumerate() {
            let runs = || self.job.plan.runs.iter().filter(|run| run.group.0 == group);
            let reels = || runs().flat_map(|run| run.reels.iter().map(|&reel| (reel, run.count.0)));
            let widths = reels().map(|(reel, _)| reel).chain(bands.keys().copied());
            for width in widths.filter(|_| runs().count() > 0).collect::<BTreeSet<_>>() {
                let made = reels().filter(|&(reel, _)| reel == width).map(|(_, made)| made).sum();
                let [min, max] = bands.entry(width).or_insert([made; 2]);
                (*min, *max) = (made.min(*min), made.max(*max));
            }
        }
        brute_force::points(&self.job, &groups)
    }

    /// `None` when the orders cannot be met, which brute force must confirm.
    fn solve(&self) -> Option<(Solution, Point)> {
        match slitwise::solve(&self.job, &Control::new()) {
            Ok(solution) => {
                let after = brute_force::point(&self.job, &solution.plan);
                Some((solution, after))
            }
            Err(failure) => {
                let is_impossible = self.points(|band| band.quantity).is_empty();
                let says_so = failure.faults().iter().all(|it| it.code == Code::OrdersInfeasible);
                assert!(is_impossible && says_so, "seed {}: {failure}", self.seed);
                None
            }
        }
    }

    /// The plans within the paper and the waste that `solution` was allowed.
    fn rivals(&self, solution: &Solution, extra: Option<Count>) -> Vec<Point> {
        let (job, widest) = (&self.job, brute_force::widest(&self.job));
        let paper_cost = scaled(job, job.price(solution.before.paper_cost));
        let waste = solution.before.waste.millionths() as i64 / 1_000_000;
        let is_allowed = |point: &Point| {
            extra.map(|extra| extra.0 as i64).is_none_or(|extra| {
                point.paper_cost <= paper_cost + extra * brute_force::jumbo_cost(job, widest)
                    && point.waste <= waste + extra * units(job.jumbos[widest.0].width)
            })
        };
        let points = self.points(|band| band.min).into_iter();
        points.filter(|point| point.patterns > 0 && is_allowed(point)).collect()
    }
}

/// Takes each job's seed, what was found and the best there is. To beat the best is a fault. The
/// search is a heuristic, so it may fall short, but only on one job in `RARELY`.
fn assert_best(found: impl Iterator<Item = (u64, i64, i64)>) {
    let found: Vec<_> = found.collect();
    let missed: Vec<_> = found.iter().filter(|(_, ours, best)| ours != best).collect();
    let told = format!("seed, found and best, of {} jobs: {missed:?}", found.len());
    println!("{told}");
    assert!(found.len() >= JOBS as usize / 5, "too few were judged; {told}");
    assert!(missed.iter().all(|(_, ours, best)| ours > best), "{told}");
    assert!(missed.len() * RARELY <= found.len(), "{told}");
}

#[test]
fn patterns_are_fewest_and_the_bound_is_no_higher() {
    assert_best(cases(1_000_000, 0.7).filter_map(|case| {
        let (solution, after) = case.solve()?;
        let rivals = case.rivals(&solution, case.job.options.extra_jumbos.or(Some(Count(0))));
        let fewest = rivals.iter().map(|point| point.patterns).min().unwrap();
        assert!(solution.lower_bound as i64 <= fewest, "seed {}", case.seed);
        Some((case.seed, after.patterns, fewest))
    }));
}

#[test]
fn bare_orders_are_planned_on_the_least_paper_cost() {
    assert_best(cases(2_000_000, 0.0).filter_map(|case| {
        let ((solution, _), job) = (case.solve()?, &case.job);
        let least = case.points(|band| band.quantity).first().unwrap().paper_cost;
        let [bound, planned] =
            [solution.paper_cost_lower_bound.unwrap(), solution.before.paper_cost]
                .map(|cost| scaled(job, job.price(cost)));
        assert!(bound <= least, "seed {}", case.seed);
        Some((case.seed, planned, least))
    }));
}

#[test]
fn cost_finds_the_best_trade_of_paper_for_patterns() {
    assert_best(cases(3_000_000, 0.7).filter_map(|mut case| {
        case.job.options.objective = Objective::Cost;
        let ((solution, after), job) = (case.solve()?, &case.job);
        let a_pattern = scaled(job, job.options.costs.pattern.unwrap());
        let cost = |point: &Point| point.paper_cost + point.patterns * a_pattern;
        let least = case.rivals(&solution, job.options.extra_jumbos).iter().map(cost).min();
        Some((case.seed, cost(&after), least.unwrap()))
    }));
}

#[test]
fn fillers_leave_the_least_waste_that_the_paper_and_patterns_allow() {
    let cases = cases(4_000_000, 0.7).filter(|it| it.job.orders.iter().any(|order| order.filler));
    assert_best(cases.filter_map(|mut case| {
        // Only fillers are made for the sake of waste, so the other orders are left no choice.
        for (order, band) in case.job.orders.iter_mut().zip(&mut case.bands) {
            if !order.filler {
                let group = order.group;
                *band = Band::exactly(band.quantity);
                *order = Order::new(order.width, *band);
                order.group = group;
            }
        }
        let (_, after) = case.solve()?;
        let no_dearer =
            |it: &Point| it.paper_cost <= after.paper_cost && it.patterns <= after.patterns;
        let rivals = case.points(|band| band.min).into_iter().filter(no_dearer);
        Some((case.seed, after.waste, rivals.map(|point| point.waste).min().unwrap()))
    }));
}

#[test]
fn an_alternative_is_offered_wherever_paper_buys_a_pattern() {
    assert_best(cases(5_000_000, 0.7).filter_map(|mut case| {
        (case.job.options.alternatives, case.job.options.extra_jumbos) = (8, None);
        let (solution, after) = case.solve()?;
        let offered = solution.alternatives.iter().map(|plan| plan.runs.len() as i64);
        let dearer = case.rivals(&solution, None).into_iter();
        let fewest = dearer.filter(|it| it.paper_cost > after.paper_cost).map(|it| it.patterns);
        let [ours, best] = [offered.min(), fewest.min()].map(|it| it.unwrap_or(i64::MAX));
        Some((case.seed, ours.min(after.patterns), best.min(after.patterns)))
    }));
}

#[test]
fn a_repair_takes_the_least_paper_cost() {
    assert_best(cases(6_000_000, 1.0).filter_map(|mut case| {
        let job = &mut case.job;
        (job.options.repair, job.options.extra_jumbos) = (true, None);
        (job.orders, job.locked) = Default::default();
        match case.seed % 2 {
            0 => job.machine.max_reels = Some(2),
            _ => job.machine.min_run = Some(Count(2)),
        }
        let (solution, after) = case.solve()?;
        solution.warnings.iter().find(|warning| warning.code == Code::Repaired)?;
        Some((case.seed, after.paper_cost, case.points(|band| band.min).first()?.paper_cost))
    }));
}
