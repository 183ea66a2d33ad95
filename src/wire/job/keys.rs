//! The keys of a job, each listed once. The comments are the descriptions in its schema.

use crate::model::{Count, Decimal, Objective, Quantity, Stage, Width, limits};
use crate::wire::json::exact;
use crate::wire::json::values::{Limit, Path, Read, Values};
use crate::wire::labels::{Metadata, SCHEMA_VERSION};
use crate::wire::machine::MachineKeys;
use crate::wire::object::{Member, Time, object};

object! {
    /// A plan to reduce, or orders to plan. `null` means absent. A width, a cost or an amount is
    /// exact: a number, or a string such as "43 1/8", with up to six decimals.
    #[schemars(title = "slitwise job")]
    JobKeys {
        /// The version of this schema.
        #[schemars(range(min = SCHEMA_VERSION, max = SCHEMA_VERSION))]
        schema_version: Option<u64>,
        /// Else the correlation_id, the message_id or the file's stem.
        job_id: Option<String>,
        /// A label. To weigh a reel by its grammage it must be mm, cm, m or in.
        unit: Option<String>,
        /// The parent reel, where there is only one kind.
        #[schemars(extend("exclusiveMinimum" = 0))]
        jumbo_width: Option<Width>,
        /// In place of `jumbo_width`.
        jumbos: Option<Vec<JumboKeys>> => (limits::JUMBOS, "jumbos"),
        /// In cutting order. Without this, groups are cut in the order of their first mention.
        groups: Option<Vec<GroupKeys>> => (limits::GROUPS, "groups"),
        /// The plan to reduce, in cutting order.
        patterns: Option<Vec<PatternKeys>> => (limits::PATTERNS, "patterns"),
        /// A group with no patterns is planned from these.
        orders: Option<Vec<OrderKeys>> => (limits::ORDERS, "orders"),
        machine: Option<MachineKeys>,
        options: Option<OptionKeys>,
        /// Anything; handed back untouched.
        metadata: Option<Metadata>,
    }
}

object! {
    /// A kind of parent reel.
    JumboKeys {
        /// What patterns call it.
        id: String,
        /// From edge to edge.
        #[schemars(extend("exclusiveMinimum" = 0))]
        width: Width,
        /// How many there are; any number by default.
        #[schemars(range(max = limits::JUMBOS_IN_STOCK))]
        available: Option<Count>,
        /// Of one; by default `options.costs.jumbo` times its share of the widest jumbo's width.
        #[schemars(extend("exclusiveMinimum" = 0))]
        cost: Option<Decimal>,
        /// The one group that it serves; every group by default.
        group: Option<String>,
    }
}

object! {
    /// Reels that may share a jumbo: one grade, grammage, reel length and core.
    GroupKeys {
        /// What patterns, orders and jumbos call it.
        id: String,
        /// Grams a square metre.
        grammage_gsm: Option<Decimal>,
        /// Metres on a reel.
        reel_length_m: Option<Decimal>,
        /// A reel's outer diameter, which with `core_mm` and `thickness_um` gives its length.
        diameter_mm: Option<Decimal>,
        /// The core's outer diameter.
        core_mm: Option<Decimal>,
        /// The paper's thickness, in micrometres.
        thickness_um: Option<Decimal>,
        /// What one jumbo weighs, where the group has one jumbo width.
        jumbo_weight_kg: Option<Decimal>,
    }
}

object! {
    /// A pattern with its count.
    PatternKeys {
        /// Jumbos cut to this pattern.
        #[schemars(range(min = 1, max = limits::JUMBOS_A_RUN))]
        count: Count,
        /// From the near edge.
        #[serde(serialize_with = "exact::list")]
        #[schemars(extend("minItems" = 1))]
        reels: Vec<Width> => (limits::REELS_A_PATTERN, "reels a pattern"),
        /// The result cuts this pattern at least `count` times.
        locked: Option<bool>,
        /// On every pattern and order, or on none.
        group: Option<String>,
        /// One of `jumbos`.
        jumbo: Option<String>,
    }
}

object! {
    /// Reels of one width. It has one of `quantity`, `weight_kg` and `length_m`.
    OrderKeys {
        /// Handed back in the result.
        id: Option<String>,
        /// On every pattern and order, or on none.
        group: Option<String>,
        /// Of each reel.
        #[schemars(extend("exclusiveMinimum" = 0))]
        width: Width,
        /// Reels wanted.
        #[schemars(range(max = limits::REELS_AN_ORDER))]
        quantity: Option<Quantity>,
        /// Of all its reels together.
        weight_kg: Option<Decimal>,
        /// Of all its reels together.
        length_m: Option<Decimal>,
        /// Fewest reels, with `quantity` and in place of a per cent; `quantity` by default.
        #[schemars(range(max = limits::REELS_AN_ORDER))]
        min: Option<Quantity>,
        /// Most reels, with `quantity` and in place of a per cent; `quantity` by default.
        #[schemars(range(max = limits::REELS_AN_ORDER))]
        max: Option<Quantity>,
        /// So much under or over will do.
        tolerance_percent: Option<Decimal>,
        /// So much under will do.
        under_percent: Option<Decimal>,
        /// So much over will do.
        over_percent: Option<Decimal>,
        /// A stock width, to be cut into the trim beyond its `quantity`, up to its `max`.
        filler: Option<bool>,
    }
}

object! {
    /// What to minimise, and for how long.
    OptionKeys {
        /// From the start of the job to the finished result; 10000 by default.
        #[schemars(range(max = limits::TIME_LIMIT_MS))]
        time_limit_ms: Option<u64>,
        /// Search steps, for a result that repeats exactly.
        work_limit: Option<u64>,
        /// Of the search; 0 by default.
        seed: Option<u64>,
        /// What is minimised first; `patterns` by default.
        objective: Option<Objective>,
        /// Jumbos that may be added for a gain in the objective; by default none, but any number
        /// under `cost`.
        #[schemars(range(max = limits::JUMBOS_A_RUN))]
        extra_jumbos: Option<Count>,
        /// The stages to run, always in their own order; all by default.
        stages: Option<Vec<Stage>>,
        costs: Option<CostKeys>,
        /// How many other plans to offer, on more paper.
        #[schemars(range(max = limits::ALTERNATIVES))]
        alternatives: Option<usize>,
        /// A plan that breaks a machine rule is planned again, rather than rejected.
        repair: Option<bool>,
        /// The time limit is cut to meet this.
        answer_by: Option<Time>,
    }
}

object! {
    /// Prices, in any one currency. The objective `cost` needs `pattern` or `knife_change`.
    CostKeys {
        /// Of the widest jumbo, for jumbos with no `cost` of their own; 1 by default.
        #[schemars(extend("exclusiveMinimum" = 0))]
        jumbo: Option<Decimal>,
        /// Of setting up a pattern.
        pattern: Option<Decimal>,
        /// Of moving a knife.
        knife_change: Option<Decimal>,
    }
}
