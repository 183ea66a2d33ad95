//! Users' text, made to stay text wherever it is written.

use std::fmt::{self, Display, Write};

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
