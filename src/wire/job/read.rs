//! From the keys of a job to the model.

use std::fmt::Display;
use std::time::Duration;

use super::draft::Draft;
use super::keys::{CostKeys, GroupKeys, JobKeys, OptionKeys, OrderKeys};
use super::message::JobMessage;
use super::names::Names;
use super::overrides::Overrides;
use crate::model::{
    Amount, Band, Code, Costs, Group, GroupIndex, Job, Jumbo, JumboIndex, Options, Order, OrderId,
    Quantity, Run, Tolerance, limits,
};
use crate::validate::Faults;
use crate::wire::json::values::{Path, Values};
use crate::wire::json::{Cursor, SyntaxError};
use crate::wire::labels::{Labels, SCHEMA_VERSION};
use crate::wire::machine::MachineKeys;
use crate::wire::object::Member;
use crate::wire::{Rejected, decode};

impl JobMessage {
    /// Reads and validates one job, in UTF-8 or UTF-16. `fallback_id` names a job that has no
    /// `job_id`.
    ///
    /// # Errors
    ///
    /// When the job has faults.
    pub fn from_json(bytes: &[u8], fallback_id: Option<&str>) -> Result<Self, Rejected> {
        let overrides = Overrides::default();
        from_bytes(bytes, &overrides).finish(fallback_id, &overrides).map_err(Rejected)
    }
}

pub fn from_bytes(bytes: &[u8], overrides: &Overrides) -> Draft {
    if bytes.len() > limits::MESSAGE_BYTES {
        let message = "the job is above the limit of 8 MiB (8388608 bytes) a message; \
            split it, or send less metadata";
        return Draft::refused(Code::LimitExceeded, message);
    }
    let text = match decode::unicode(bytes) {
        Ok(text) => text,
        Err(error) => return Draft::refused(Code::InvalidEncoding, error),
    };
    let homes = &[("machine", MachineKeys::KEYS), ("options", OptionKeys::KEYS)];
    let cursor = Cursor::new(&text);
    let mut values = Values { cursor, faults: Faults::default(), homes, fractions: false };
    let keys = JobKeys::read(&mut values, &Path::Root, None);
    let keys = keys.and_then(|keys| values.cursor.end().map(|()| keys));
    let Values { mut faults, fractions, .. } = values;
    match keys {
        Ok(Some(mut keys)) => {
            let (id, unit, metadata) = (keys.job_id.take(), keys.unit.take(), keys.metadata.take());
            let (labels, job) =
                (Labels { id, unit, metadata, fractions }, job(keys, overrides, &mut faults));
            Draft { labels, job, faults, is_whole: true, ..Draft::default() }
        }
        Ok(None) => Draft { faults, ..Draft::default() },
        // Whatever was noted before broken syntax may be a mere symptom of it.
        Err(error @ SyntaxError::TooDeep) => Draft::refused(Code::LimitExceeded, error),
        Err(error) => Draft::refused(Code::InvalidJson, error),
    }
}

fn job(keys: JobKeys, overrides: &Overrides, faults: &mut Faults) -> Job {
    faults.finish_reading();
    if let Some(version) = keys.schema_version.filter(|&version| version != SCHEMA_VERSION) {
        let message = format_args!(
            "is {version}, but this release reads version {SCHEMA_VERSION}; \
             send that, or upgrade slitwise"
        );
        faults.add(Code::UnsupportedVersion, "schema_version", message);
    }
    let (listed, mut patterns) =
        (keys.groups.unwrap_or_default(), keys.patterns.unwrap_or_default());
    let orders = keys.orders.unwrap_or_default();
    let labels: Vec<_> = patterns.iter_mut().map(|pattern| pattern.group.take()).collect();
    let mentions = labels.iter().chain(orders.iter().map(|order| &order.group));
    let mut job = Job::new(keys.jumbo_width.unwrap_or_default());
    let groups = match listed.as_slice() {
        [] => Names::mentioned("groups", mentions.filter_map(Option::as_deref)),
        listed => Names::listed("groups", listed.iter().map(|group| group.id.as_str())),
    };
    if !listed.is_empty() {
        job.groups = listed.iter().map(group).collect();
    } else if !groups.ids().is_empty() {
        job.groups = groups.ids().iter().map(|&id| Group::new(id)).collect();
    }

    let stock = keys.jumbos.unwrap_or_default().into_iter().enumerate().map(|(place, keys)| {
        let path = format_args!("jumbos[{place}].group");
        let group = keys.group.map(|label| GroupIndex(groups.place(Some(&label), path, faults)));
        Jumbo {
            available: keys.available,
            cost: keys.cost,
            group,
            ..Jumbo::new(keys.id, keys.width)
        }
    });
    let stock: Vec<Jumbo> = stock.collect();
    match (keys.jumbo_width, stock.is_empty()) {
        (Some(_), true) => {}
        (Some(_), false) => {
            faults.add(Code::ConflictingKeys, "jumbo_width", "is given beside `jumbos`; keep one");
            job.jumbos = stock;
        }
        (None, false) => job.jumbos = stock,
        (None, true) => match overrides.jumbos(&[]) {
            Some(given) => job.jumbos = given,
            None if faults.is_unread("jumbos") => faults.excuse("jumbo_width"),
            None => faults.add(Code::MissingKey, "jumbo_width", "is required; add it, or `jumbos`"),
        },
    }
    let jumbos = Names::listed("jumbos", job.jumbos.iter().flat_map(|it| &it.id).map(|id| &*id.0));

    for (place, (pattern, group)) in patterns.into_iter().zip(&labels).enumerate() {
        let path = format_args!("patterns[{place}]");
        let group = groups.place(group.as_deref(), format_args!("{path}.group"), faults);
        let jumbo = jumbos.place(pattern.jumbo.as_deref(), format_args!("{path}.jumbo"), faults);
        let (count, reels) = (pattern.count, pattern.reels);
        let run = Run { count, reels, group: GroupIndex(group), jumbo: JumboIndex(jumbo) };
        job.locked.runs.extend((pattern.locked == Some(true)).then(|| run.clone()));
        job.plan.runs.push(run);
    }
    for (place, keys) in orders.iter().enumerate() {
        let path = format_args!("orders[{place}]");
        let group = groups.place(keys.group.as_deref(), format_args!("{path}.group"), faults);
        let (id, filler) = (keys.id.clone().map(OrderId), keys.filler == Some(true));
        job.orders.push(Order {
            id,
            group: GroupIndex(group),
            filler,
            ..order(keys, path, faults)
        });
    }
    job.machine = keys.machine.unwrap_or_default().into();
    job.options = options(keys.options.unwrap_or_default());
    job
}

fn group(keys: &GroupKeys) -> Group {
    Group {
        grammage_gsm: keys.grammage_gsm,
        reel_length_m: keys.reel_length_m,
        diameter_mm: keys.diameter_mm,
        core_mm: keys.core_mm,
        thickness_um: keys.thickness_um,
        jumbo_weight_kg: keys.jumbo_weight_kg,
        ..Group::new(&keys.id)
    }
}

/// An order whose amount is at fault stands as one with no fault of its own.
fn order(keys: &OrderKeys, path: impl Display, faults: &mut Faults) -> Order {
    let tolerance = Tolerance {
        under_percent: keys.under_percent.or(keys.tolerance_percent),
        over_percent: keys.over_percent.or(keys.tolerance_percent),
    };
    let (in_percent, bound) = (tolerance != Tolerance::default(), keys.min.or(keys.max));
    let amounts = [
        keys.quantity.map(Amount::Reels),
        keys.weight_kg.map(Amount::Kilograms),
        keys.length_m.map(Amount::Metres),
    ];
    let mut amounts = amounts.into_iter().flatten();
    let (code, key, message) = match (amounts.next(), amounts.next()) {
        (None, _) => {
            (Code::MissingKey, ".quantity", "is required; add it, or weight_kg or length_m")
        }
        (_, Some(_)) => {
            (Code::ConflictingKeys, "", "has two of quantity, weight_kg and length_m; keep one")
        }
        _ if keys.filler == Some(true)
            && keys.max.is_none()
            && tolerance.over_percent.is_none() =>
        {
            (Code::MissingKey, ".max", "is required of a filler; add it, or over_percent")
        }
        (Some(Amount::Reels(quantity)), _) if !in_percent => {
            let [min, max] = [keys.min, keys.max].map(|bound| bound.unwrap_or(quantity));
            return Order::new(keys.width, Band { min, quantity, max });
        }
        (Some(amount), _) if bound.is_none() => {
            return Order::by_amount(keys.width, amount, tolerance);
        }
        _ => (
            Code::ConflictingKeys,
            if keys.min.is_some() { ".min" } else { ".max" },
            "goes only with `quantity` and no per cent; use under_percent and over_percent instead",
        ),
    };
    let is_unread = |key| faults.is_unread(format_args!("{path}.{key}"));
    if code != Code::MissingKey || !["weight_kg", "length_m"].into_iter().any(is_unread) {
        faults.add(code, format_args!("{path}{key}"), message);
    }
    Order::new(keys.width, Band::exactly(Quantity(1)))
}

fn options(keys: OptionKeys) -> Options {
    let (usual, CostKeys { jumbo, pattern, knife_change }) =
        (Options::default(), keys.costs.unwrap_or_default());
    Options {
        time_limit: keys.time_limit_ms.map_or(usual.time_limit, Duration::from_millis),
        work_limit: keys.work_limit,
        seed: keys.seed.unwrap_or(usual.seed),
        objective: keys.objective.unwrap_or(usual.objective),
        extra_jumbos: keys.extra_jumbos,
        costs: Costs { jumbo: jumbo.unwrap_or(usual.costs.jumbo), pattern, knife_change },
        alternatives: keys.alternatives.unwrap_or(usual.alternatives),
        repair: keys.repair.unwrap_or(usual.repair),
        answer_by: keys.answer_by.map(|time| time.0),
        stages: keys.stages.unwrap_or(usual.stages),
    }
}
