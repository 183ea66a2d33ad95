//! JSON's grammar, as functions from a position in the bytes to the position after.

use crate::model::limits;

pub enum Stop {
    Expected(&'static str, usize),
    TooDeep,
}

pub const VALUE: &str = "a value";

#[inline(always)]
pub fn blanks(bytes: &[u8], mut at: usize) -> usize {
    while let Some(b' ' | b'\n' | b'\r' | b'\t') = bytes.get(at) {
        at += 1;
    }
    at
}

/// Any value, with `depth` levels already open around it. Megabytes of metadata pass through
/// here, so it is one loop with its stack in a word.
pub fn value(bytes: &[u8], mut at: usize, depth: usize) -> Result<usize, Stop> {
    const { assert!(limits::NESTING <= u64::BITS as usize) };
    // A bit for each open level, the innermost lowest, that is set for an object.
    let (mut objects, mut open) = (0_u64, 0);
    loop {
        at = blanks(bytes, at);
        match bytes.get(at) {
            Some(b'-' | b'0'..=b'9') => at = number(bytes, at)?,
            Some(b'"') => at = string(bytes, at)?,
            Some(b'[' | b'{') if depth + open == limits::NESTING => return Err(Stop::TooDeep),
            Some(&bracket @ (b'[' | b'{')) => {
                let is_object = bracket == b'{';
                at = blanks(bytes, at + 1);
                if bytes.get(at) != Some(&closing(is_object)) {
                    (objects, open) = (objects << 1 | u64::from(is_object), open + 1);
                    at = if is_object { key(bytes, at)? } else { at };
                    continue;
                }
                at += 1;
            }
            _ => at = word(bytes, at)?,
        }
        loop {
            if open == 0 {
                return Ok(at);
            }
            let is_object = objects & 1 == 1;
            let (next, more) = after_member(bytes, at, closing(is_object))?;
            at = next;
            if more {
                at = if is_object { key(bytes, blanks(bytes, at))? } else { at };
                break;
            }
            (objects, open) = (objects >> 1, open - 1);
        }
    }
}

/// A comma or the closing bracket, and whether it was the comma.
#[inline(always)]
pub fn after_member(bytes: &[u8], at: usize, close: u8) -> Result<(usize, bool), Stop> {
    let at = blanks(bytes, at);
    match bytes.get(at) {
        Some(&byte) if byte == b',' || byte == close => Ok((at + 1, byte == b',')),
        _ => Err(Stop::Expected(if close == b']' { "`,` or `]`" } else { "`,` or `}`" }, at)),
    }
}

#[inline(always)]
pub fn string(bytes: &[u8], mut at: usize) -> Result<usize, Stop> {
    if bytes.get(at) != Some(&b'"') {
        return Err(Stop::Expected("a key in double quotes", at));
    }
    at += 1;
    loop {
        while bytes.get(at).is_some_and(|&byte| byte != b'"' && byte != b'\\' && byte >= b' ') {
            at += 1;
        }
        at += match &bytes[at..] {
            [b'"', ..] => return Ok(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
            [b'\\', b'u', rest @ ..] if rest.get(..4).is_some_and(is_hex) => 6,
            [b'\\', ..] => return Err(Stop::Expected("an escape such as `\\\\` or `\\n`", at)),
            _ => return Err(Stop::Expected("a closing `\"`", at)),
        };
    }
}

#[inline(always)]
pub fn colon(bytes: &[u8], at: usize) -> Result<usize, Stop> {
    let at = blanks(bytes, at);
    if bytes.get(at) == Some(&b':') { Ok(at + 1) } else { Err(Stop::Expected("`:`", at)) }
}

#[inline(always)]
fn key(bytes: &[u8], at: usize) -> Result<usize, Stop> {
    colon(bytes, string(bytes, at)?)
}

#[inline(always)]
fn number(bytes: &[u8], mut at: usize) -> Result<usize, Stop> {
    at += usize::from(bytes[at] == b'-');
    at = if bytes.get(at) == Some(&b'0') { at + 1 } else { digits(bytes, at)? };
    if bytes.get(at) == Some(&b'.') {
        at = digits(bytes, at + 1)?;
    }
    if let Some(b'e' | b'E') = bytes.get(at) {
        let sign = usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-')));
        at = digits(bytes, at + 1 + sign)?;
    }
    Ok(at)
}

#[inline(always)]
fn digits(bytes: &[u8], start: usize) -> Result<usize, Stop> {
    let mut at = start;
    while let Some(b'0'..=b'9') = bytes.get(at) {
        at += 1;
    }
    if at > start { Ok(at) } else { Err(Stop::Expected("a digit", at)) }
}

fn word(bytes: &[u8], at: usize) -> Result<usize, Stop> {
    match &bytes[at..] {
        [b'n', b'u', b'l', b'l', ..] | [b't', b'r', b'u', b'e', ..] => Ok(at + 4),
        [b'f', b'a', b'l', b's', b'e', ..] => Ok(at + 5),
        _ => Err(Stop::Expected(VALUE, at)),
    }
}

fn closing(is_object: bool) -> u8 {
    if is_object { b'}' } else { b']' }
}

fn is_hex(digits: &[u8]) -> bool {
    digits.iter().all(u8::is_ascii_hexdigit)
}
