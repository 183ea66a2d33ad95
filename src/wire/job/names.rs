//! From the labels in a job to places in its lists of groups and jumbos.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use crate::model::Code;
use crate::validate::{Excerpt, Faults};
use crate::wire::json::values::Hint;

pub struct Names<'a> {
    /// The key of the list.
    list: &'static str,
    ids: Vec<&'a str>,
    places: FxHashMap<&'a str, usize>,
    /// Whether a label may be left out.
    has_a_default: bool,
}

impl<'a> Names<'a> {
    pub fn listed(list: &'static str, ids: impl Iterator<Item = &'a str>) -> Self {
        let ids: Vec<&str> = ids.collect();
        let places = ids.iter().copied().zip(0..).collect();
        Self { list, has_a_default: ids.len() <= 1, ids, places }
    }

    /// In the order of their first mention.
    pub fn mentioned(list: &'static str, labels: impl Iterator<Item = &'a str>) -> Self {
        let (mut ids, mut places) = (Vec::new(), FxHashMap::default());
        for label in labels {
            places.entry(label).or_insert_with(|| {
                ids.push(label);
                ids.len() - 1
            });
        }
        Self { list, has_a_default: ids.is_empty(), ids, places }
    }

    pub fn ids(&self) -> &[&'a str] {
        &self.ids
    }

    /// Where a label leads. One that is at fault is noted, and leads to the first.
    pub fn place(&self, label: Option<&str>, path: impl Display, faults: &mut Faults) -> usize {
        let list = self.list;
        match label.map(|label| (label, self.places.get(label))) {
            Some((_, Some(&place))) => return place,
            None if self.has_a_default => {}
            _ if faults.is_full() || faults.is_unread(list) => {}
            None => {
                let message = format_args!("is required, as this job has {list}; add it");
                faults.add(Code::MissingKey, path, message);
            }
            Some((label, None)) => {
                let (hint, label) = (Hint(label, &self.ids), Excerpt(label));
                let message = format_args!("`{label}` is not one of `{list}`; list it there{hint}");
                faults.add(Code::UnknownValue, path, message);
            }
        }
        0
    }
}
