//! The JSON Schemas of the two messages. The copies in `schemas/` are kept current by a test.

use serde_json::{Value, json};

use super::{SCHEMA_VERSION, Status};
use crate::model::{Objective, Options, Stage, StopReason, limits};
use crate::validate::{KNIFE_POSITIONS, MOST_IN_A_RULE, TIME_LIMIT_MS};

const DIALECT: &str = "https://json-schema.org/draft/2020-12/schema";

pub fn job() -> Value {
    let pattern = closed(
        &["count", "reels"],
        json!({
            "count": whole(1, limits::JUMBOS_A_RUN, "Jumbos cut to this pattern."),
            "reels": with(
                list(width("A reel."), limits::REELS_A_PATTERN, "From the near edge."),
                json!({"minItems": 1}),
            ),
            "locked": of("boolean", "The result cuts this pattern at least `count` times."),
        }),
    );
    let order = closed(
        &["width", "quantity"],
        json!({
            "id": of("string", "Handed back in the result."),
            "width": width("The reel."),
            "quantity": whole(0, limits::REELS_AN_ORDER, "Reels wanted."),
            "min": whole(0, limits::REELS_AN_ORDER, "Fewest reels; `quantity` by default."),
            "max": whole(0, limits::REELS_AN_ORDER, "Most reels; `quantity` by default."),
        }),
    );
    let properties = json!({
        "schema_version": whole(SCHEMA_VERSION, SCHEMA_VERSION, "The version of this schema."),
        "job_id": of("string", "Else the correlation_id, the message_id or the file's stem."),
        "unit": of("string", "A label; nothing is converted."),
        "jumbo_width": width("The parent reel."),
        "patterns": list(pattern, limits::PATTERNS, "The plan to reduce, in cutting order."),
        "orders": list(order, limits::ORDERS, "With no patterns, the plan is made for these."),
        "machine": closed(&[], machine()),
        "options": closed(&[], options()),
        "metadata": {"description": "Anything; handed back untouched."},
    });
    let has = |key: &str| json!({"required": [key], "properties": {key: {"type": "array", "minItems": 1}}});
    let heading = json!({
        "$schema": DIALECT,
        "title": "slitwise job",
        "description": "A plan to reduce, or orders to plan. `null` means absent. A width is exact: \
            a number, or a string such as \"43 1/8\", with up to six decimals.",
        "anyOf": [has("patterns"), has("orders")],
    });
    with(closed(&["jumbo_width"], properties), heading)
}

fn machine() -> Value {
    json!({
        "max_reels": whole(1, MOST_IN_A_RULE, "Most reels in a pattern."),
        "max_distinct_widths": whole(1, MOST_IN_A_RULE, "Most different widths in a pattern."),
        "min_used_width": distance("Least that a pattern uses, kerfs included."),
        "min_run": whole(1, limits::JUMBOS_A_RUN, "Fewest jumbos in a run."),
        "run_multiple": whole(1, limits::JUMBOS_A_RUN, "Every count is a multiple of this."),
        "edge_trim": distance("Lost at each edge of the jumbo."),
        "kerf": distance("Lost between two reels."),
        "knife_positions":
            list(distance("A knife."), KNIFE_POSITIONS, "Where knives stand before the first run."),
    })
}

fn options() -> Value {
    let (usual, stages) = (Options::default(), Stage::ALL.map(Stage::name));
    let by_default = |schema, value: Value| with(schema, json!({"default": value}));
    json!({
        "time_limit_ms": by_default(
            whole(0, TIME_LIMIT_MS, "From the start of the job to the finished result."),
            json!(usual.time_limit.as_millis()),
        ),
        "work_limit": whole(0, u64::MAX, "Search steps, for a result that repeats exactly."),
        "seed": by_default(whole(0, u64::MAX, "Of the search."), json!(usual.seed)),
        "objective": by_default(
            one_of(&Objective::ALL.map(Objective::name)[..3], "What is minimised first."),
            json!(usual.objective.name()),
        ),
        "extra_jumbos": by_default(
            whole(0, limits::JUMBOS_A_RUN, "Jumbos that may be added for a gain in the objective."),
            json!(0),
        ),
        "stages": {
            "description": "The stages to run. They always run in the order of the default.",
            "type": "array",
            "items": {"enum": stages},
            "default": stages,
        },
    })
}

pub fn result() -> Value {
    let array = |items: Value, about: &str| with(of("array", about), json!({"items": items}));
    let numbers = |about| array(json!({"type": "number"}), about);
    let run = open(json!({
        "count": of("integer", "Jumbos cut to this pattern."),
        "reels": numbers("From the near edge."),
        "knives": numbers("The far edge of each reel."),
        "knife_changes": of("integer", "Positions that the run before lacks."),
        "trim": of("number", "The jumbo width less the reels."),
    }));
    let figures = open(json!({
        "patterns": of("integer", "After equal patterns are merged."),
        "single_runs": of("integer", "Patterns that are cut once."),
        "knife_changes": of("integer", "Over the runs in order."),
        "jumbos": of("integer", "In all."),
        "waste": of("number", "All the paper less all the reels."),
        "waste_percent": of("number", "To three decimals."),
    }));
    let stage = open(json!({
        "name": of("string", "The stage."),
        "patterns": of("integer", "When it ended."),
        "elapsed_ms": of("number", "Its time."),
    }));
    let mut order = open(json!({
        "width": of("number", "As in the job."),
        "quantity": of("integer", "As in the job."),
        "produced": of("integer", "This order's share of the reels made."),
    }));
    order["properties"]["id"] = of("string", "As in the job.");
    let notice = open(json!({
        "code": of("string", "Stable; later releases may add more."),
        "path": of("string", "Where; empty for the job as a whole."),
        "message": of("string", "The cause and its remedy."),
    }));
    json!({
        "$schema": DIALECT,
        "title": "slitwise result",
        "description": "The answer to one job. Later releases may add keys.",
        "type": "object",
        "required": ["schema_version", "job_id", "status", "warnings", "errors", "elapsed_ms", "version"],
        "if": {"properties": {"status": {"const": Status::Ok.name()}}},
        "then": {"required": [
            "stop_reason", "jumbo_width", "machine", "patterns", "before", "after", "lower_bound",
            "stages", "orders",
        ]},
        "properties": {
            "schema_version": {"const": SCHEMA_VERSION},
            "job_id": {"type": ["string", "null"]},
            "status": one_of(&Status::ALL.map(Status::name), "Only `ok` comes with a plan."),
            "stop_reason": one_of(&StopReason::ALL.map(StopReason::name), "Why the work ended."),
            "unit": of("string", "As in the job."),
            "jumbo_width": of("number", "As in the job."),
            "machine": {"type": "object", "description": "The rules that apply.", "properties": machine()},
            "patterns": array(run, "In cutting order, no pattern twice."),
            "before": figures,
            "after": figures,
            "lower_bound": of("integer", "A proven floor on the number of patterns."),
            "jumbo_lower_bound": of("integer", "A proven floor on the jumbos, for orders alone."),
            "stages": array(stage, "The stages that ran."),
            "orders": array(order, "One for each order of the job."),
            "warnings": array(notice.clone(), "Up to 50."),
            "errors": array(notice, "Up to 50."),
            "elapsed_ms": of("number", "The job's own time."),
            "paused_ms": of("number", "The time that a bulk job was set aside."),
            "version": of("string", "The release of slitwise that answered."),
            "metadata": {"description": "As in the job."},
        },
    })
}

/// An object of a job: no other keys, and `null` for any that is not required.
fn closed(required: &[&str], mut properties: Value) -> Value {
    for (key, schema) in properties.as_object_mut().into_iter().flatten() {
        if required.contains(&key.as_str()) {
            continue;
        }
        if let Some(choices) = schema.get_mut("enum").and_then(Value::as_array_mut) {
            choices.push(Value::Null);
        }
        match schema.get_mut("type") {
            Some(Value::Array(types)) => types.push("null".into()),
            Some(one) => *one = json!([one, "null"]),
            None => {}
        }
    }
    json!({"type": "object", "required": required, "properties": properties, "additionalProperties": false})
}

/// An object of a result: all these keys, and perhaps more in a later release.
fn open(properties: Value) -> Value {
    let required: Vec<_> = properties.as_object().into_iter().flat_map(|all| all.keys()).collect();
    json!({"type": "object", "required": required, "properties": properties})
}

fn of(kind: &str, about: &str) -> Value {
    json!({"type": kind, "description": about})
}

fn whole(least: u64, most: u64, about: &str) -> Value {
    with(of("integer", about), json!({"minimum": least, "maximum": most}))
}

fn distance(about: &str) -> Value {
    let most = limits::UNITS_A_WIDTH;
    json!({"type": ["number", "string"], "minimum": 0, "maximum": most, "description": about})
}

fn width(about: &str) -> Value {
    with(distance(about), json!({"exclusiveMinimum": 0}))
}

fn one_of(names: &[&str], about: &str) -> Value {
    json!({"enum": names, "description": about})
}

fn list(items: Value, most: usize, about: &str) -> Value {
    with(of("array", about), json!({"items": items, "maxItems": most}))
}

fn with(mut schema: Value, more: Value) -> Value {
    if let (Value::Object(schema), Value::Object(more)) = (&mut schema, more) {
        schema.extend(more);
    }
    schema
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::job::read;

    #[test]
    fn the_job_schema_has_exactly_the_keys_that_are_read() {
        let schema = job();
        for (pointer, keys) in [
            ("", read::JOB),
            ("/properties/patterns/items", read::PATTERN),
            ("/properties/orders/items", read::ORDER),
            ("/properties/machine", read::MACHINE),
            ("/properties/options", read::OPTIONS),
        ] {
            let object = schema.pointer(pointer).unwrap();
            let mut known = keys.known.to_vec();
            assert_eq!(object["required"], json!(known[..keys.required]));
            known.sort_unstable();
            assert_eq!(object["properties"].as_object().unwrap().keys().collect::<Vec<_>>(), known);
        }
    }
}
