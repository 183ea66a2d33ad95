//! Users' text, made to stay text wherever it is written.

use std::fmt::{self, Display, Write};

use maud::{Markup, PreEscaped};

/// Text for a terminal. Control characters, and those that reorder a line, are spelt out.
pub struct Plain<T>(pub T);

impl<T: Display> Display for Plain<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.to_string().chars() {
            if is_unprintable(character) {
                character.escape_default().fmt(formatter)?;
            } else {
                formatter.write_char(character)?;
            }
        }
        Ok(())
    }
}

fn is_unprintable(character: char) -> bool {
    let steers = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || steers || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// A template escapes markup, but lets through characters that XML forbids or that reorder a line.
pub fn printable(markup: Markup) -> Markup {
    PreEscaped(Plain(markup.0).to_string())
}

/// Text for a CSV cell. An apostrophe stops a spreadsheet from running it as a formula.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.chars().all(char::is_alphabetic) {
            return formatter.write_str(self.0);
        }
        let mut text = String::new();
        let mut may_start_cell = true;
        for character in Plain(self.0).to_string().chars() {
            if may_start_cell && "=+-@＝＋－＠".contains(character) {
                text.push('\'');
            }
            // A spreadsheet that splits at semicolons starts a cell there, quotes or not.
            may_start_cell = character == ';' || may_start_cell && " \"".contains(character);
            text.push(character);
        }
        write!(formatter, "\"{}\"", text.replace('"', "\"\""))
    }
}
