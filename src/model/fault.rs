//! An error or a warning, as a result lists it.

use std::fmt;

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Its kind.
    pub code: Code,
    /// Where, such as `patterns[3].reels`. Empty when it is the job as a whole.
    pub path: String,
    /// The cause and its remedy.
    pub message: String,
}

macro_rules! codes {
    ($($variant:ident => $name:literal,)*) => {
        /// The stable name of a kind of fault. `docs/errors.md` explains each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Code {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The code as a message spells it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // The job is at fault.
    InvalidEncoding => "invalid_encoding",
    InvalidJson => "invalid_json",
    UnsupportedVersion => "unsupported_version",
    UnknownKey => "unknown_key",
    DuplicateKey => "duplicate_key",
    MissingKey => "missing_key",
    WrongType => "wrong_type",
    UnknownValue => "unknown_value",
    InvalidWidth => "invalid_width",
    OutOfRange => "out_of_range",
    TooWide => "too_wide",
    MinUsedWidth => "min_used_width",
    MaxTrim => "max_trim",
    MaxReels => "max_reels",
    MaxDistinctWidths => "max_distinct_widths",
    MinRun => "min_run",
    RunMultiple => "run_multiple",
    OutOfStock => "out_of_stock",
    ConflictingKeys => "conflicting_keys",
    DuplicateId => "duplicate_id",
    LimitExceeded => "limit_exceeded",
    OrdersInfeasible => "orders_infeasible",
    UnknownFormat => "unknown_format",
    InvalidTable => "invalid_table",
    AmbiguousTable => "ambiguous_table",
    InvalidCell => "invalid_cell",
    AmbiguousNumber => "ambiguous_number",
    InvalidPrx => "invalid_prx",
    UnreadableProperties => "unreadable_properties",
    Cancelled => "cancelled",
    // We are at fault.
    NoPlanInTime => "no_plan_in_time",
    CheckFailed => "check_failed",
    SolverPanic => "solver_panic",
    AttemptsExhausted => "attempts_exhausted",
    ResultTooLarge => "result_too_large",
    // Warnings.
    IgnoredInTable => "ignored_in_table",
    ReadAs => "read_as",
    ImplausibleTable => "implausible_table",
    TrimDiffers => "trim_differs",
    EncodingGuessed => "encoding_guessed",
    Overproduced => "overproduced",
    Underproduced => "underproduced",
    TimeLimitClamped => "time_limit_clamped",
    RoundedUp => "rounded_up",
    Repaired => "repaired",
    PastDeadline => "past_deadline",
}

impl Fault {
    pub(crate) fn new(code: Code, path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { code, path: path.into(), message: message.into() }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path.as_str() {
            "" => write!(formatter, "{}", self.message),
            path => write!(formatter, "{path}: {}", self.message),
        }
    }
}
