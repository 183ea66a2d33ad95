//! The paper: the jumbos that there are to cut, and the groups of reels that may share one.

use super::{Count, Decimal, Width};

/// A place in [`Job::jumbos`](super::Job::jumbos).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JumboIndex(pub usize);

/// A place in [`Job::groups`](super::Job::groups).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupIndex(pub usize);

/// The scheduler's own name for a jumbo.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct JumboId(pub String);

/// The scheduler's own name for a group.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GroupId(pub String);

/// A kind of parent reel.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Jumbo {
    /// Only a job's sole jumbo may have none.
    pub id: Option<JumboId>,
    /// From edge to edge.
    pub width: Width,
    /// How many there are. `None` is no limit.
    pub available: Option<Count>,
    /// Of one. `None` is `options.costs.jumbo` times its share of the widest jumbo's width.
    pub cost: Option<Decimal>,
    /// The one group that it serves. `None` is every group.
    pub group: Option<GroupIndex>,
}

/// Reels that may share a jumbo: one grade, grammage, reel length and core. Its figures say what a
/// reel is, for orders by weight or length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// Only a job's sole group may have none.
    pub id: Option<GroupId>,
    /// Grams a square metre.
    pub grammage_gsm: Option<Decimal>,
    /// Metres on a reel.
    pub reel_length_m: Option<Decimal>,
    /// A reel's outer diameter, which with the next two gives its length.
    pub diameter_mm: Option<Decimal>,
    /// The core's outer diameter.
    pub core_mm: Option<Decimal>,
    /// The paper's thickness, in micrometres.
    pub thickness_um: Option<Decimal>,
    /// What one jumbo weighs, where the group has one jumbo width.
    pub jumbo_weight_kg: Option<Decimal>,
}

impl Jumbo {
    /// A jumbo for every group, in any number, at the default cost.
    pub fn new(id: impl Into<String>, width: Width) -> Self {
        Self { id: Some(JumboId(id.into())), width, ..Self::default() }
    }

    pub(crate) fn serves(&self, group: GroupIndex) -> bool {
        self.group.is_none_or(|own| own == group)
    }
}

impl Group {
    /// A group of which only the name is known.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: Some(GroupId(id.into())), ..Self::default() }
    }
}
