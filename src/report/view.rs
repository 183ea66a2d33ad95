//! A job and its result, joined into what the formats show.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::palette::Palette;
use crate::model::{Amount, Band, Count, Decimal, GroupIndex, Job, Plan, Quantity, Run, Width};
use crate::wire::result::{Reduction, Totals};
use crate::wire::{JobMessage, ResultMessage};

/// The finest fraction on a tape measure, in millionths.
const SIXTY_FOURTH: i64 = 15_625;

pub struct Report<'a> {
    pub job: &'a Job,
    pub result: &'a ResultMessage,
    pub reduction: &'a Reduction,
    pub before: Outline,
    pub after: Outline,
    pub alternatives: Vec<Outline>,
    /// The job's orders, and then one for each width that only its plan asks for.
    pub demands: Vec<Demand<'a>>,
    pub palette: Palette,
    /// Whether the job's widths were typed as fractions.
    fractions: bool,
}

/// A plan with its figures.
pub struct Outline {
    /// The runs of each group of the job.
    pub groups: Vec<Vec<Cut>>,
    pub totals: Totals,
}

/// A run as the winder sees it.
pub struct Cut {
    /// From 1.
    pub number: usize,
    pub run: Run,
    pub knives: Vec<Knife>,
    /// So many of its jumbos are locked.
    pub locked: Count,
    pub kg: Option<Decimal>,
    /// Places in [`Report::demands`], with the reels that each gets from this run.
    pub shares: Vec<(usize, Quantity)>,
}

/// A reel, and the knife at its far edge.
#[derive(Clone, Copy)]
pub struct Knife {
    pub reel: Width,
    pub position: Width,
    pub is_moved: bool,
}

#[derive(Default)]
pub struct Demand<'a> {
    pub id: Option<&'a str>,
    pub is_order: bool,
    pub is_filler: bool,
    pub group: GroupIndex,
    pub width: Width,
    pub amount: Option<Amount>,
    pub band: Band,
    pub produced: Quantity,
    pub kg: Option<Decimal>,
    /// Run numbers, with the reels from each.
    pub runs: Vec<(usize, Quantity)>,
}

impl<'a> Report<'a> {
    /// None for a result with no plan. The result must have passed the checker for this job.
    pub fn new(message: &'a JobMessage, result: &'a ResultMessage) -> Option<Self> {
        let (job, reduction) = (&message.job, result.reduction.as_ref()?);
        let solution = reduction.solution(job);
        let before = Outline::new(job, &job.plan, reduction.before);
        let mut after = Outline::new(job, &solution.plan, reduction.after);
        let alternatives =
            solution.alternatives.iter().zip(reduction.alternatives.iter().flatten());
        let alternatives = alternatives.map(|(plan, line)| Outline::new(job, plan, line.after));

        // Results of the first release do not say where an order's reels are made.
        let is_stated = reduction.orders.iter().all(|order| order.runs.is_some());
        let shares = if is_stated { solution.orders } else { job.share_out(&solution.plan) };
        let orders = job.orders.iter().zip(shares).map(|(order, share)| Demand {
            id: order.id.as_ref().map(|id| id.0.as_str()),
            is_order: true,
            is_filler: order.filler,
            group: order.group,
            width: order.width,
            amount: order.asked.filter(|asked| !asked.is_optional).map(|asked| asked.amount),
            band: share.band,
            produced: share.produced,
            kg: share.produced_kg,
            runs: share.runs.into_iter().map(|(place, reels)| (place + 1, reels)).collect(),
        });
        let demands: Vec<Demand> = orders.chain(unordered(job, &after)).collect();
        after.share_out(&demands);
        let old = job.plan.runs.iter().flat_map(|run| run.reels.iter().copied());
        let palette = Palette::new(old.chain(demands.iter().map(|demand| demand.width)));
        let (alternatives, fractions) = (alternatives.collect(), message.labels.fractions);
        Some(Self {
            job,
            result,
            reduction,
            before,
            after,
            alternatives,
            demands,
            palette,
            fractions,
        })
    }

    /// A width as the job's author writes it.
    pub fn width(&self, width: Width) -> String {
        let (units, rest) = (width.millionths() / 1_000_000, width.millionths() % 1_000_000);
        if !self.is_fraction(width) {
            return width.to_string();
        }
        let halvings = (rest / SIXTY_FOURTH).trailing_zeros();
        let fraction = format!("{}/{}", (rest / SIXTY_FOURTH) >> halvings, 64 >> halvings);
        if units == 0 { fraction } else { format!("{units} {fraction}") }
    }

    pub fn is_fraction(&self, width: Width) -> bool {
        let rest = width.millionths() % 1_000_000;
        self.fractions && rest > 0 && rest % SIXTY_FOURTH == 0
    }

    /// The groups that have runs in the new plan, in cutting order.
    pub fn groups(&self) -> impl Iterator<Item = (GroupIndex, &[Cut])> {
        let groups = self.after.groups.iter().enumerate();
        groups.filter(|(_, cuts)| !cuts.is_empty()).map(|(at, cuts)| (GroupIndex(at), &cuts[..]))
    }
}

impl Outline {
    fn new(job: &Job, plan: &Plan, totals: Totals) -> Self {
        let locks = job.locked.merged().runs;
        let locks: HashMap<_, _> = locks.iter().map(|run| (run.key(), run.count)).collect();
        let mut groups: Vec<Vec<Cut>> = job.groups.iter().map(|_| Vec::new()).collect();
        for ((number, run), moved) in (1..).zip(&plan.runs).zip(plan.moved_knives(&job.machine)) {
            let knives = run.reels.iter().zip(job.machine.knives(&run.reels)).zip(moved);
            let knives =
                knives.map(|((&reel, position), is_moved)| Knife { reel, position, is_moved });
            // Weight goes by width, so the reels weigh what one reel as wide as them all would.
            let used = run.reels.iter().copied().sum();
            groups[run.group.0].push(Cut {
                number,
                run: run.clone(),
                knives: knives.collect(),
                locked: locks.get(&run.key()).copied().unwrap_or_default(),
                kg: job.kilograms(run.group, used, Quantity(run.count.0)),
                shares: Vec::new(),
            });
        }
        Self { groups, totals }
    }

    /// Tells each run whose reels it makes, in the order of its reels.
    fn share_out(&mut self, demands: &[Demand]) {
        let mut shares = HashMap::<usize, Vec<_>>::new();
        for (place, demand) in demands.iter().enumerate() {
            for &(number, reels) in &demand.runs {
                shares.entry(number).or_default().push((place, reels));
            }
        }
        for Cut { number, run, shares: own, .. } in self.groups.iter_mut().flatten() {
            *own = shares.remove(number).unwrap_or_default();
            own.sort_by_key(|&(at, _)| {
                run.reels.iter().position(|&reel| reel == demands[at].width)
            });
        }
    }

    pub fn cuts(&self) -> impl Iterator<Item = &Cut> + Clone {
        self.groups.iter().flatten()
    }
}

impl Cut {
    pub fn changes(&self) -> usize {
        self.knives.iter().filter(|knife| knife.is_moved).count()
    }
}

/// The widths of the new plan that no order names, widest first in each group.
fn unordered<'a>(job: &Job, after: &Outline) -> impl Iterator<Item = Demand<'a>> {
    let mut made = BTreeMap::<_, BTreeMap<usize, Quantity>>::new();
    for Cut { number, run, .. } in after.cuts() {
        for &width in &run.reels {
            let runs = made.entry((run.group, Reverse(width))).or_default();
            *runs.entry(*number).or_default() += Quantity(run.count.0);
        }
    }
    for order in &job.orders {
        made.remove(&(order.group, Reverse(order.width)));
    }
    made.into_iter().map(|((group, Reverse(width)), runs)| {
        let produced = runs.values().copied().sum();
        let (band, kg) = (Band::exactly(produced), job.kilograms(group, width, produced));
        let runs = runs.into_iter().collect();
        Demand { group, width, band, produced, kg, runs, ..Demand::default() }
    })
}

/// Known only if every part is.
pub fn total_kg(mut parts: impl Iterator<Item = Option<Decimal>>) -> Option<Decimal> {
    let sum = parts.try_fold(0_i128, |sum, kg| sum.checked_add(kg?.millionths()));
    sum.map(Decimal::from_millionths)
}
