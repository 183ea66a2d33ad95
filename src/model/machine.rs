//! The winder's rules.

use super::{Code, Count, Width};

/// The winder's rules. One that is `None` does not apply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Machine {
    /// Most reels in a pattern.
    pub max_reels: Option<usize>,
    /// Most different widths in a pattern.
    pub max_distinct_widths: Option<usize>,
    /// Least that a pattern uses, kerfs included.
    pub min_used_width: Option<Width>,
    /// Most by which a pattern's used width may fall short of its jumbo's width.
    pub max_trim: Option<Width>,
    /// Fewest jumbos in a run.
    pub min_run: Option<Count>,
    /// Every count is a multiple of this.
    pub run_multiple: Option<Count>,
    /// Lost at each edge of the jumbo.
    pub edge_trim: Width,
    /// Lost between two reels.
    pub kerf: Width,
    /// Where the knives stand before the first run.
    pub knife_positions: Vec<Width>,
}

/// A rule that a pattern or its count breaks, with what was found and what is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    TooWide { used: Width, usable: Width },
    MinUsedWidth { used: Width, least: Width },
    MaxTrim { trim: Width, most: Width },
    MaxReels { reels: usize, most: usize },
    MaxDistinctWidths { widths: usize, most: usize },
    MinRun { count: Count, least: Count },
    RunMultiple { count: Count, multiple: Count },
}

impl Breach {
    /// Its code, and its cause as said of a pattern or of its count.
    pub fn describe(self) -> (Code, String) {
        let merged = "once equal patterns are merged";
        match self {
            Self::TooWide { used, usable } => {
                let over = used - usable;
                let cause =
                    format!("is {over} too wide: it uses {used} of a usable width of {usable}");
                (Code::TooWide, cause)
            }
            Self::MinUsedWidth { used, least } => {
                (Code::MinUsedWidth, format!("uses {used}, but min_used_width is {least}"))
            }
            Self::MaxTrim { trim, most } => {
                (Code::MaxTrim, format!("leaves {trim} of its jumbo, but max_trim is {most}"))
            }
            Self::MaxReels { reels, most } => {
                (Code::MaxReels, format!("has {reels} reels, but max_reels is {most}"))
            }
            Self::MaxDistinctWidths { widths, most } => {
                let cause = format!("has {widths} widths, but max_distinct_widths is {most}");
                (Code::MaxDistinctWidths, cause)
            }
            Self::MinRun { count, least } => {
                (Code::MinRun, format!("is {count} {merged}, but min_run is {least}"))
            }
            Self::RunMultiple { count, multiple } => {
                (Code::RunMultiple, format!("is {count} {merged}, but run_multiple is {multiple}"))
            }
        }
    }
}

impl Machine {
    /// The most that a pattern may use of a jumbo.
    pub(crate) fn usable_width(&self, jumbo_width: Width) -> Width {
        jumbo_width - self.edge_trim - self.edge_trim
    }

    /// The reels, plus one kerf between each two.
    pub(crate) fn used_width(&self, reels: &[Width]) -> Width {
        reels.iter().copied().reduce(|used, reel| used + self.kerf + reel).unwrap_or_default()
    }

    /// The knife positions for these reels: the far edge of each, in rising order.
    pub fn knives<'a>(&self, reels: &'a [Width]) -> impl Iterator<Item = Width> + use<'a> {
        let kerf = self.kerf;
        reels.iter().scan(self.edge_trim, move |edge, &reel| {
            let knife = *edge + reel;
            *edge = knife + kerf;
            Some(knife)
        })
    }

    pub(crate) fn pattern_breaches(&self, jumbo_width: Width, reels: &[Width]) -> Vec<Breach> {
        let (used, usable) = (self.used_width(reels), self.usable_width(jumbo_width));
        let mut distinct = reels.to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        let (reels, widths) = (reels.len(), distinct.len());
        [
            (used > usable).then_some(Breach::TooWide { used, usable }),
            self.min_used_width
                .filter(|&least| used < least)
                .map(|least| Breach::MinUsedWidth { used, least }),
            self.max_trim
                .filter(|&most| jumbo_width - used > most)
                .map(|most| Breach::MaxTrim { trim: jumbo_width - used, most }),
            self.max_reels
                .filter(|&most| reels > most)
                .map(|most| Breach::MaxReels { reels, most }),
            self.max_distinct_widths
                .filter(|&most| widths > most)
                .map(|most| Breach::MaxDistinctWidths { widths, most }),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// Judges the count of a run, after equal patterns are merged.
    pub(crate) fn count_breaches(&self, count: Count) -> Vec<Breach> {
        let short = self.min_run.filter(|&least| count < least);
        let uneven = self.run_multiple.filter(|multiple| !count.0.is_multiple_of(multiple.0));
        let short = short.map(|least| Breach::MinRun { count, least });
        let uneven = uneven.map(|multiple| Breach::RunMultiple { count, multiple });
        short.into_iter().chain(uneven).collect()
    }
}
