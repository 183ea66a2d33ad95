//! What is to be made, and what may be used up, in the beam's terms.

use std::mem::replace;

use crate::model::Objective;
use crate::solver::columns::{Prices, least_worth};
use crate::solver::effort::beam::{CELLS_A_ROW, COARSE_CELLS};
use crate::solver::problem::{Demand, JumboId, Lots, Pattern, Problem, Reels, Size};

/// What a plan may use up besides its rows: [`PAPER`] and [`WASTE`].
pub type Allowances<T> = [T; 2];
/// Loss at the beam's prices, and the worth of any surplus, in lots of the dearest jumbo.
pub const PAPER: usize = 0;
/// In widths of the widest jumbo. It is idle where the limit on paper implies it.
pub const WASTE: usize = 1;

/// Where paper has a price, no surplus of one width is worth more than this many patterns.
const DEAREST_SURPLUS: f64 = 1.5;
/// The logarithm of a single run's weight against that of any other: as a tie-break; and as the
/// objective, at the least and as a share of `ln_choices`.
const SINGLE_AS_TIE_BREAK: f32 = -0.1;
const SINGLE_AS_OBJECTIVE: (f32, f32) = (4.0, 0.35);
/// The doubt in an estimate for each factor of e in an open row; and the same under `min_run`.
const DOUBT: [f32; 2] = [0.3, 0.12];
/// Under `min_run`, the doubt for a width that is too small for two runs, and for one that is no
/// multiple of it.
const SMALL_REST: f32 = 0.55;
const ODD_REST: f32 = 0.6;
/// A rest that looks nearly finished is then often rigid. So each `min_run` of reels still to make
/// is worth this much, up to so many.
const FREEDOM: (f32, f32) = (0.15, 250.0);
/// A short run that is no multiple of `min_run` tends to leave rests that no run can make. Its
/// handicap is at most this, and fades over so many times `min_run`.
const ODD_COUNT: (f32, f32) = (2.6, 3.3);
/// Keeps weights within a float's range.
const LN_CHOICES: [f32; 2] = [4.0, 60.0];

#[derive(Clone)]
pub struct Model<'a> {
    pub problem: &'a Problem,
    pub prices: Prices,
    /// For each row of [`Rules::row_demands`](crate::solver::problem::Rules::row_demands), the most
    /// that may be made after the locked runs, and how far short of that it may end.
    pub most: Vec<Reels>,
    pub bands: Vec<Reels>,
    pub allowances: Allowances<f64>,
    pub counts_waste: bool,
    /// About how many distinct widths a pattern has.
    pub degree: f32,
    /// Roughly the logarithm of the number of runs to choose from.
    pub ln_choices: f32,
    pub single_handicap: f32,
    /// With bands, or paper to buy. Exact sums then matter less, and a pass is easy to complete.
    pub is_loose: bool,
    /// How many cells a typical row has on a coarse grid.
    pub cells_a_row: f64,
    /// Where prices go by size: what a full lot takes of each allowance, and each unused size.
    pub of_full: Allowances<f64>,
    pub of_room: Allowances<f64>,
    keys: Vec<u64>,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem, prices: Prices) -> Self {
        let (rules, locked) = (&problem.rules, &problem.locked);
        let left = problem
            .demands
            .iter()
            .zip(rules.production(locked))
            .map(|(all, made)| Demand { min: (all.min - made).max(Reels::ZERO), ..all.less(made) });
        let mut rows = rules.row_demands(&left.collect::<Vec<_>>(), &rules.usage(locked));
        let paper = prices.allowance(rules, problem.max_paper) + prices.worth
            - rules.in_lots(rules.paper(locked))
            - least_worth(&rows, &prices.of_row);
        narrow_bands(&mut rows, problem, &prices, paper);
        if let ([_], Some(row)) = (&rules.jumbos[..], rules.stock_row(JumboId::default())) {
            let least = (prices.least_paper(rules) - rules.paper(locked)) / rules.dearest;
            rows[row].min = (least * 1).clamp(Reels::ZERO, rows[row].max);
        }
        let counts_waste = problem.waste_can_bind();
        let a_lot = (rules.jumbos[0].width * rules.lot).millionths() as f64;
        let waste = (problem.max_waste - problem.taken_by(locked).waste).millionths() as f64;
        let a_size = (rules.size_unit * rules.lot).millionths() as f64 / a_lot;
        let lots: Lots = problem.start.iter().map(|run| run.count).sum();
        let reels: Reels = problem.start.iter().map(|run| run.count * run.pattern.len()).sum();
        let degree = ((reels.float() / lots.float()) as f32).min(rules.max_distinct as f32);
        let ln_choices =
            (degree * (1.0 + rules.widths.len() as f32).ln()).clamp(LN_CHOICES[0], LN_CHOICES[1]);
        let mut random = fastrand::Rng::with_seed(0);
        // Edge trim, and the kerfs between the usual number of reels.
        let kerf = a_size * rules.sizes[0].float()
            - (rules.widths[0] * rules.lot).millionths() as f64 / a_lot;
        let unavoidable = 1.0 - a_size * rules.capacity().float() + kerf * f64::from(degree);
        let is_loose = problem.has_bands() || problem.objective == Objective::Cost;
        let cells_a_row = if is_loose { 0.0 } else { COARSE_CELLS / rows.len() as f64 };
        let if_counted = |waste: f64| if counts_waste { waste } else { 0.0 };
        Self {
            most: rows.iter().map(|row| row.max).collect(),
            bands: rows.iter().map(|row| row.max - row.min).collect(),
            allowances: [paper, if_counted(waste / a_lot * (1.0 + 1e-9) + 1e-9)],
            single_handicap: match problem.objective {
                _ if !rules.is_single(Lots::ONE) => 0.0,
                Objective::SingleRuns => {
                    -SINGLE_AS_OBJECTIVE.0.max(SINGLE_AS_OBJECTIVE.1 * ln_choices)
                }
                _ => SINGLE_AS_TIE_BREAK,
            },
            is_loose,
            cells_a_row: cells_a_row.clamp(CELLS_A_ROW[0], CELLS_A_ROW[1]),
            of_full: [0.0, if_counted(unavoidable.max(0.0))],
            of_room: [rules.capacity().float().recip(), if_counted(a_size)],
            keys: (0..rows.len() + rules.jumbos.len()).map(|_| random.u64(..)).collect(),
            problem,
            prices,
            counts_waste,
            degree,
            ln_choices,
        }
    }

    /// The allowance that is the more likely to rule a pattern out.
    pub fn tighter(&self) -> usize {
        if self.counts_waste { WASTE } else { PAPER }
    }

    /// What one lot of a pattern takes of each allowance, apart from any surplus.
    pub fn costs(&self, pattern: &Pattern) -> Allowances<f64> {
        let rules = &self.problem.rules;
        let a_lot = || (rules.jumbos[0].width * rules.lot).millionths() as f64;
        let waste = self
            .counts_waste
            .then(|| rules.waste(pattern, Lots::ONE).millionths() as f64 / a_lot());
        [self.prices.loss(rules, pattern), waste.unwrap_or(0.0)]
    }

    /// The worth of what a row has been made beyond its least, when `left` more may be.
    pub fn surplus(&self, row: usize, left: Reels) -> f64 {
        (self.bands[row] - left).max(Reels::ZERO).float() * self.prices.of_row[row].max(0.0)
    }

    /// The most room that a run of `count` could leave, where prices go by size; below 0 if none.
    pub fn most_room(&self, spare: Allowances<f64>, count: Lots) -> Size {
        let rules = &self.problem.rules;
        let room = |which: usize| {
            let affordable =
                (spare[which] / count.float() - self.of_full[which]) / self.of_room[which];
            Size(affordable.floor() as i64)
        };
        let most =
            room(PAPER).min(room(self.tighter())).min(rules.empty(JumboId::default()).most_room);
        if count > rules.max_count { Size(-1) } else { most }
    }

    /// Hashes add up, so that the same runs in any order, or any runs that make the same from the
    /// same jumbos, agree.
    pub fn hash_after(&self, hash: u64, pattern: &Pattern, count: Lots) -> u64 {
        let keys = pattern.iter().map(|reel| self.keys[reel.index()]);
        let of_jumbo = self.keys[self.most.len() + pattern.jumbo.index()];
        hash.wrapping_add(keys.fold(of_jumbo, u64::wrapping_add).wrapping_mul(count.0 as u64))
    }

    /// With exact production from one jumbo width, less than a lot of loss cannot be saved: it must
    /// be used up exactly. This is about the logarithm of the chance that it is.
    pub fn ln_exact_loss(&self, spare: Allowances<f64>) -> f32 {
        -(spare[PAPER].fract().max(0.0) / self.of_room[PAPER]).ln_1p() as f32
    }

    /// Belief propagation counts on more completions than there are, the more so the more is open.
    pub fn ln_doubt(&self, left: &[Reels]) -> f32 {
        let (mut product, mut logs) = (1.0f64, 0.0);
        for row in self.open_rows(left) {
            product *= (left[row] - self.bands[row]).float();
            if product > f64::MAX.sqrt() {
                logs += replace(&mut product, 1.0).ln();
            }
        }
        let (size, least) = ((logs + product.ln()) as f32, self.problem.rules.min_count);
        if least == Lots::ONE {
            return -DOUBT[0] * size;
        }
        let (mut reels, mut doubt) = (Reels::ZERO, DOUBT[1] * size);
        for row in self.open_widths(left) {
            reels += left[row];
            doubt += if left[row] < least * 2 { SMALL_REST } else { 0.0 };
            doubt += if left[row].0 % least.0 > self.bands[row].0 { ODD_REST } else { 0.0 };
        }
        FREEDOM.0 * ((reels.float() / least.float()) as f32).min(FREEDOM.1) - doubt
    }

    /// A bit for each count, from 0, of a run with so many `reels` of a row: whether it is long enough,
    /// and leaves nothing or enough for another. The last bit stands for all larger counts too.
    #[inline]
    pub fn tidy_counts(&self, row: usize, left: Reels, reels: usize) -> u64 {
        let least = self.problem.rules.min_count;
        let up_to = |reels_made: Reels| match reels_made.0 {
            ..0 => 0,
            _ => u64::MAX >> (63 - (reels_made / reels).0.min(63)),
        };
        let finishing = up_to(left) & !up_to(left - self.bands[row] - Reels(1));
        (up_to(left - least * 1) | finishing | up_to(left) & 1 << 63) & u64::MAX << least.0.min(63)
    }

    /// The logarithm of the weight of a run of `count`, against that of any other.
    pub fn handicap(&self, count: Lots) -> f32 {
        let least = self.problem.rules.min_count.0;
        match count.0 {
            1 => self.single_handicap,
            own if own % least == 0 => 0.0,
            own => {
                -ODD_COUNT.0 * (1.0 - (own - least) as f32 / (ODD_COUNT.1 * least as f32)).max(0.0)
            }
        }
    }

    /// The widths among [`Self::open_rows`].
    pub fn open_widths(&self, left: &[Reels]) -> impl Iterator<Item = usize> {
        self.open_rows(&left[..self.problem.demands.len()])
    }

    /// The rows that must still be made.
    pub fn open_rows(&self, left: &[Reels]) -> impl Iterator<Item = usize> {
        (0..left.len()).filter(move |&row| left[row] > self.bands[row])
    }
}

/// Cuts off what `paper` could not pay for, and what no plan would want, since a message grows
/// with its row's quantity.
fn narrow_bands(rows: &mut [Demand], problem: &Problem, prices: &Prices, paper: f64) {
    let widths = problem.demands.len();
    let largest =
        problem.demands.iter().map(|own| own.min.max(own.target)).max().unwrap_or_default();
    let all: Reels = problem.demands.iter().map(|own| own.target).sum();
    let for_surplus =
        problem.lots_a_pattern().map_or(paper, |lots| paper.min(1.0 + DEAREST_SURPLUS * lots));
    for (place, (row, &price)) in rows.iter_mut().zip(&prices.of_row).enumerate() {
        let affordable = |paper: f64| Reels((paper / price.abs()).clamp(0.0, 1e15) as i64);
        if price < 0.0 {
            row.min = row.min.max(row.max - affordable(paper));
        } else {
            let wanted = if place < widths { largest } else { all };
            row.max = row.max.min(row.min + affordable(for_surplus + 1e-9).min(wanted));
        }
    }
}
