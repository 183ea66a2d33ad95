//! What the checker has found wrong so far.

use std::fmt::Display;

use crate::model::{Code, Fault, limits};

#[derive(Default)]
pub struct Findings {
    pub faults: Vec<Fault>,
    /// The start of each path, such as `alternatives[2].`.
    pub within: String,
}

impl Findings {
    pub fn require(&mut self, holds: bool, path: impl Display, otherwise: impl Display) {
        if !holds && self.faults.len() < limits::FAULTS {
            let path = format!("{}{path}", self.within);
            self.faults.push(Fault::new(Code::CheckFailed, path, otherwise.to_string()));
        }
    }

    pub fn equal<T: Display + PartialEq>(&mut self, path: impl Display, stated: T, truth: T) {
        self.require(stated == truth, path, format_args!("is {stated}, but should be {truth}"));
    }
}
