//! The jumbos and the groups, and that every run and order has one of each.

use rustc_hash::FxHashSet;

use super::faults::{Excerpt, Faults};
use crate::model::{Code, Decimal, Group, GroupIndex, Job, Jumbo, Width, limits};

/// Whether the lists are within their limits and every index leads somewhere. If not, nothing
/// else can be looked at.
pub fn is_linked(job: &Job, faults: &mut Faults) -> bool {
    let mut linked = true;
    let (jumbos, groups) = (job.jumbos.len(), job.groups.len());
    for (list, length, most) in
        [("jumbos", jumbos, limits::JUMBOS), ("groups", groups, limits::GROUPS)]
    {
        match length {
            0 => faults.add(Code::MissingKey, list, "is empty; give at least one"),
            _ if length > most => faults.limit(list, length, most, list),
            _ => continue,
        }
        linked = false;
    }
    let mut link = |list: &str, place: usize, key: &str, index: usize, length: usize| {
        if index >= length {
            let message = format_args!("is {index}, but there are {length}; give one of them");
            faults.add(Code::UnknownValue, format_args!("{list}[{place}].{key}"), message);
            linked = false;
        }
    };
    for (place, run) in job.plan.runs.iter().enumerate() {
        link("patterns", place, "group", run.group.0, groups);
        link("patterns", place, "jumbo", run.jumbo.0, jumbos);
    }
    for (place, order) in job.orders.iter().enumerate() {
        link("orders", place, "group", order.group.0, groups);
    }
    for (place, jumbo) in job.jumbos.iter().enumerate() {
        link("jumbos", place, "group", jumbo.group.unwrap_or_default().0, groups);
    }
    linked
}

/// Says whether patterns and orders can be judged by these jumbos and groups.
pub fn check(job: &Job, faults: &mut Faults) -> bool {
    ids("jumbos", job.jumbos.iter().map(|jumbo| jumbo.id.as_ref().map(|id| &*id.0)), faults);
    ids("groups", job.groups.iter().map(|group| group.id.as_ref().map(|id| &*id.0)), faults);
    let mut sound = true;
    for (place, jumbo) in job.jumbos.iter().enumerate() {
        sound &= self::jumbo(job, place, jumbo, faults);
    }
    for (place, group) in job.groups.iter().enumerate() {
        sound &= self::group(job, place, group, faults);
    }
    sound
}

fn ids<'a>(list: &str, ids: impl ExactSizeIterator<Item = Option<&'a str>>, faults: &mut Faults) {
    let (several, mut seen) = (ids.len() > 1, FxHashSet::default());
    for (place, id) in ids.enumerate() {
        let path = format_args!("{list}[{place}].id");
        match id {
            None if several => faults.missing(path),
            Some(id) if id.len() > limits::LABEL_BYTES => {
                faults.limit(path, id.len(), limits::LABEL_BYTES, "bytes an id");
            }
            Some(id) if !seen.insert(id) => {
                let message = format_args!("`{}` is given twice; rename one", Excerpt(id));
                faults.add(Code::DuplicateId, path, message);
            }
            _ => {}
        }
    }
}

fn jumbo(job: &Job, place: usize, jumbo: &Jumbo, faults: &mut Faults) -> bool {
    let path = format_args!("jumbos[{place}]");
    if let Some(cost) = jumbo.cost {
        faults.positive(format_args!("{path}.cost"), cost, limits::COST);
    }
    if let Some(available) = jumbo.available {
        faults.at_most(format_args!("{path}.available"), available.0, limits::JUMBOS_IN_STOCK);
        if jumbo.group.is_none() && job.groups.len() > 1 {
            let message = "is required for a jumbo with `available` in a job of several groups; \
                say which group that stock belongs to";
            faults.add(Code::MissingKey, format_args!("{path}.group"), message);
        }
    }
    let path = if job.names_jumbos() { format!("{path}.width") } else { "jumbo_width".into() };
    faults.width(path, jumbo.width, "give the width of the parent reel")
}

fn group(job: &Job, place: usize, group: &Group, faults: &mut Faults) -> bool {
    let (path, mut sound) = (format_args!("groups[{place}]"), true);
    for (key, figure) in [
        ("grammage_gsm", group.grammage_gsm),
        ("reel_length_m", group.reel_length_m),
        ("diameter_mm", group.diameter_mm),
        ("core_mm", group.core_mm.filter(|&core| core != Decimal::ZERO)),
        ("thickness_um", group.thickness_um),
        ("jumbo_weight_kg", group.jumbo_weight_kg),
    ] {
        let path = format_args!("{path}.{key}");
        sound &= figure.is_none_or(|figure| faults.positive(path, figure, limits::REEL_FIGURE));
    }
    if let Some((outer, core)) = group.diameter_mm.zip(group.core_mm).filter(|(a, b)| a <= b) {
        let message = format_args!("{core} leaves no paper in a diameter_mm of {outer}; lower it");
        faults.add(Code::OutOfRange, format_args!("{path}.core_mm"), message);
        sound = false;
    }
    let own = job.jumbos.iter().filter(|jumbo| jumbo.serves(GroupIndex(place)));
    let mut widths = own.map(|jumbo| jumbo.width).filter(|&width| width > Width::ZERO);
    if let Some(first) = widths.next().filter(|_| group.jumbo_weight_kg.is_some())
        && let Some(other) = widths.find(|&width| width != first)
    {
        let message = format_args!(
            "does not say whether it is of the jumbo of {first} or of {other}; \
             give grammage_gsm and reel_length_m in its place"
        );
        faults.add(Code::ConflictingKeys, format_args!("{path}.jumbo_weight_kg"), message);
    }
    sound
}
