//! The machine's rules as both messages write them: only those that apply.

use super::json::values::{Limit, Path, Read, Values};
use super::object::{Member, object};
use crate::model::{Count, Machine, Width, limits};

object! {
    /// The winder's rules. One that is absent does not apply.
    #[derive(Clone, Debug, serde::Deserialize)]
    MachineKeys {
        /// Most reels in a pattern.
        #[schemars(range(min = 1, max = limits::MOST_IN_A_RULE))]
        max_reels: Option<usize>,
        /// Most different widths in a pattern.
        #[schemars(range(min = 1, max = limits::MOST_IN_A_RULE))]
        max_distinct_widths: Option<usize>,
        /// Least that a pattern uses, kerfs included.
        min_used_width: Option<Width>,
        /// Most by which a pattern's used width may fall short of its jumbo's width.
        max_trim: Option<Width>,
        /// Fewest jumbos in a run.
        #[schemars(range(min = 1, max = limits::JUMBOS_A_RUN))]
        min_run: Option<Count>,
        /// Every count is a multiple of this.
        #[schemars(range(min = 1, max = limits::JUMBOS_A_RUN))]
        run_multiple: Option<Count>,
        /// Lost at each edge of the jumbo.
        edge_trim: Option<Width>,
        /// Lost between two reels.
        kerf: Option<Width>,
        /// Where knives stand before the first run.
        knife_positions: Option<Vec<Width>> => (limits::KNIFE_POSITIONS, "knife positions"),
    }
}

/// Converts both ways. A `plain` rule is not an `Option` in the model, and absent at its default.
macro_rules! convert {
    (optional: $($optional:ident),*; plain: $($plain:ident),*) => {
        impl From<&Machine> for MachineKeys {
            fn from(machine: &Machine) -> Self {
                let usual = Machine::default();
                Self {
                    $($optional: machine.$optional,)*
                    $($plain: (machine.$plain != usual.$plain).then(|| machine.$plain.to_owned()),)*
                }
            }
        }

        impl From<MachineKeys> for Machine {
            fn from(keys: MachineKeys) -> Self {
                Self { $($optional: keys.$optional,)* $($plain: keys.$plain.unwrap_or_default(),)* }
            }
        }
    };
}

convert! {
    optional: max_reels, max_distinct_widths, min_used_width, max_trim, min_run, run_multiple;
    plain: edge_trim, kerf, knife_positions
}
