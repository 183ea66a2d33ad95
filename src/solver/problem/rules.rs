//! The machine in the solver's own terms.
//!
//! Three changes of unit make most machine rules disappear. A reel's *size* is its width plus one
//! kerf, divided by the gcd of all sizes. Jumbos are counted in *lots* of `run_multiple`. Widths
//! are numbered from the widest.

use super::pattern::{Pattern, Row, WidthId};
use crate::model::{Count, Machine, Run, TotalWidth, Width, limits};

/// A width with its kerf, in multiples of the gcd of all of them.
pub type Size = i64;
/// A number of jumbos, or of reels, in multiples of `run_multiple`.
pub type Lots = i64;

/// What makes one run legal.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Widest first, as is everything indexed by [`WidthId`].
    pub widths: Vec<Width>,
    pub sizes: Vec<Size>,
    /// A pattern's sizes add up to between `min_load` and `capacity`.
    pub min_load: Size,
    pub capacity: Size,
    /// No more than can fit, so small enough to size an array by.
    pub max_reels: usize,
    pub max_distinct: usize,
    pub min_count: Lots,
    pub max_count: Lots,
    /// Jumbos in a lot.
    pub lot: Count,
    pub jumbo_width: Width,
}

pub fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Rules {
    /// `widths` must be distinct, and there must be at least one.
    pub fn new(jumbo_width: Width, machine: &Machine, mut widths: Vec<Width>) -> Self {
        widths.sort_unstable_by(|a, b| b.cmp(a));
        let with_kerf = |width: Width| (width + machine.kerf).millionths();
        let unit = widths.iter().fold(0, |unit, &width| gcd(unit, with_kerf(width)));
        let sizes: Vec<Size> = widths.iter().map(|&width| with_kerf(width) / unit).collect();
        let capacity = with_kerf(machine.usable_width(jumbo_width)).max(0) / unit;
        let that_fit =
            (capacity / sizes[sizes.len() - 1]).min(limits::REELS_A_PATTERN as Size) as usize;
        let max_reels = machine.max_reels.map_or(that_fit, |most| most.min(that_fit));
        let lot = machine.run_multiple.unwrap_or(Count(1));
        Self {
            min_load: machine
                .min_used_width
                .map_or(1, |least| ((with_kerf(least) + unit - 1) / unit).max(1)),
            capacity,
            max_reels,
            max_distinct: machine.max_distinct_widths.map_or(max_reels, |most| most.min(max_reels)),
            min_count: machine.min_run.map_or(1, |least| least.0.div_ceil(lot.0).max(1) as Lots),
            max_count: (limits::JUMBOS_A_RUN / lot.0) as Lots,
            lot,
            jumbo_width,
            widths,
            sizes,
        }
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = WidthId> + ExactSizeIterator + use<> {
        (0..self.widths.len()).map(WidthId::new)
    }

    #[inline]
    pub fn size(&self, width: WidthId) -> Size {
        self.sizes[width.index()]
    }

    #[inline]
    pub fn load(&self, reels: &[WidthId]) -> Size {
        reels.iter().map(|&reel| self.size(reel)).sum()
    }

    /// Whether a pattern keeps every machine rule.
    pub fn fits(&self, pattern: &Pattern) -> bool {
        (self.min_load..=self.capacity).contains(&self.load(pattern))
            && pattern.len() <= self.max_reels
            && (pattern.len() <= self.max_distinct || pattern.distinct() <= self.max_distinct)
    }

    #[inline]
    pub fn allows_count(&self, count: Lots) -> bool {
        (self.min_count..=self.max_count).contains(&count)
    }

    /// Whether a run of this count cuts exactly one jumbo.
    #[inline]
    pub fn is_single(&self, count: Lots) -> bool {
        count == 1 && self.lot == Count(1)
    }

    pub fn jumbos(&self, count: Lots) -> Count {
        Count(count as u64 * self.lot.0)
    }

    /// The jumbo's width less the reels.
    pub fn trim(&self, reels: &[WidthId]) -> Width {
        self.jumbo_width - reels.iter().map(|reel| self.widths[reel.index()]).sum()
    }

    pub fn waste(&self, rows: &[Row]) -> TotalWidth {
        rows.iter().map(|row| self.trim(&row.pattern) * self.jumbos(row.count)).sum()
    }

    /// What `rows` make of each width.
    pub fn production(&self, rows: &[Row]) -> Vec<Lots> {
        let mut made = vec![0; self.widths.len()];
        for row in rows {
            row.pattern.iter().for_each(|reel| made[reel.index()] += row.count);
        }
        made
    }

    /// The number of one of this job's widths.
    pub fn id(&self, width: Width) -> WidthId {
        WidthId::new(self.widths.partition_point(|&wider| wider > width))
    }

    /// A run in the solver's terms, its count rounded up to whole lots.
    pub fn row(&self, run: &Run) -> Row {
        let pattern = run.reels.iter().map(|&reel| self.id(reel)).collect();
        Row { pattern, count: run.count.0.div_ceil(self.lot.0) as Lots }
    }

    /// A row in the job's terms, widest reel first.
    pub fn run(&self, row: &Row) -> Run {
        let reels = row.pattern.iter().map(|reel| self.widths[reel.index()]).collect();
        Run::new(self.jumbos(row.count), reels)
    }
}
