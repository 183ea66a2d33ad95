//! The keys of a job, and where each one goes.

use std::time::Duration;

use super::values::{Keys, Path, Read, Values};
use super::{Draft, Overrides};
use crate::model::{
    Band, Code, Count, Job, Machine, Objective, Options, Order, OrderId, Quantity, Run, Stage,
    Width, limits,
};
use crate::validate::{self, Faults};
use crate::wire::json::{Cursor, Metadata, SyntaxError};
use crate::wire::{SCHEMA_VERSION, decode};

pub const JOB: Keys = Keys {
    known: &[
        "jumbo_width",
        "patterns",
        "orders",
        "schema_version",
        "job_id",
        "unit",
        "machine",
        "options",
        "metadata",
    ],
    required: 1,
};
pub const PATTERN: Keys = Keys { known: &["count", "reels", "locked"], required: 2 };
pub const ORDER: Keys = Keys { known: &["width", "quantity", "id", "min", "max"], required: 2 };
pub const MACHINE: Keys = Keys {
    known: &[
        "max_reels",
        "max_distinct_widths",
        "min_used_width",
        "min_run",
        "run_multiple",
        "edge_trim",
        "kerf",
        "knife_positions",
    ],
    required: 0,
};
pub const OPTIONS: Keys = Keys {
    known: &["time_limit_ms", "work_limit", "seed", "objective", "extra_jumbos", "stages"],
    required: 0,
};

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
    let mut draft = Draft::default();
    let mut values = Values { cursor: Cursor::new(&text), faults: Faults::default() };
    match job(&mut values, &mut draft, overrides) {
        Ok(is_whole) => (draft.is_whole, draft.faults) = (is_whole, values.faults),
        // Whatever was noted before broken syntax may be a mere symptom of it.
        Err(error @ SyntaxError::TooDeep) => draft.faults.add(Code::LimitExceeded, "", error),
        Err(error) => draft.faults.add(Code::InvalidJson, "", error),
    }
    draft
}

fn job(values: &mut Values, draft: &mut Draft, overrides: &Overrides) -> Read<bool> {
    let Draft { labels, job, .. } = draft;
    let (mut patterns, mut reels, mut orders) = (0, 0, 0);
    let keys = Keys { required: usize::from(overrides.jumbo_width.is_none()), ..JOB };
    let is_object = values.object(&Path::Root, &keys, |values, key, path| {
        match key {
            "schema_version" => version(values, path)?,
            "job_id" => labels.id = values.text(path)?.map(String::from),
            "unit" => labels.unit = values.text(path)?.map(String::from),
            "jumbo_width" => job.jumbos[0].width = values.width(path)?.unwrap_or_default(),
            "patterns" => {
                patterns = values.list(path, limits::PATTERNS, |values, path| {
                    pattern(values, path, job, &mut reels)
                })?;
            }
            "orders" => {
                orders = values.list(path, limits::ORDERS, |values, path| {
                    order(values, path).map(|order| job.orders.push(order))
                })?;
            }
            "machine" => machine(values, path, &mut job.machine)?,
            "options" => options(values, path, &mut job.options)?,
            _ => labels.metadata = Some(Metadata::new(values.cursor.raw()?)),
        }
        Ok(())
    })?;
    values.cursor.end()?;
    Ok(is_object && validate::list_sizes(patterns, reels, orders, &mut values.faults))
}

fn version(values: &mut Values, path: &Path) -> Read<()> {
    if let Some(version) = values.whole(path)?.filter(|&version| version != SCHEMA_VERSION) {
        let message = format_args!(
            "is {version}, but this release reads version {SCHEMA_VERSION}; \
             send that, or upgrade slitwise"
        );
        values.faults.add(Code::UnsupportedVersion, path, message);
    }
    Ok(())
}

fn pattern(values: &mut Values, path: &Path, job: &mut Job, listed: &mut usize) -> Read<()> {
    // Patterns tend to be of one size, so the last one's spares most of the growing.
    let reels = Vec::with_capacity(job.plan.runs.last().map_or(0, |run| run.reels.len()));
    let (mut run, mut locked) = (Run::new(Count(0), reels), false);
    values.object(path, &PATTERN, |values, key, path| {
        match key {
            "count" => run.count = Count(values.whole(path)?.unwrap_or(0)),
            "locked" => locked = values.flag(path)?,
            _ => {
                let room =
                    limits::REELS_A_PATTERN.min(limits::REELS_LISTED.saturating_sub(*listed));
                let length = widths(values, path, room, &mut run.reels)?;
                if length > limits::REELS_A_PATTERN {
                    values.faults.limit(path, length, limits::REELS_A_PATTERN, "reels a pattern");
                    run.reels.clear();
                }
                *listed += length;
            }
        }
        Ok(())
    })?;
    if locked {
        job.locked.runs.push(run.clone());
    }
    job.plan.runs.push(run);
    Ok(())
}

fn widths(values: &mut Values, path: &Path, most: usize, into: &mut Vec<Width>) -> Read<usize> {
    values.list(path, most, |values, path| {
        values.width(path).map(|width| into.push(width.unwrap_or_default()))
    })
}

fn order(values: &mut Values, path: &Path) -> Read<Order> {
    let (mut id, mut width, mut quantity, mut min, mut max) = (None, None, None, None, None);
    values.object(path, &ORDER, |values, key, path| {
        match key {
            "id" => id = values.text(path)?.map(|id| OrderId(id.into())),
            "width" => width = values.width(path)?,
            "quantity" => quantity = values.whole(path)?.map(Quantity),
            "min" => min = values.whole(path)?.map(Quantity),
            _ => max = values.whole(path)?.map(Quantity),
        }
        Ok(())
    })?;
    // An unread quantity stands as a band with no fault of its own.
    let band = quantity.map_or(Band::exactly(Quantity(1)), |quantity| Band {
        min: min.unwrap_or(quantity),
        quantity,
        max: max.unwrap_or(quantity),
    });
    Ok(Order { id, ..Order::new(width.unwrap_or_default(), band) })
}

fn machine(values: &mut Values, path: &Path, machine: &mut Machine) -> Read<()> {
    let size = |whole: u64| usize::try_from(whole).unwrap_or(usize::MAX);
    let read = values.object(path, &MACHINE, |values, key, path| {
        match key {
            "max_reels" => machine.max_reels = values.whole(path)?.map(size),
            "max_distinct_widths" => machine.max_distinct_widths = values.whole(path)?.map(size),
            "min_used_width" => machine.min_used_width = values.width(path)?,
            "min_run" => machine.min_run = values.whole(path)?.map(Count),
            "run_multiple" => machine.run_multiple = values.whole(path)?.map(Count),
            "edge_trim" => machine.edge_trim = values.width(path)?.unwrap_or_default(),
            "kerf" => machine.kerf = values.width(path)?.unwrap_or_default(),
            _ => {
                let most = validate::KNIFE_POSITIONS;
                let length = widths(values, path, most, &mut machine.knife_positions)?;
                if length > most {
                    values.faults.limit(path, length, most, "knife positions");
                }
            }
        }
        Ok(())
    });
    read.map(drop)
}

fn options(values: &mut Values, path: &Path, options: &mut Options) -> Read<()> {
    let read = values.object(path, &OPTIONS, |values, key, path| {
        match key {
            "time_limit_ms" => {
                options.time_limit = Duration::from_millis(values.whole(path)?.unwrap_or(0));
            }
            "work_limit" => options.work_limit = values.whole(path)?,
            "seed" => options.seed = values.whole(path)?.unwrap_or(0),
            "extra_jumbos" => options.extra_jumbos = values.whole(path)?.map(Count),
            "objective" => {
                let objective = values.choice(path, Objective::ALL, Objective::name)?;
                options.objective = objective.unwrap_or_default();
            }
            _ => {
                options.stages.clear();
                values.list(path, usize::MAX, |values, path| {
                    let stage = values.choice(path, Stage::ALL, Stage::name)?;
                    options.stages.extend(stage.filter(|stage| !options.stages.contains(stage)));
                    Ok(())
                })?;
            }
        }
        Ok(())
    });
    read.map(drop)
}
