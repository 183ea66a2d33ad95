//! Bytes to text, for every format.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Debug, thiserror::Error)]
#[error("the text is not valid {encoding} (line {line}); save it as UTF-8")]
pub struct NotUnicode {
    encoding: &'static str,
    line: usize,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark.
pub fn unicode(bytes: &[u8]) -> Result<Cow<'_, str>, NotUnicode> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let (text, _) = encoding.decode_without_bom_handling(bytes);
        let sound = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        NotUnicode { encoding: encoding.name(), line: sound.matches('\n').count() + 1 }
    })
}

/// Text that is not valid Unicode, as best it can be read: UTF-8 with stray bytes if most of it
/// is that, and else windows-1252 throughout.
#[cfg(feature = "cli")]
pub fn guess(bytes: &[u8]) -> String {
    let legacy = |bytes| encoding_rs::WINDOWS_1252.decode(bytes).0;
    let beyond_ascii = |text: &str| text.chars().filter(|character| !character.is_ascii()).count();
    let sound: usize = bytes.utf8_chunks().map(|chunk| beyond_ascii(chunk.valid())).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if sound < stray {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

/// Every format here is mostly ASCII, so in UTF-16 many bytes on one side are zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |side| start.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > even && odd * 8 > start.len() => UTF_16LE,
        (even, odd) if even > odd && even * 8 > start.len() => UTF_16BE,
        _ => UTF_8,
    }
}
