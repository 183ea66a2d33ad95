//! Words of any language, as their meanings in `words.txt`.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// The meaning of a number.
pub const NUMBER: &str = "9";
/// The meaning of a word that is not listed.
pub const UNKNOWN: &str = "?";
const FILLER: &str = "-";
const SHORT_UNIT: &str = "~";
/// Longer text is a sentence, of which only this many bytes are read.
const LONGEST: usize = 200;

/// Letters with their accents, and the letter without. `þ`, `ð` and `ý` are Turkish letters as
/// windows-1252 shows them.
const ACCENTS: &str = "aàáâãäå cç eèéêë gğð iìíîïıý nñ oòóôõö sşþ uùúûü";

static MEANINGS: LazyLock<FxHashMap<String, Vec<&str>>> = LazyLock::new(|| {
    let (mut all, mut meaning) = (FxHashMap::<String, Vec<&str>>::default(), "");
    for mut line in include_str!("words.txt").lines().filter(|line| !line.starts_with('#')) {
        if let Some(parts) = line.split_once(": ") {
            (meaning, line) = parts;
        }
        for word in line.split_whitespace().flat_map(words) {
            let known = all.entry(word).or_default();
            known.extend(meaning.split(' '));
            known.dedup();
        }
    }
    all
});

/// For each word of a text, all that it may mean.
#[derive(Debug, Default)]
pub struct Terms(pub Vec<&'static [&'static str]>);

impl Terms {
    pub fn of(text: &str) -> Self {
        Self::read(text, false, |_| vec![&[UNKNOWN]])
    }

    /// Also takes compounds apart, which is too slow for every cell.
    pub fn of_name(text: &str) -> Self {
        Self::read(text, true, |word| {
            let all = parts(word, 3);
            // Short words turn up by chance inside one that is not known.
            if all.contains(&&[UNKNOWN][..]) { parts(word, 5) } else { all }
        })
    }

    fn read(
        text: &str,
        is_name: bool,
        unlisted: impl Fn(&str) -> Vec<&'static [&'static str]>,
    ) -> Self {
        let text = text[..text.floor_char_boundary(LONGEST)].replace("+/-", "±");
        let clauses: Vec<_> = text.split([')', ']', ',', ';']).map(words).collect();
        let all = clauses
            .iter()
            .flat_map(|words| words.iter().enumerate().map(move |word| (words, word)));
        let mut terms = Vec::new();
        for (words, (place, word)) in all {
            // Turkish `En (mm)` is a width, and French `Largeur en mm` has only one.
            let ends = place + 1 == words.len() || word == "en" && place == 0 && words.len() == 2;
            match MEANINGS.get(word).map(Vec::as_slice) {
                Some([SHORT_UNIT, rest @ ..]) => terms.extend((ends || is_name).then_some(rest)),
                Some([FILLER, rest @ ..]) => {
                    terms.extend((ends && !rest.is_empty()).then_some(rest))
                }
                Some(meanings) => terms.push(meanings),
                None if word.starts_with(char::is_numeric) => terms.push(&[NUMBER]),
                None => terms.extend(unlisted(word)),
            }
        }
        Self(terms)
    }

    /// Whether some word has one of these meanings, which are parted by spaces.
    pub fn has(&self, meanings: &str) -> bool {
        self.0.iter().any(|term| means(term, meanings))
    }

    /// Whether some word has one of `meanings`, and all the others one of those or of `beside`.
    pub fn is(&self, meanings: &str, beside: &str) -> bool {
        self.has(meanings) && self.0.iter().all(|term| means(term, meanings) || means(term, beside))
    }
}

pub fn means(term: &[&str], meanings: &str) -> bool {
    let listed = || meanings.as_bytes().split(|&byte| matches!(byte, b' ' | b'|'));
    match term {
        // Most words of most cells are one of these, which no other meaning is spelt with.
        &[only @ (UNKNOWN | NUMBER)] => meanings.as_bytes().contains(&only.as_bytes()[0]),
        _ => term.iter().any(|meaning| listed().any(|other| other == meaning.as_bytes())),
    }
}

/// The longest listed words from the left, each of at least `shortest` bytes or Chinese.
fn parts(mut word: &str, shortest: usize) -> Vec<&'static [&'static str]> {
    let mut found: Vec<&[&str]> = Vec::new();
    while let Some(first) = word.chars().next() {
        let follows = found.last().is_some_and(|last| last != &[UNKNOWN]);
        let ends_it = |end: usize| follows && end == word.len() && end > 1;
        let mut ends = (1..=word.len().min(24)).rev();
        let listed = ends.find_map(|end| {
            let meanings = MEANINGS
                .get(word.get(..end)?)
                .filter(|all| ![FILLER, SHORT_UNIT].contains(&all[0]))?;
            (end >= shortest || first.len_utf8() > 2 || ends_it(end)).then_some((end, meanings))
        });
        match listed {
            Some((_, meanings)) => found.push(meanings),
            None if follows && matches!(first, 's' | 'n' | '的') => {}
            None => found.push(&[UNKNOWN]),
        }
        word = &word[listed.map_or(first.len_utf8(), |(end, _)| end)..];
    }
    found.dedup();
    found
}

/// In lower case with no accents, split at punctuation, at a capital and around digits:
/// `ReelWidth2` has three.
pub fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut before) = (String::from(" "), ' ');
    for letter in text.chars().filter(|c| !('\u{300}'..='\u{36f}').contains(c)) {
        let is_new = before.is_lowercase() && letter.is_uppercase() && !spaced.ends_with(" uo");
        let continues = before.is_numeric() && letter.is_numeric()
            || before.is_alphabetic() && letter.is_alphabetic() && !is_new;
        spaced.extend((!continues && !spaced.ends_with(' ')).then_some(' '));
        if letter.is_alphanumeric() || "#%±\"".contains(letter) {
            let lower = letter.to_lowercase().next().unwrap_or(letter);
            let plain = || ACCENTS.split(' ').find(|all| all.contains(lower))?.chars().next();
            spaced.push(if lower.is_ascii() { lower } else { plain().unwrap_or(lower) });
        }
        before = letter;
    }
    if spaced.contains(" m ") || spaced.contains(" qm") {
        spaced =
            (spaced.replace('²', "2") + " ").replace(" m 2 ", " qm ").replace(" g qm ", " gsm ");
    }
    spaced.split_whitespace().map(String::from).collect()
}
