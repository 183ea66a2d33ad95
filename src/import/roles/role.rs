//! What a column holds, by its name in `names.txt` or by `--column`.

use std::str::FromStr;
use std::sync::LazyLock;

use crate::import::text::number;
use crate::import::text::unit::{self, Class, Unit};
use crate::import::text::vocabulary::{self, NUMBER, Terms, UNKNOWN, means};

macro_rules! roles {
    ($($role:ident $key:literal,)*) => {
        /// `docs/input.md` explains each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Role { $($role,)* }

        const KEYS: &[(Role, &str)] = &[$((Role::$role, $key),)*];
    };
}

roles! {
    Unknown "unknown", Ignore "ignore", Index "index", Trim "trim",
    Id "id", Line "line", Item "item", Code "code", Status "status", Cancelled "cancelled",
    Filler "filler", Width "width", Quantity "quantity", Reels "reels", Rolls "rolls", Open "open",
    Weight "weight", Length "length", Min "min", Max "max", Under "under", Over "over",
    Sets "sets", Set "set", Pattern "pattern", Reel "reel", Times "times", Number "matrix",
    Locked "locked", Jumbo "jumbo", Available "available", Cost "cost",
    // From here on a role may also be a setting: a name beside its value.
    Tolerance "tolerance", Unit "unit", JumboWidth "jumbo_width", Group "group",
    // What a group's reels are.
    Grammage "grammage_gsm", ReelLength "reel_length_m", Diameter "diameter_mm", Core "core_mm",
    Thickness "thickness_um", JumboWeight "jumbo_weight_kg",
    // Of the whole job.
    Kerf "kerf", EdgeTrim "edge_trim", MinUsedWidth "min_used_width", MaxTrim "max_trim",
    KnifePositions "standing_knives", MaxReels "max_reels", MaxDistinctWidths "max_distinct_widths",
    MinRun "min_run", RunMultiple "run_multiple", JobId "job_id", Objective "objective",
    ExtraJumbos "extra_jumbos", Alternatives "alternatives", PatternCost "pattern_cost",
    KnifeCost "knife_cost", JumboCost "jumbo_cost",
}

/// The roles that may count jumbos or reels.
pub const COUNTS: &[Role] = &[Role::Sets, Role::Quantity, Role::Rolls, Role::Reels];
/// The roles that may say how much is ordered, besides those.
pub const AMOUNTS: &[Role] = &[Role::Open, Role::Weight, Role::Length];
/// The roles that may give the widths of reels in one column.
pub const WIDTHS: &[Role] = &[Role::Rolls, Role::Reels, Role::Pattern, Role::Width];

/// Each line of `names.txt`: its role, the meanings that it needs, and those that it allows.
static NAMES: LazyLock<Vec<(Role, &str, &str)>> = LazyLock::new(|| {
    let lines = include_str!("names.txt").lines().filter_map(|line| line.split_once(": "));
    let rule = |(key, rule): (&str, &'static str)| {
        let (needs, allows) = rule.split_at(rule.find(['(', '.']).unwrap_or(rule.len()));
        Some((Role::with_key(key)?, needs.trim(), allows.trim_matches(['(', ')'])))
    };
    lines.filter_map(rule).collect()
});

impl Role {
    pub fn key(self) -> &'static str {
        KEYS[self as usize].1
    }

    pub fn with_key(key: &str) -> Option<Self> {
        KEYS.iter().find(|(_, known)| known.eq_ignore_ascii_case(key)).map(|&(role, _)| role)
    }

    pub fn is_measure(self) -> bool {
        (Self::Grammage..=Self::JumboWeight).contains(&self)
    }

    /// The role and the unit that a column's name gives. A machine rule must be spelt as its key,
    /// since `Edge trim` or `Max reels` over a column usually means something else.
    pub fn of(name: &str) -> (Self, Option<Unit>) {
        if number::is_number(name) {
            return (Self::Number, unit::split(name).1);
        }
        let mut terms = Terms::of_name(name);
        let unit = terms.0.iter().rev().find_map(|term| Unit::of_term(term));
        let unit = unit.or(terms.has("pieces").then_some(unit::PIECES));
        if let Some(rule) = Self::with_key(name).filter(|&role| role >= Self::Kerf) {
            return (rule, None);
        }
        for term in &mut terms.0 {
            *term = match Unit::of_term(term).map(|unit| unit.class) {
                // `UM` is a unit of measure, and `um` a micrometre.
                _ if term.contains(&"unit") => term,
                Some(Class::Mass) => &["mass"],
                Some(Class::Along) => &["along"],
                Some(Class::Thin) => &["thin"],
                Some(Class::Across | Class::Other) => &["other"],
                _ => term,
            };
        }
        let fits = |&&(_, needs, allows): &&(Self, &str, &str)| {
            let is_allowed =
                |term| [needs, allows, "of along other"].iter().any(|all| means(term, all));
            needs.split(' ').all(|need| terms.has(need))
                && (allows == "..." || terms.0.iter().all(|term| is_allowed(term)))
        };
        // `1380 (customer B)` and `Reel 3 (trim reel)` still stand over reels.
        let starts = |first| matches!(terms.0[..], [a, [NUMBER], _, ..] if means(a, first));
        let role = match NAMES.iter().find(fits) {
            Some(&(_, _, "...")) if name.starts_with(char::is_numeric) || starts("reel width") => {
                None
            }
            found => found.map(|&(role, ..)| role),
        };
        let role = match (role, name.contains('+'), name.contains('-')) {
            (Some(Self::Tolerance), true, false) => Self::Over,
            (Some(Self::Tolerance), false, true) => Self::Under,
            _ => role.unwrap_or(Self::Unknown),
        };
        (role, unit)
    }
}

/// Whether a text has no word that is unknown.
pub fn is_known(text: &str) -> bool {
    !Terms::of_name(text).has(UNKNOWN) || Role::of(text).0 != Role::Unknown
}

/// `--column ROLE=HEADER`.
#[derive(Clone, Debug)]
pub struct Given {
    pub role: Role,
    pub unit: Option<Unit>,
    /// A header, or a number from 1.
    pub column: String,
}

impl Given {
    /// From 0.
    pub fn index(&self) -> Option<u32> {
        self.column.parse::<u8>().ok()?.checked_sub(1).map(u32::from)
    }

    pub fn names(&self, header: &str) -> bool {
        self.index().is_none() && vocabulary::words(header) == vocabulary::words(&self.column)
    }
}

impl FromStr for Given {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (key, column) = text.split_once('=').unwrap_or((text, ""));
        let (key, column) = (key.trim().replace('-', "_"), column.trim().trim_matches('"'));
        let unit = if key == "short_tons" { Some(unit::SHORT_TON) } else { Unit::named(&key) };
        let is_short_for = |&&(role, long): &&(Role, &str)| {
            role.is_measure() && long.rsplit_once('_').is_some_and(|(short, _)| short == key)
        };
        let role = Role::with_key(&key).or_else(|| Some(KEYS.iter().find(is_short_for)?.0));
        let (role, unit) = match (role, unit) {
            _ if vocabulary::words(column).is_empty() => {
                return Err(
                    "write ROLE=HEADER or ROLE=NUMBER, such as width=BREIT or width=3".into()
                );
            }
            (Some(Role::Reels), _) => (Role::Quantity, Some(unit::PIECES)),
            (Some(role), _) => (role, None),
            (None, Some(unit)) if matches!(unit.class, Class::Mass | Class::Along) => {
                (Role::Quantity, Some(unit))
            }
            _ => {
                let keys: Vec<_> =
                    KEYS[1..=Role::JumboWeight as usize].iter().map(|key| key.1).collect();
                return Err(format!(
                    "give a unit such as kg or tonnes, or one of {}",
                    keys.join(", ")
                ));
            }
        };
        Ok(Self { role, unit, column: column.into() })
    }
}
