//! What a file cannot always say for itself.

use std::str::FromStr;

use encoding_rs::Encoding;

use super::roles::role::{Given, Role};
use super::text::notation::{Distance, Repeat};
use super::text::number::DecimalMark;
use super::text::unit::{self, Unit};
use crate::model::{Count, Width};
use crate::wire::Overrides;

#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// Without the widths below, which may need converting.
    pub overrides: Overrides,
    pub widths: Vec<(Role, Distance)>,
    pub jumbos: Vec<(Distance, Option<Count>)>,
    pub columns: Vec<Given>,
    pub sheets: Vec<String>,
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub repeat: Option<Repeat>,
}

impl Hints {
    /// For a file whose widths are in `unit`.
    pub fn overrides(&self, unit: Option<Unit>) -> Overrides {
        let (mut all, unit) = (self.overrides.clone(), unit.or(self.unit()));
        let width = |flag: Distance| Width::from_millionths(flag.millionths(unit) as i64);
        all.jumbos.extend(self.jumbos.iter().map(|&(flag, available)| (width(flag), available)));
        for &(role, flag) in &self.widths {
            match role {
                Role::JumboWidth => all.jumbo_width = Some(width(flag)),
                Role::MinUsedWidth => all.min_used_width = Some(width(flag)),
                Role::MaxTrim => all.max_trim = Some(width(flag)),
                Role::EdgeTrim => all.edge_trim = Some(width(flag)),
                Role::Kerf => all.kerf = Some(width(flag)),
                _ => all.knife_positions.get_or_insert_default().push(width(flag)),
            }
        }
        all
    }

    /// The unit of the first flag that has one, which is taken for that of a file that names none.
    pub fn unit(&self) -> Option<Unit> {
        let flags =
            self.jumbos.iter().map(|jumbo| jumbo.0).chain(self.widths.iter().map(|flag| flag.1));
        flags.filter_map(|flag| flag.1).next()
    }

    pub fn widest_jumbo(&self) -> Option<Distance> {
        let sole = self.widths.iter().filter(|flag| flag.0 == Role::JumboWidth).map(|flag| flag.1);
        let plain =
            self.overrides.jumbo_width.map(|width| Distance(width.millionths().into(), None));
        let all = self.jumbos.iter().map(|jumbo| jumbo.0).chain(sole).chain(plain);
        all.max_by_key(|jumbo| jumbo.millionths(self.unit()))
    }

    pub fn ignores_headings(&self) -> bool {
        self.columns.iter().any(|given| given.role == Role::Ignore && given.names("headings"))
    }
}

/// `5600`, `5600mm` or `220 1/2 in`.
impl FromStr for Distance {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (number, unit) = unit::split(text);
        let width: Width = number.parse().map_err(|error| format!("it {error}"))?;
        match unit {
            Some(unit) if !unit.is_of_widths() => Err("give a width in mm, cm, m or in".into()),
            _ => Ok(Self(width.millionths().into(), unit)),
        }
    }
}
