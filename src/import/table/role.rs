//! What the name of a column says that it holds.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::number;
use super::settings::Setting;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Jumbos, beyond doubt: `Sets`.
    Sets,
    /// Jumbos in a plan, and reels in an order list: `Qty`.
    Quantity,
    /// `Set` or `Run`, which more often number the rows than count jumbos.
    Set,
    /// A quantity, or the list of reels itself.
    Rolls,
    /// As `Rolls`, but never a count of jumbos.
    Reels,
    /// The list of reels, or just a label.
    Pattern,
    Width,
    /// One of several: `Reel 2`. The number's own text is kept, since it may be a width.
    Numbered,
    /// A bare number: a width of a matrix, or a place in the pattern.
    Number,
    /// `Qty 2`, which would multiply `Width 2`.
    NumberedQuantity,
    Id,
    /// `Name` or `Item`, which serves where there is no id.
    Label,
    Min,
    Max,
    Locked,
    Setting(Setting),
    /// Known, and of no use here: totals, trim, notes.
    Other,
    Unknown,
}

/// Words that add nothing to a name.
const FILLER: &str = "no nr num number numbers of per the # mm cm m in inch inches";
/// One of these anywhere in a name rules the column out.
const OTHER: &str = "total totals sum subtotal trim waste loss scrap offcut unused used leftover \
    remainder remaining rest note notes comment comments remark remarks description weight length \
    diameter dia date due customer client grade gsm core price cost knife knives changes produced \
    utilisation utilization efficiency yield status line row index seq sequence";
pub const WEIGHTS: &str = "kg kgs t mt ton tons tonne tonnes lb lbs";
const PIECES: &str = "roll rolls reel reels pcs pc pieces ea each";
const NAMES: [(Role, &str); 13] = [
    (
        Role::Sets,
        "sets, runs, jumbos, repeats, repeat, repetitions, times, multiplicity, frequency, freq, \
         set count, run count, jumbo count, pattern count, run length, set qty, jumbo qty, \
         qty sets, quantity sets, count sets, count jumbos, jumbo rolls, jumbo reels, master rolls",
    ),
    (
        Role::Quantity,
        "count, counts, qty, qtys, quantity, quantities, amount, demand, ordered, required, \
         pieces, pcs, order qty, order quantity, ordered qty, ordered quantity, qty ordered, \
         quantity ordered, qty required, quantity required, required qty, required quantity, \
         total sets, total runs, total jumbos, sum qty, sum quantity, sum rolls, sum reels, \
         anzahl, menge, stück, quantité, cantidad, quantità, quantidade, antal, aantal",
    ),
    (Role::Set, "set, run"),
    (Role::Rolls, "rolls, rollen"),
    (
        Role::Reels,
        "reels, reel count, roll count, reel qty, roll qty, qty rolls, qty reels, quantity rolls, \
         quantity reels, rolls ordered, reels ordered, ordered rolls, ordered reels, \
         rolls required, reels required, cuts, slits, anzahl rollen",
    ),
    (Role::Pattern, "pattern, patterns, cutting pattern, cut pattern, layout, combination"),
    (
        Role::Width,
        "width, widths, size, sizes, reel, roll, cut, slit, w, r, reel width, reel widths, \
         roll width, roll widths, reel size, reel sizes, roll size, roll sizes, order width, \
         cut width, slit width, breite, largeur, laize, ancho, larghezza, largura, bredd, breedte",
    ),
    (
        Role::Id,
        "id, order, order id, order ref, order name, sales order, customer order, so, po, ref, \
         reference, auftrag",
    ),
    (Role::Min, "min, minimum, at least"),
    (Role::Max, "max, maximum, at most"),
    (Role::Locked, "locked, lock, fixed, frozen"),
    (Role::Label, "name, label, item"),
    (Role::Other, "pattern id, pattern name, pattern width, set width"),
];

impl Role {
    pub fn of(name: &str) -> Self {
        if name.len() > 80 {
            return Self::Unknown;
        }
        if number::is_number(name) {
            return Self::Number;
        }
        if let Some(setting) = Setting::of_column(name) {
            return Self::Setting(setting);
        }
        let all = words(name);
        if all.iter().any(|word| is_weight(word)) {
            return Self::Other;
        }
        let (numbers, all): (Vec<_>, Vec<_>) =
            all.iter().map(String::as_str).partition(|word| word.starts_with(char::is_numeric));
        let kept: Vec<&str> = all.iter().copied().filter(|word| !among(FILLER, word)).collect();
        let counts = all.contains(&"of") || all.first().is_some_and(|word| among("no num #", word));
        let role = match (named(&kept.join(" ")), kept.as_slice()) {
            // `No. of rolls` counts them, and `Roll no.` names one.
            (Some(Self::Rolls), _) if counts => Some(Self::Reels),
            (Some(Self::Set | Self::Width), _)
                if all.iter().any(|w| among("no nr number #", w)) =>
            {
                Some(if numbers.is_empty() { Self::Other } else { Self::Width })
            }
            (None, [a, b]) if [a, b].iter().any(|word| is_quantity(word)) => [a, b]
                .iter()
                .find_map(|word| named(word).filter(|r| [Self::Min, Self::Max].contains(r))),
            (role, _) => role,
        };
        match (role, numbers.is_empty()) {
            (Some(role), true) => role,
            (Some(Self::Width), false) => Self::Numbered,
            (Some(Self::Quantity | Self::Rolls | Self::Reels), false) => Self::NumberedQuantity,
            // `1380 (customer B)` and `Reel 3 (trim reel)` still stand over reels.
            _ if name.starts_with(char::is_numeric) || is_numbered_with_a_note(name) => {
                Self::Unknown
            }
            _ if kept.iter().any(|word| among(OTHER, word)) => Self::Other,
            (None, true) if kept.is_empty() => Self::Other,
            _ => Self::Unknown,
        }
    }

    pub fn may_count(self) -> bool {
        matches!(self, Self::Sets | Self::Quantity | Self::Set | Self::Rolls | Self::Reels)
    }

    pub fn may_hold_reels(self) -> bool {
        matches!(self, Self::Rolls | Self::Reels | Self::Pattern | Self::Width)
    }
}

fn named(name: &str) -> Option<Role> {
    static ROLES: LazyLock<HashMap<&str, Role>> = LazyLock::new(|| {
        NAMES
            .iter()
            .flat_map(|&(role, names)| names.split(", ").map(move |name| (name, role)))
            .collect()
    });
    ROLES.get(name).copied()
}

fn is_numbered_with_a_note(name: &str) -> bool {
    name.split_once('(').is_some_and(|(front, _)| Role::of(front) == Role::Numbered)
}

fn is_quantity(word: &str) -> bool {
    among("qty quantity count", word) || is_pieces(word)
}

pub fn is_weight(word: &str) -> bool {
    among(WEIGHTS, word)
}

pub fn is_pieces(word: &str) -> bool {
    among(PIECES, word)
}

pub fn any_among(list: &str, words: &[String]) -> bool {
    words.iter().any(|word| among(list, word))
}

pub fn among(list: &str, word: &str) -> bool {
    list.as_bytes()
        .split(|&byte| byte == b' ')
        .any(|listed| listed.eq_ignore_ascii_case(word.as_bytes()))
}

/// In lower case, split at punctuation, at a capital and around digits: `ReelWidth2` has three.
pub fn words(name: &str) -> Vec<String> {
    let mut words = Vec::<String>::new();
    let mut before = ' ';
    for character in name.chars() {
        if character.is_alphanumeric() || matches!(character, '#' | '%') {
            let continues = before.is_numeric() && character.is_numeric()
                || before.is_alphabetic()
                    && character.is_alphabetic()
                    && !(before.is_lowercase() && character.is_uppercase());
            match words.last_mut().filter(|_| continues) {
                Some(word) => word.extend(character.to_lowercase()),
                None => words.push(character.to_lowercase().collect()),
            }
        }
        before = character;
    }
    words
}
