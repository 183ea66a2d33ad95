//! The JSON Schemas of the two messages, derived from their wire types. The copies in `schemas/`
//! are kept current by a test.

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde_json::{Value, json};

use super::job::keys::JobKeys;
use super::result::envelope::Envelope;
use super::result::{Reduction, Status};

pub fn job() -> Value {
    let has = |key: &str, kind: Value| json!({"required": [key], "properties": {key: kind}});
    let list = |key| has(key, json!({"type": "array", "minItems": 1}));
    let number = json!({"type": ["number", "string"]});
    let amounts = ["quantity", "weight_kg", "length_m"].map(|key| has(key, number.clone()));
    let mut schema = derive::<JobKeys>(SchemaSettings::draft2020_12());
    schema["anyOf"] = json!([list("patterns"), list("orders")]);
    schema["oneOf"] = json!([has("jumbo_width", number), list("jumbos")]);
    schema["properties"]["orders"]["items"]["oneOf"] = json!(amounts);
    schema
}

pub fn result() -> Value {
    // Later releases may add keys, to the machine too.
    let open =
        RecursiveTransform(|schema: &mut Schema| drop(schema.remove("additionalProperties")));
    let settings = || SchemaSettings::draft2020_12().for_serialize().with_transform(open.clone());
    let mut schema = derive::<Envelope>(settings());
    schema["if"] = json!({"properties": {"status": {"const": Status::Ok.name()}}});
    schema["then"] = json!({"required": derive::<Reduction>(settings())["required"]});
    schema
}

fn derive<T: JsonSchema>(settings: SchemaSettings) -> Value {
    let tidy = RecursiveTransform(|schema: &mut Schema| {
        // Rust's sizes of number are no formats of JSON Schema, nor a comment's line ends its own.
        if schema.get("format").is_some_and(|format| format != "date-time") {
            schema.remove("format");
        }
        if let Some(Value::String(about)) = schema.get_mut("description") {
            *about = about.replace('\n', " ");
        }
    });
    let settings = settings.with(|settings| settings.inline_subschemas = true).with_transform(tidy);
    settings.into_generator().into_root_schema_for::<T>().to_value()
}
