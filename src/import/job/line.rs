//! What one row says, in any kind of table.

use std::collections::BTreeMap;

use crate::import::cells::grid::Cell;
use crate::import::roles::role::Role;
use crate::import::text::unit::Class;
use crate::model::Width;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Group,
    Run,
    #[default]
    Order,
    Jumbo,
}

#[derive(Clone, Debug, Default)]
pub struct Line<'a> {
    pub kind: Kind,
    pub row: u32,
    pub reels: Vec<Width>,
    /// The order that each reel is for.
    pub ids: Vec<Option<String>>,
    /// In millionths of a reel, a jumbo, a kilogram or a metre.
    pub amount: Option<(i128, Class)>,
    /// In millionths of the unit that the role's key names, or that of the widths or the amount.
    /// `Filler` is there if the amount is only the most that may be made.
    pub figures: BTreeMap<Role, i128>,
    pub jumbo: Option<String>,
    pub traits: Vec<Trait>,
    pub is_locked: bool,
    pub is_filler: bool,
    pub trim: Option<&'a Cell>,
}

/// Something in which reels must agree to share a jumbo.
#[derive(Clone, Debug)]
pub struct Trait {
    /// `Code` for the name of a sheet, and `Index` for the heading of a section.
    pub role: Role,
    pub text: String,
    /// Whether it is a group's whole name, to be kept as it is spelt.
    pub is_name: bool,
}

impl Trait {
    pub fn new(role: Role, text: impl Into<String>) -> Self {
        Self { role, text: text.into(), is_name: false }
    }

    /// The same for `KL 135` and `kl135`.
    pub fn key(&self) -> String {
        if self.is_name { self.text.clone() } else { self.text.to_lowercase().replace(' ', "") }
    }
}

impl Line<'_> {
    pub fn get(&self, role: Role) -> Option<i128> {
        self.figures.get(&role).copied()
    }
}
