//! The machine's rules as both messages write them: only those that apply.

use serde::{Deserialize, Serialize};

use crate::model::{Count, Machine, Width};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct MachineMessage {
    #[serde(skip_serializing_if = "Option::is_none")]
    max_reels: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_distinct_widths: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_used_width: Option<Width>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_run: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run_multiple: Option<Count>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edge_trim: Option<Width>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kerf: Option<Width>,
    #[serde(skip_serializing_if = "Option::is_none")]
    knife_positions: Option<Vec<Width>>,
}

impl From<&Machine> for MachineMessage {
    fn from(machine: &Machine) -> Self {
        let unless_zero = |width| Some(width).filter(|&width| width != Width::ZERO);
        Self {
            max_reels: machine.max_reels,
            max_distinct_widths: machine.max_distinct_widths,
            min_used_width: machine.min_used_width,
            min_run: machine.min_run,
            run_multiple: machine.run_multiple,
            edge_trim: unless_zero(machine.edge_trim),
            kerf: unless_zero(machine.kerf),
            knife_positions: Some(machine.knife_positions.clone()).filter(|all| !all.is_empty()),
        }
    }
}

impl From<&MachineMessage> for Machine {
    fn from(message: &MachineMessage) -> Self {
        Self {
            max_reels: message.max_reels,
            max_distinct_widths: message.max_distinct_widths,
            min_used_width: message.min_used_width,
            max_trim: None,
            min_run: message.min_run,
            run_multiple: message.run_multiple,
            edge_trim: message.edge_trim.unwrap_or_default(),
            kerf: message.kerf.unwrap_or_default(),
            knife_positions: message.knife_positions.clone().unwrap_or_default(),
        }
    }
}
