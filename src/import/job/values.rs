//! The figures that a column or a setting may give.

use std::collections::BTreeMap;

use super::line::{Line, Trait};
use crate::import::cells::grid::{Cell, Kind};
use crate::import::roles::role::Role;
use crate::import::text::flaw::Flaw;
use crate::import::text::notation::{self, Distance, Notation};
use crate::import::text::number::{self, ONE};
use crate::import::text::unit::{self, Class, Unit};
use crate::model::{Decimal, Fault, Width};

/// Each measure's unit, the least that is likely in that unit, and how a group's name shows it.
const MEASURES: [(Role, Unit, i128, &str); 6] = [
    (Role::Grammage, unit::GSM, 5, ""),
    (Role::ReelLength, unit::METRE, 50, ""),
    (Role::Diameter, unit::MM, 200, "diameter "),
    (Role::Core, unit::MM, 20, "core "),
    (Role::Thickness, unit::MICRON, 5, ""),
    (Role::JumboWeight, unit::KG, 100, ""),
];
/// A tolerance below this, with no per cent sign of its own, is a fraction: 0.1 is 10%.
const FRACTION: i128 = ONE / 4;

/// One reading of all the tables of a file.
pub struct Reading<'a, 'n> {
    pub notation: &'n mut Notation,
    pub lines: Vec<Line<'a>>,
    /// The figures and texts of the job as a whole.
    pub rules: BTreeMap<Role, i128>,
    pub texts: BTreeMap<Role, String>,
    pub knives: Vec<Width>,
    /// The widest that the tables give.
    pub jumbo: Option<Distance>,
    pub faults: Vec<Fault>,
    pub warnings: Vec<Fault>,
}

impl Reading<'_, '_> {
    /// Reads a cell in one of the roles from `Under` on that is not about the reels.
    pub fn put(
        &mut self,
        role: Role,
        cell: &Cell,
        unit: Option<Unit>,
        line: &mut Line,
    ) -> Result<(), Flaw> {
        let (text, is_typed) = (cell.text.as_str(), cell.is_typed());
        let value = match role {
            Role::Tolerance => return self.tolerance(cell, line),
            Role::Unit | Role::JobId | Role::Objective => {
                let unit = Unit::named(text).filter(|_| role == Role::Unit);
                if unit.is_none_or(|unit| unit.class != Class::Pieces) {
                    self.notation.note(unit).map_err(|flaw| {
                        if unit.is_some_and(Unit::is_of_widths) { flaw } else { Flaw::NotJumbos }
                    })?;
                    self.texts.insert(role, label(cell)?);
                }
                return Ok(());
            }
            Role::KnifePositions => {
                let knives =
                    text.split(';').map(|knife| self.distance(knife.trim(), is_typed, unit));
                let knives: Result<Vec<_>, Flaw> =
                    knives.map(|knife| notation::width(knife?.0)).collect();
                self.knives = knives?;
                return Ok(());
            }
            _ if role == Role::Group || role.is_measure() => {
                let (text, value) = self.measure(role, cell, unit)?;
                line.traits.push(Trait::new(role, text));
                line.figures.extend(value.map(|value| (role, value)));
                return Ok(());
            }
            Role::Under | Role::Over => self.percent(text, is_typed)?,
            Role::JumboWidth | Role::Kerf | Role::EdgeTrim | Role::MinUsedWidth | Role::MaxTrim => {
                let (value, own) = self.distance(text, is_typed, unit)?;
                let is_wider =
                    self.jumbo.is_none_or(|other| other.millionths(self.notation.unit) < value);
                self.jumbo =
                    Some(own).filter(|_| role == Role::JumboWidth && is_wider).or(self.jumbo);
                notation::width(value)?.millionths().into()
            }
            Role::Cost | Role::PatternCost | Role::KnifeCost | Role::JumboCost => {
                let (readings, _) = self.notation.read(text, is_typed)?;
                self.notation.choose(readings)?
            }
            _ => i128::from(self.notation.whole(text, is_typed)?) * ONE,
        };
        if role < Role::Kerf {
            line.figures.insert(role, value);
        } else if self.rules.insert(role, value).is_some_and(|other| other != value) {
            return Err(Flaw::OtherSetting);
        }
        Ok(())
    }

    /// How much a cell orders, given the unit of its column.
    pub fn amount(
        &mut self,
        cell: &Cell,
        unit: Option<Unit>,
        is_given: bool,
    ) -> Result<(i128, Unit), Flaw> {
        let text = cell.text.trim_matches(['x', 'X', '×']).trim();
        let (readings, own) = self.notation.read(text, cell.is_typed())?;
        let unit = own.filter(|_| !is_given).or(unit).unwrap_or(unit::PIECES);
        let is_unclear = unit == unit::TON && self.notation.unit == Some(unit::INCH);
        let value = match unit.class {
            Class::Pieces => match self.notation.count(readings) {
                Err(Flaw::NotWhole) if readings.all()[0] > 0 => {
                    Err(Flaw::MayBeWeight(cell.column + 1))
                }
                count => Ok(i128::from(count?) * ONE),
            },
            Class::Mass | Class::Along if !is_unclear => {
                let value = self.notation.choose(readings)?;
                Ok(unit
                    .convert(value, unit::KG)
                    .or(unit.convert(value, unit::METRE))
                    .unwrap_or(value))
            }
            _ => Err(Flaw::UnknownUnit(cell.column + 1)),
        };
        Ok((value?, unit))
    }

    /// Without its sign.
    pub fn percent(&mut self, text: &str, is_typed: bool) -> Result<i128, Flaw> {
        let (readings, unit) =
            self.notation.read(text.trim_start_matches(['+', '-', '±', '−']), is_typed)?;
        let value = self.notation.choose(readings)?;
        match unit.map(|unit| unit.class) {
            None if value <= FRACTION => Ok(value.saturating_mul(100)),
            None | Some(Class::Percent) => Ok(value),
            _ => Err(Flaw::NotATolerance),
        }
    }

    /// `5`, `±5%`, `+5%` or `+10/-5`.
    fn tolerance(&mut self, cell: &Cell, line: &mut Line) -> Result<(), Flaw> {
        let text =
            number::plain(&cell.text).replace(' ', "").replace("+/-", "±").replace("-/+", "±");
        let text = text.replace("+-", "±").replace('+', "/+").replace('-', "/-");
        let parts: Vec<&str> = text.split(['/', ';']).filter(|part| !part.is_empty()).collect();
        for part in &parts {
            let value = self.percent(part, cell.is_typed()).map_err(|_| Flaw::NotATolerance)?;
            let sides: &[Role] = match part.chars().next() {
                Some('+') => &[Role::Over],
                Some('-') => &[Role::Under],
                _ if parts.len() == 1 => &[Role::Under, Role::Over],
                _ if value == 0 => &[],
                _ => return Err(Flaw::NotATolerance),
            };
            line.figures.extend(sides.iter().map(|&side| (side, value)));
        }
        Ok(())
    }

    /// A width that is not a reel's: in the unit of the reels, and as it is written.
    fn distance(
        &mut self,
        text: &str,
        is_typed: bool,
        unit: Option<Unit>,
    ) -> Result<(i128, Distance), Flaw> {
        let (readings, own) = self.notation.read(text, is_typed)?;
        let unit = own.or(unit);
        if unit.is_some_and(|unit| !unit.is_of_widths()) {
            return Err(Flaw::NotANumber);
        }
        // Nothing on a winder is measured to a thousandth of a millimetre.
        let value =
            self.notation.likely(readings, |value| unit == Some(unit::MM) && value > 999 * ONE)?;
        Ok((Distance(value, unit).millionths(self.notation.unit), Distance(value, unit)))
    }

    /// A trait's text, and its figure if that is sure. Any text will do to keep groups apart.
    fn measure(
        &mut self,
        role: Role,
        cell: &Cell,
        unit: Option<Unit>,
    ) -> Result<(String, Option<i128>), Flaw> {
        let Some(&(_, base, least, name)) = MEASURES.iter().find(|measure| measure.0 == role)
        else {
            return Ok((label(cell)?, None));
        };
        let mut figure = || {
            let (readings, own) = self.notation.read(&cell.text, cell.is_typed()).ok()?;
            let is_sure = own.or(unit).is_some();
            let unit = own.or(unit).unwrap_or(base);
            let is_likely =
                |value| unit.convert(value, base).is_some_and(|value| value >= least * ONE);
            let value = match readings.all().map(is_likely) {
                [true, false] => readings.all()[0],
                [false, true] => readings.all()[1],
                _ => self.notation.choose(readings).ok()?,
            };
            let is_metric = is_likely(value) && self.notation.unit != Some(unit::INCH);
            unit.convert(value, base).filter(|&value| value > 0 && (is_sure || is_metric))
        };
        Ok(match figure() {
            Some(value) => {
                (format!("{name}{} {}", Decimal::from_millionths(value), base.name), Some(value))
            }
            None => (format!("{name}{}", label(cell)?), None),
        })
    }
}

/// A name, without the `'` that keeps a spreadsheet from taking it for a formula.
pub fn label(cell: &Cell) -> Result<String, Flaw> {
    let bare = |part: &str| {
        part.strip_prefix('\'')
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(part)
            .to_owned()
    };
    match cell.kind {
        Kind::NoValue | Kind::Uncalculated => Err(Flaw::NoValue),
        _ => Ok(cell.text.split_inclusive(';').map(bare).collect()),
    }
}
