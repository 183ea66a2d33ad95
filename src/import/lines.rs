//! Text as lines, and JSON Lines.

use crate::wire::json::Cursor;

/// Whether a file that starts like this can be JSON Lines, the one format with no limit of size.
pub fn may_hold_several(start: &[u8]) -> bool {
    start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'{')
}

/// The lines that are not blank, each with its number.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    // Files that were joined together have a byte-order mark at the start of each.
    let lines =
        text.split(line_end(text)).map(|line| line.trim_start_matches('\u{feff}').trim_end());
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}

/// One broken line must not hide the jobs on the others. A single job that is spread over lines
/// has no whole object on its first line, and no whole job on its last.
pub fn is_json_lines(text: &str) -> bool {
    let is_object = |line: &str| {
        let mut cursor = Cursor::new(line);
        line.trim_start().starts_with('{') && cursor.raw().is_ok() && cursor.end().is_ok()
    };
    let (text, end) = (text.trim(), line_end(text));
    let Some(((first, _), (_, last))) = text.split_once(end).zip(text.rsplit_once(end)) else {
        return false;
    };
    is_object(first) || is_object(last) && names_jumbos(last)
}

/// Whether the text has a key that only a whole job has.
pub fn names_jumbos(text: &str) -> bool {
    text.contains("\"jumbo_width\":") || text.contains("\"jumbos\":")
}

fn line_end(text: &str) -> char {
    if text.trim_end().contains('\n') { '\n' } else { '\r' }
}
