//! Every plan of a tiny job, by trying everything. It uses nothing of the solver's.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use slitwise::{Count, Decimal, GroupIndex, Job, JumboIndex, Plan, Run, Width};

/// Costs are in tenths, times the widest jumbo's width, so that all are whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub paper_cost: i64,
    pub waste: i64,
    pub patterns: i64,
}

/// The fewest and the most reels of each width.
pub type Bands = BTreeMap<Width, [u64; 2]>;

pub fn units(width: Width) -> i64 {
    width.millionths() / 1_000_000
}

pub fn widest(job: &Job) -> JumboIndex {
    JumboIndex((0..job.jumbos.len()).max_by_key(|&place| job.jumbos[place].width).unwrap())
}

pub fn scaled(job: &Job, price: Decimal) -> i64 {
    (price.millionths() as i64 * units(job.jumbos[widest(job).0].width) + 50_000) / 100_000
}

pub fn jumbo_cost(job: &Job, jumbo: JumboIndex) -> i64 {
    let jumbo = &job.jumbos[jumbo.0];
    jumbo.cost.map_or(10 * units(jumbo.width), |cost| scaled(job, cost))
}

/// Of a plan that lists each pattern once.
pub fn point(job: &Job, plan: &Plan) -> Point {
    let sum = |each: &dyn Fn(&Run) -> i64| {
        plan.runs.iter().map(|run| run.count.0 as i64 * each(run)).sum()
    };
    Point {
        paper_cost: sum(&|run| jumbo_cost(job, run.jumbo)),
        waste: sum(&|run| units(job.trim(run))),
        patterns: plan.runs.len() as i64,
    }
}

/// For each paper cost and waste that a legal plan can have, the fewest patterns.
pub fn points(job: &Job, bands: &[Bands]) -> BTreeSet<Point> {
    let groups = bands.iter().enumerate().map(|(group, bands)| of_group(job, group, bands));
    let join = |so_far: BTreeSet<Point>, group: BTreeSet<Point>| {
        let mut fewest = BTreeMap::<_, i64>::new();
        for (a, b) in so_far.iter().flat_map(|a| group.iter().map(move |b| (a, b))) {
            let known = fewest.entry((a.paper_cost + b.paper_cost, a.waste + b.waste));
            let known = known.or_insert(i64::MAX);
            *known = (a.patterns + b.patterns).min(*known);
        }
        let point = |((paper_cost, waste), patterns)| Point { paper_cost, waste, patterns };
        fewest.into_iter().map(point).collect()
    };
    groups.fold(BTreeSet::from([Point::default()]), join)
}

fn of_group(job: &Job, group: usize, bands: &Bands) -> BTreeSet<Point> {
    // A state is the reels made of each width, and then the number cut of each jumbo.
    let stock = job.jumbos.iter().map(|jumbo| jumbo.available.map_or(u64::MAX, |count| count.0));
    let most: Vec<u64> = bands.values().map(|band| band[1]).chain(stock).collect();
    let mut fewest = HashMap::from([(vec![0; most.len()], 0)]);
    for (run, step) in patterns(job, GroupIndex(group), bands) {
        let is_it = |lock: &&Run| Run::clone(lock) == with_count(&run, lock.count);
        let floor: u64 = job.locked.runs.iter().filter(is_it).map(|lock| lock.count.0).sum();
        let earlier = if floor > 0 { std::mem::take(&mut fewest) } else { fewest.clone() };
        for (mut state, patterns) in earlier {
            for count in 1.. {
                state.iter_mut().zip(&step).for_each(|(so_far, more)| *so_far += more);
                if state.iter().zip(&most).any(|(so_far, most)| so_far > most) {
                    break;
                }
                if count >= floor && Some(Count(count)) >= job.machine.min_run {
                    let known = fewest.entry(state.clone()).or_insert(i64::MAX);
                    *known = (patterns + 1).min(*known);
                }
            }
        }
    }
    fewest.retain(|state, _| bands.values().zip(state).all(|(band, &made)| made >= band[0]));
    let point = |(state, patterns): (Vec<u64>, i64)| {
        let reels: i64 = bands.keys().zip(&state).map(|(&it, &made)| units(it) * made as i64).sum();
        let mut point = Point { paper_cost: 0, waste: -reels, patterns };
        for (place, &cut) in state[bands.len()..].iter().enumerate() {
            point.paper_cost += cut as i64 * jumbo_cost(job, JumboIndex(place));
            point.waste += cut as i64 * units(job.jumbos[place].width);
        }
        point
    };
    fewest.into_iter().map(point).collect()
}

fn with_count(run: &Run, count: Count) -> Run {
    let mut run = run.clone();
    run.count = count;
    run
}

/// Every legal pattern, narrowest reel first, with what one jumbo of it adds to a state.
fn patterns(job: &Job, group: GroupIndex, bands: &Bands) -> Vec<(Run, Vec<u64>)> {
    let most_reels = job.machine.max_reels.expect("a tiny job limits its reels");
    let mut mixes = vec![Vec::<u64>::new()];
    for _ in bands {
        let longer = |mix: Vec<u64>| {
            let room = most_reels as u64 - mix.iter().sum::<u64>();
            (0..=room).map(move |many| [&mix[..], &[many]].concat())
        };
        mixes = mixes.into_iter().flat_map(longer).collect();
    }
    let mut patterns = Vec::new();
    for (place, jumbo) in job.jumbos.iter().enumerate() {
        for mix in mixes.iter().filter(|_| jumbo.group.is_none_or(|own| own == group)) {
            let reels = bands.keys().zip(mix).flat_map(|(&it, &many)| vec![it; many as usize]);
            let mut run = Run::new(Count(1), reels.collect());
            (run.group, run.jumbo) = (group, JumboIndex(place));
            let trim = Width::ZERO..=job.machine.max_trim.unwrap_or(Width::MOST);
            if !run.reels.is_empty() && trim.contains(&job.trim(&run)) {
                let drawn = (0..job.jumbos.len()).map(|other| u64::from(other == place));
                patterns.push((run, mix.iter().copied().chain(drawn).collect()));
            }
        }
    }
    patterns
}
