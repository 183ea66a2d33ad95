//! Several reels in one cell: `1380 + 2150`, `1520x3`, `2 @ 43 1/8`, `50-40-60`, `600 400`.

use super::flaw::Flaw;
use super::notation::{Notation, Repeat};
use super::number::{self, DecimalMark, HARD_SPACE, ONE};
use super::unit::{self, Unit};
use crate::model::{Width, limits};

const PLUS: [char; 5] = ['+', ';', '|', '&', '\n'];
const TIMES: [char; 4] = ['x', 'X', '*', '@'];
/// Far more than the longest way to write the most reels a pattern.
const LONGEST: usize = 40 * limits::REELS_A_PATTERN;

/// Whether the text can only be several reels.
pub fn is_sum(text: &str) -> bool {
    is_list(text) && number::plain(text).contains(['+', 'x', 'X', '*', '@'])
}

/// Whether the text is made of numbers, and is not just one.
pub fn is_list(text: &str) -> bool {
    let text = number::plain(text);
    let text = unbracketed(&text);
    let is_word = |word: &str| word.is_empty() || Unit::named(word).is_some_and(Unit::is_of_widths);
    text.starts_with(|c: char| c.is_ascii_digit())
        && !number::is_number(text)
        && text.split(|c: char| !c.is_alphabetic() || TIMES.contains(&c)).all(is_word)
        && text
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '.')
            .contains(char::is_numeric)
}

/// Reads a cell that is meant to hold a whole pattern.
pub fn list(text: &str, notation: &mut Notation, reels: &mut Vec<Width>) -> Result<(), Flaw> {
    if text.len() > LONGEST {
        return Err(Flaw::TooManyReels);
    }
    let mut usual = text.split('+').map(str::trim_ascii);
    if usual.clone().all(|text| number::usual(text).is_some()) {
        return usual.try_for_each(|text| push(notation.reel(text, false)?, 1, reels));
    }
    let text = number::plain(text).replace(", ", "+");
    let text = unbracketed(&text);
    let terms = terms(text, notation)?;
    let terms = match terms.as_slice() {
        [only] if only.contains(',') => at_commas(only, notation)?,
        _ => terms,
    };
    // Only `+` and its like are beyond doubt: a date or a range has dashes and slashes too.
    let is_sure = terms.len() == text.split(PLUS).count();
    for text in &terms {
        term(text, false, notation, reels)?;
    }
    if is_sure || reels.iter().all(|reel| !is_too_narrow(reel.millionths().into(), notation)) {
        return Ok(());
    }
    Err(Flaw::NotAList)
}

/// Reads one width, or one width and how many times it is cut.
pub fn term(
    text: &str,
    is_typed: bool,
    notation: &mut Notation,
    reels: &mut Vec<Width>,
) -> Result<(), Flaw> {
    let text = number::plain(text);
    let (width, times) = match text.bytes().position(|byte| TIMES.contains(&byte.into())) {
        None => (&*text, 1),
        Some(sign) if text[sign..].starts_with('@') => {
            (text[sign + 1..].trim(), text[..sign].trim().parse().map_err(|_| Flaw::NotAList)?)
        }
        Some(sign) => repeat(text[..sign].trim(), text[sign + 1..].trim(), notation)?,
    };
    push(notation.reel(width, is_typed)?, times as u64, reels)
}

pub fn push(width: Width, times: u64, reels: &mut Vec<Width>) -> Result<(), Flaw> {
    if times > (limits::REELS_A_PATTERN - reels.len()) as u64 {
        return Err(Flaw::TooManyReels);
    }
    reels.extend(std::iter::repeat_n(width, times as usize));
    Ok(())
}

fn repeat<'t>(
    first: &'t str,
    second: &'t str,
    notation: &mut Notation,
) -> Result<(&'t str, usize), Flaw> {
    let times =
        |text: &str| text.parse().ok().filter(|n| (1..=limits::REELS_A_PATTERN).contains(n));
    let (order, a, b) = match (times(first), times(second)) {
        (None, None) => return Err(Flaw::NotAList),
        (None, Some(b)) => (Some(Repeat::WidthFirst), 0, b),
        (Some(a), None) => (Some(Repeat::CountFirst), a, 0),
        (Some(a), Some(b)) => {
            let may_vote = notation.repeat.flag.is_none() && notation.jumbo().is_some();
            match [a, b].map(|width| may_vote && notation.is_plausible(width as i128 * ONE)) {
                [true, false] => (Some(Repeat::WidthFirst), a, b),
                [false, true] => (Some(Repeat::CountFirst), a, b),
                _ => (None, a, b),
            }
        }
    };
    if let Some(order) = order {
        notation.repeat.vote(order);
    }
    match order.or_else(|| notation.repeat.ask()) {
        Some(Repeat::WidthFirst) => Ok((first, b)),
        Some(Repeat::CountFirst) => Ok((second, a)),
        // `25x4` is the documented order with the likelier sizes; `4x25` has only one of the two.
        None if a == b || a > b && !notation.repeat.votes.contains(&Repeat::CountFirst) => {
            Ok((first, b))
        }
        None => Err(Flaw::EitherRepeat(a, b)),
    }
}

/// Splits at everything but commas, and puts back together what belongs to one term.
fn terms(text: &str, notation: &Notation) -> Result<Vec<String>, Flaw> {
    let mut terms = Vec::<String>::new();
    let mut after_dashes = 0;
    for part in text.split(PLUS) {
        let start = terms.len();
        for (piece, word) in part.split([' ', '\t']).flat_map(|word| at_dashes(word).enumerate()) {
            match terms[start..].last_mut().filter(|last| belongs(last, word, notation)) {
                Some(last) => last.extend([" ", word]),
                None => {
                    after_dashes += usize::from(piece > 0);
                    terms.push(word.into());
                }
            }
        }
        if terms.len() == start || part.trim_start().starts_with('-') {
            return Err(Flaw::NotAList);
        }
    }
    // In `3-24, 2-36` a dash does not part two reels, but a count and a width.
    if (1..terms.len() - 1).contains(&after_dashes) { Err(Flaw::NotAList) } else { Ok(terms) }
}

fn at_dashes(word: &str) -> impl Iterator<Item = &str> {
    let pieces = word.split('-').flat_map(|piece| {
        let bare = unit::split(piece.split(TIMES).next().unwrap_or_default()).0;
        let is_whole = number::is_fraction(bare);
        piece.split(move |c| c == '/' && !is_whole)
    });
    pieces.map(|piece| piece.trim_matches(HARD_SPACE)).filter(|piece| !piece.is_empty())
}

fn belongs(term: &str, word: &str, notation: &Notation) -> bool {
    let digits = word.bytes().take_while(u8::is_ascii_digit).count();
    let is_thousands = digits == 3
        && term.len() <= 3
        && term
            .parse()
            .is_ok_and(|n: i128| word.starts_with('0') || is_too_narrow(n * ONE, notation));
    digits == 0 && !word.starts_with('.')
        || term.ends_with(TIMES)
        || word.contains('/')
        || is_thousands
}

/// `1380,2150,1930` is three reels, and `1,380` one. `600,400` could be either.
fn at_commas(text: &str, notation: &mut Notation) -> Result<Vec<String>, Flaw> {
    let could_be_reel = |part: &str| {
        let value = number::readings(part).map(|readings| readings.all()[0]);
        part.contains(TIMES)
            || !part.starts_with('0') && value.is_ok_and(|v| !is_too_narrow(v, notation))
    };
    let splits = match text.split(',').all(could_be_reel) {
        false => false,
        true if text.matches(',').count() > 1 || text.contains('.') => {
            notation.mark.vote(DecimalMark::Point);
            true
        }
        true => notation.mark.ask().ok_or(Flaw::OneReelOrTwo)? == DecimalMark::Point,
    };
    Ok(if splits { text.split(',').map(String::from).collect() } else { vec![text.into()] })
}

fn is_too_narrow(millionths: i128, notation: &Notation) -> bool {
    let jumbo = notation.jumbo().unwrap_or(i128::MAX);
    millionths <= jumbo && !notation.is_plausible(millionths)
}

fn unbracketed(text: &str) -> &str {
    text.strip_prefix(['[', '(']).and_then(|rest| rest.strip_suffix([']', ')'])).unwrap_or(text)
}
