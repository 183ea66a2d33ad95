//! A workbook of any kind.

use std::io::{self, Cursor, Read};

pub use super::sheet::Workbook;
use super::sheet::{damaged, too_large};
use super::{ods, xls, xlsx};
use crate::model::{Fault, limits};

pub fn read(bytes: &[u8]) -> Result<Workbook, Fault> {
    let read = || {
        if !bytes.starts_with(b"PK") {
            return xls::read(bytes);
        }
        let parts = unpacked(bytes)?;
        match parts.find("<office:document-content") {
            Some(start) => ods::read(&parts[start..]),
            None => xlsx::read(bytes, &parts),
        }
    };
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

/// An archive's stated sizes may be false, so its parts are really unpacked, up to the limit.
/// Pictures count too: a workbook's index can give any part the role of a sheet.
fn unpacked(bytes: &[u8]) -> Result<String, Fault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut room, mut parts) = (limits::MESSAGE_BYTES as u64, Vec::new());
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        // A chart inside an ods has content of its own.
        let is_inner = part.name().is_ok_and(|name| name.ends_with("/content.xml"));
        let size = io::copy(&mut part.take(room + 1), &mut parts).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        parts.truncate(parts.len() - if is_inner { size as usize } else { 0 });
    }
    Ok(String::from_utf8_lossy(&parts).into_owned())
}
