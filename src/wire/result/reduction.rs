//! The keys that only a result with a plan has. The comments are the descriptions in its schema.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::model::{Count, Decimal, Quantity, StopReason, TotalWidth, Width};
use crate::wire::json::exact;
use crate::wire::machine::MachineKeys;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Reduction {
    /// Why the work ended.
    #[schemars(with = "StopReason")]
    pub stop_reason: String,
    /// Of the widest jumbo.
    pub jumbo_width: Width,
    #[serde(default)]
    pub machine: MachineKeys,
    /// In cutting order, no pattern twice.
    pub patterns: Vec<RunLine>,
    /// Of the input plan, or of the first plan made for orders.
    pub before: Totals,
    /// Of `patterns`.
    pub after: Totals,
    /// A proven floor on the number of patterns.
    pub lower_bound: usize,
    /// A proven floor on the jumbos, for orders alone with a `jumbo_width`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jumbo_lower_bound: Option<Count>,
    /// A proven floor on the paper cost, for orders alone with `jumbos`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paper_cost_lower_bound: Option<Decimal>,
    /// One for each group, where the job has groups.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<GroupLine>,
    /// Other plans in order of rising paper cost, where the job asks for them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alternatives: Option<Vec<Alternative>>,
    /// The stages that ran.
    #[serde(default)]
    pub stages: Vec<StageLine>,
    /// One for each order of the job.
    #[serde(default)]
    pub orders: Vec<OrderLine>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct RunLine {
    /// Jumbos cut to this pattern.
    pub count: Count,
    /// From the near edge.
    #[serde(serialize_with = "exact::list")]
    pub reels: Vec<Width>,
    /// The far edge of each reel.
    #[serde(serialize_with = "exact::list")]
    pub knives: Vec<Width>,
    /// Positions that the run before lacks.
    pub knife_changes: usize,
    /// Its jumbo's width less the reels.
    #[serde(serialize_with = "exact::one")]
    pub trim: Width,
    /// Where the job has groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// Where the job has `jumbos`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub jumbo: Option<String>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Totals {
    /// After equal patterns are merged.
    pub patterns: usize,
    /// Patterns that are cut once.
    pub single_runs: usize,
    /// Over the runs in order.
    pub knife_changes: usize,
    /// In all.
    pub jumbos: Count,
    /// All the paper less all the reels.
    pub waste: TotalWidth,
    /// To three decimals.
    pub waste_percent: f64,
    /// To six decimals, where the job has `jumbos`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paper_cost: Option<Decimal>,
    /// To six decimals, under the objective `cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Decimal>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct GroupLine {
    /// As in the job.
    pub id: String,
    /// Its part of the result's `before`.
    pub before: Totals,
    /// Its part of the result's `after`.
    pub after: Totals,
    /// A proven floor on its patterns.
    pub lower_bound: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Alternative {
    /// In cutting order, no pattern twice.
    pub patterns: Vec<RunLine>,
    /// Of these patterns.
    pub after: Totals,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct StageLine {
    /// The stage.
    pub name: String,
    /// When it ended.
    pub patterns: usize,
    /// Its time.
    pub elapsed_ms: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct OrderLine {
    /// As in the job.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Where the job has groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// As in the job.
    #[serde(serialize_with = "exact::one")]
    pub width: Width,
    /// The reels wanted.
    pub quantity: Quantity,
    /// The fewest reels that would do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<Quantity>,
    /// The most reels that would do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<Quantity>,
    /// This order's share of the reels made.
    pub produced: Quantity,
    /// Their weight, where a reel's is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub produced_kg: Option<Decimal>,
    /// Where they are made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<Vec<OrderPart>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct OrderPart {
    /// A place in `patterns`, from 0.
    pub run: usize,
    /// The reels from that run.
    pub reels: Quantity,
}
