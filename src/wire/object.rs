//! How a wire type is read, written and described, from one list of its keys.

use std::borrow::Cow;
use std::time::{Duration, SystemTime};

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use super::json::values::{Limit, Path, Read, Values};
use super::labels::Metadata;
use crate::model::{
    Code, Count, Decimal, Objective, Quantity, Stage, StopReason, TotalWidth, Width, limits,
};
use crate::validate::Excerpt;

/// A value in a job.
pub trait Member: Sized {
    const IS_REQUIRED: bool = true;

    /// `None` when the value is at fault, which has then been noted. Only a list has a `limit`.
    fn read(values: &mut Values, path: &Path, limit: Limit) -> Read<Option<Self>>;

    fn is_absent(&self) -> bool {
        false
    }
}

/// Declares an object of a job as a struct, with its reader, its writer and its schema. A key that
/// is not an `Option` is required, and is left blank where it could not be read. A list gives its
/// limit, and what that counts, after `=>`.
macro_rules! object {
    ($(#[$about:meta])* $name:ident {
        $($(#[$meta:meta])* $key:ident: $kind:ty $(=> ($most:expr, $of:literal))?,)*
    }) => {
        #[derive(Default, serde::Serialize, schemars::JsonSchema)]
        #[schemars(deny_unknown_fields)]
        $(#[$about])*
        pub struct $name {
            $(
                $(#[$meta])*
                $(#[schemars(length(max = $most))])?
                #[serde(skip_serializing_if = "Member::is_absent")]
                pub $key: $kind,
            )*
        }

        impl $name {
            pub const KEYS: &[&str] = &[$(stringify!($key)),*];
        }

        impl Member for $name {
            fn read(values: &mut Values, path: &Path, _: Limit) -> Read<Option<Self>> {
                let (mut object, required) = (Self::default(), [$(<$kind>::IS_REQUIRED),*]);
                let is_object = values.object(path, Self::KEYS, &required, |values, key, path| {
                    $(if key == stringify!($key) {
                        let limit = None $(.or(Some(($most, $of))))?;
                        object.$key = Member::read(values, path, limit)?.unwrap_or_default();
                    })*
                    Ok(())
                })?;
                Ok(is_object.then_some(object))
            }
        }
    };
}
pub(super) use object;

impl<T: Member> Member for Option<T> {
    const IS_REQUIRED: bool = false;

    fn read(values: &mut Values, path: &Path, limit: Limit) -> Read<Option<Self>> {
        T::read(values, path, limit).map(Some)
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

impl<T: Member + Default> Member for Vec<T> {
    fn read(values: &mut Values, path: &Path, limit: Limit) -> Read<Option<Self>> {
        let mut items = Vec::new();
        let is_sound = values.list(path, limit, |values, path| {
            T::read(values, path, None).map(|item| items.push(item.unwrap_or_default()))
        })?;
        Ok(is_sound.then_some(items))
    }
}

macro_rules! members {
    ($values:ident, $path:ident; $($kind:ty => $read:expr,)*) => {$(
        impl Member for $kind {
            #[inline]
            fn read($values: &mut Values, $path: &Path, _: Limit) -> Read<Option<Self>> {
                Ok($read)
            }
        }
    )*};
}

members! {
    values, path;
    bool => values.flag(path)?,
    u64 => values.whole(path)?,
    usize => values.whole(path)?.map(|whole| whole.try_into().unwrap_or(usize::MAX)),
    Count => values.whole(path)?.map(Count),
    Quantity => values.whole(path)?.map(Quantity),
    Width => values.width(path)?,
    Decimal => values.decimal(path)?,
    String => values.text(path)?.map(String::from),
    Objective => values.choice(path, Objective::ALL, Objective::name)?,
    Time => values.text(path)?.and_then(|text| Time::read(&text, values, path)),
    Vec<Stage> => {
        let mut stages = Vec::new();
        values.list(path, None, |values, path| {
            let stage = values.choice(path, Stage::ALL, Stage::name)?;
            stages.extend(stage.filter(|stage| !stages.contains(stage)));
            Ok(())
        })?.then_some(stages)
    },
}

impl Member for Metadata {
    fn read(values: &mut Values, _: &Path, _: Limit) -> Read<Option<Self>> {
        values.cursor.raw().map(|json| Some(Self::new(json)))
    }
}

/// A moment, written as RFC 3339 has it.
pub struct Time(pub SystemTime);

impl Time {
    fn read(text: &str, values: &mut Values, path: &Path) -> Option<Self> {
        let time = Self::parse(&text.to_ascii_uppercase().replacen(' ', "T", 1));
        if time.is_none() {
            let message = format_args!(
                "`{}` is not a time from 1970 on with its zone; \
                 write one such as 2030-01-31T06:00:00Z or 2030-01-31T07:00:00+01:00",
                Excerpt(text)
            );
            values.faults.add(Code::WrongType, path, message);
        }
        time.map(Self)
    }

    fn parse(text: &str) -> Option<SystemTime> {
        let text = text.strip_suffix('Z').map_or(text.into(), |local| format!("{local}+00:00"));
        let (local, zone) = text.split_at_checked(text.len().checked_sub("+00:00".len())?)?;
        let (sign, offset) = zone.split_at_checked(1)?;
        let utc = |time: String| humantime::parse_rfc3339(&time).ok();
        let offset: Duration =
            utc(format!("1970-01-01T{offset}:00Z"))?.duration_since(SystemTime::UNIX_EPOCH).ok()?;
        let time = match (utc(format!("{local}Z"))?, sign) {
            (local, "+") => local - offset,
            (local, "-") => local + offset,
            _ => return None,
        };
        // Only these can be written again.
        (SystemTime::UNIX_EPOCH..=utc("9999-12-31T23:59:59Z".into())?)
            .contains(&time)
            .then_some(time)
    }
}

macro_rules! texts {
    ($($kind:ty => $text:expr,)*) => {$(
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let text: fn(&Self) -> _ = $text;
                serializer.collect_str(&text(self))
            }
        }
    )*};
}

texts! {
    Objective => |objective| objective.name(),
    Stage => |stage| stage.name(),
    Time => |time| humantime::format_rfc3339(time.0),
}

macro_rules! schemas {
    ($generator:ident; $($kind:ty => $schema:expr,)*) => {$(
        impl JsonSchema for $kind {
            fn schema_name() -> Cow<'static, str> {
                stringify!($kind).into()
            }

            fn json_schema($generator: &mut SchemaGenerator) -> Schema {
                let _ = &$generator;
                $schema
            }
        }
    )*};
}

schemas! {
    generator;
    Count => u64::json_schema(generator),
    Quantity => u64::json_schema(generator),
    Width => exact_number(generator, limits::UNITS_A_WIDTH.into()),
    Decimal => exact_number(generator, Decimal::MOST.millionths() / 1_000_000),
    TotalWidth => json_schema!({"type": "number"}),
    Objective => json_schema!({"type": "string", "enum": Objective::ALL}),
    Stage => json_schema!({"type": "string", "enum": Stage::ALL}),
    StopReason => json_schema!({"type": "string", "enum": StopReason::ALL.map(StopReason::name)}),
    Time => json_schema!({"type": "string", "format": "date-time"}),
    Metadata => json_schema!({}),
}

/// A job may write it as a string too.
fn exact_number(generator: &SchemaGenerator, most: i128) -> Schema {
    match generator.contract().is_serialize() {
        true => json_schema!({"type": "number"}),
        false => json_schema!({"type": ["number", "string"], "minimum": 0, "maximum": most}),
    }
}
