//! An error or a warning, as a result lists it.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::model::{Code, Fault};

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Notice {
    /// One of the stable codes in `docs/errors.md`. A later release may know more of them.
    pub code: String,
    /// Where, such as `patterns[3].reels`. Empty when it is the job as a whole.
    #[serde(default)]
    pub path: String,
    /// The cause and its remedy.
    pub message: String,
}

impl Notice {
    pub(crate) fn of(Fault { code, path, message }: Fault) -> Self {
        Self { code: code.name().into(), path, message }
    }

    /// `None` when this release does not know the code.
    pub(crate) fn fault(&self) -> Option<Fault> {
        let code = Code::ALL.iter().find(|code| code.name() == self.code)?;
        Some(Fault::new(*code, &self.path, &self.message))
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.path.is_empty() { "" } else { ": " };
        write!(formatter, "{}{colon}{} [{}]", self.path, self.message, self.code)
    }
}
