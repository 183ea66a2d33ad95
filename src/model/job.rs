//! A job: the fixed input.

use std::collections::BTreeMap;

use super::{
    Band, Count, Group, GroupIndex, Jumbo, JumboIndex, Machine, Options, Order, Plan, Run, Width,
};

/// A plan to reduce, orders to plan, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// At least one.
    pub jumbos: Vec<Jumbo>,
    /// At least one, in cutting order.
    pub groups: Vec<Group>,
    /// The plan as written, repeats included. A group with no runs is planned from its orders.
    pub plan: Plan,
    /// Those runs of `plan` that the solution must cut at least as often.
    pub locked: Plan,
    /// In the order in which those of one width are filled.
    pub orders: Vec<Order>,
    /// The winder's rules.
    pub machine: Machine,
    /// What to minimise, and for how long.
    pub options: Options,
    /// Of all widths. It is needed only to weigh a reel by its grammage.
    pub unit: Option<Unit>,
}

/// A unit of width that can be turned into metres.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `mm`
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
}

impl Unit {
    /// The unit that a job's label names, if it is one of these.
    pub(crate) fn named(label: &str) -> Option<Self> {
        match label {
            "mm" => Some(Self::Millimetre),
            "cm" => Some(Self::Centimetre),
            "m" => Some(Self::Metre),
            "in" => Some(Self::Inch),
            _ => None,
        }
    }
}

impl Default for Job {
    fn default() -> Self {
        Self::new(Width::ZERO)
    }
}

impl Job {
    /// A job of one jumbo width and one group, with nothing to cut yet.
    pub fn new(jumbo_width: Width) -> Self {
        Self {
            jumbos: vec![Jumbo { width: jumbo_width, ..Jumbo::default() }],
            groups: vec![Group::default()],
            plan: Plan::default(),
            locked: Plan::default(),
            orders: Vec::new(),
            machine: Machine::default(),
            options: Options::default(),
            unit: None,
        }
    }

    /// The width of a run's jumbo, less its reels.
    ///
    /// # Panics
    ///
    /// When the job has no such jumbo.
    pub fn trim(&self, run: &Run) -> Width {
        run.trim(self.jumbo(run.jumbo).width)
    }

    pub(crate) fn jumbo(&self, index: JumboIndex) -> &Jumbo {
        &self.jumbos[index.0]
    }

    pub(crate) fn jumbo_label(&self, index: JumboIndex) -> Option<String> {
        self.jumbo(index).id.clone().map(|id| id.0)
    }

    pub(crate) fn group_label(&self, index: GroupIndex) -> Option<String> {
        self.groups[index.0].id.clone().map(|id| id.0)
    }

    /// The first of the widest jumbos. An extra jumbo is one of these.
    pub(crate) fn widest_jumbo(&self) -> JumboIndex {
        let places = (0..self.jumbos.len()).rev();
        JumboIndex(places.max_by_key(|&place| self.jumbos[place].width).unwrap_or_default())
    }

    pub(crate) fn widest(&self) -> Width {
        self.jumbo(self.widest_jumbo()).width
    }

    /// The widest jumbo that serves a group, if any does.
    pub(crate) fn widest_for(&self, group: GroupIndex) -> Option<Width> {
        self.jumbos.iter().filter(|jumbo| jumbo.serves(group)).map(|jumbo| jumbo.width).max()
    }

    /// Each jumbo of which the plan cuts more than there are, with how many it cuts.
    pub(crate) fn overdrawn(&self) -> impl Iterator<Item = (JumboIndex, Count)> {
        self.jumbos.iter().enumerate().filter_map(|(place, jumbo)| {
            let (available, index) = (jumbo.available?, JumboIndex(place));
            let runs = self.plan.runs.iter().filter(|run| run.jumbo == index);
            let cut = Count(runs.fold(0, |cut, run| run.count.0.saturating_add(cut)));
            (cut > available).then_some((index, cut))
        })
    }

    /// Whether the plan breaks a rule, as only that of a job with `repair` may.
    pub(crate) fn needs_repair(&self) -> bool {
        let breaks_a_rule = |run: &Run| {
            !self.machine.pattern_breaches(self.jumbo(run.jumbo).width, &run.reels).is_empty()
                || !self.machine.count_breaches(run.count).is_empty()
        };
        self.options.repair
            && (self.overdrawn().next().is_some()
                || self.plan.merged().runs.iter().any(breaks_a_rule))
    }

    /// Whether the job has `jumbos` rather than a `jumbo_width`.
    pub(crate) fn names_jumbos(&self) -> bool {
        self.jumbos.iter().any(|jumbo| jumbo.id.is_some())
    }

    /// The orders of each width, added up whatever their group.
    pub(crate) fn ordered(&self) -> BTreeMap<Width, Band> {
        let mut bands = BTreeMap::<Width, Band>::new();
        for order in &self.orders {
            let band = bands.entry(order.width).or_default();
            band.min += order.band.min;
            band.quantity += order.band.quantity;
            band.max += order.band.max;
        }
        bands
    }

    /// What a reduction of `start` may make of each width: the same as `start` does, or anything
    /// in the ordered band, stretched to include `start`. It is for a job of one group.
    pub(crate) fn allowed(&self, start: &Plan) -> BTreeMap<Width, Band> {
        let made = start.production();
        let mut bands = self.ordered();
        for (width, band) in &mut bands {
            let made = made.get(width).copied().unwrap_or_default();
            (band.min, band.max) = (band.min.min(made), band.max.max(made));
        }
        for (width, made) in made {
            bands.entry(width).or_insert(Band::exactly(made));
        }
        bands
    }
}
