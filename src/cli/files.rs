//! The jobs in a folder, and the names of their results.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::exit::Error;

/// Stands between a job's name and the extension of its result.
pub const RESULT: &str = ".result";
/// Leaves room for a number and the suffix in a file name of 255 bytes.
const LONGEST_NAME: usize = 200;

/// A folder stands for the files directly in it, but for our own results, hidden files, and the
/// locks that Excel leaves beside an open workbook.
pub fn files_of(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let unreadable = |source| Error::Read { path: path.into(), source };
    let mut files = Vec::new();
    for entry in path.read_dir().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_result = name.rsplit_once('.').is_some_and(|(stem, _)| stem.ends_with(RESULT));
        if !name.starts_with('.') && !name.starts_with("~$") && !is_result && !entry.path().is_dir()
        {
            files.push(entry.path());
        }
    }
    if files.is_empty() {
        return Err(Error::Usage(format!("there is no job in the folder {}", path.display())));
    }
    files.sort();
    Ok(files)
}

/// A job's id as a file name that stays in its folder, and differs from the others in more than case.
pub fn unique_name(id: &str, taken: &mut HashSet<String>) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || "-_.".contains(character);
    let id = &id[..id.floor_char_boundary(LONGEST_NAME)];
    let mut stem = id.replace(|character| !is_safe(character), "_");
    if stem.is_empty() || stem.starts_with(['.', '-']) {
        stem.insert(0, '_');
    }
    let mut name = stem.clone();
    for number in 2.. {
        if taken.insert(name.to_lowercase()) {
            break;
        }
        name = format!("{stem}-{number}");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_in_the_folder_and_never_collide() {
        let mut taken = HashSet::new();
        let names =
            ["../up", "a/b", "A_b", "a_b-2", "", "-rf"].map(|id| unique_name(id, &mut taken));
        assert_eq!(names, ["_.._up", "a_b", "A_b-2", "a_b-2-2", "_", "_-rf"]);
        assert_eq!(unique_name(&"é".repeat(300), &mut taken).len(), LONGEST_NAME);
    }
}
