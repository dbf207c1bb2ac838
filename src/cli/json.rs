//! Exact values in JSON. Their numbers are strings, since they may be of any length.

use eqcad::Value;
use serde_json::{Value as Json, json};

pub fn of_value(value: &Value) -> Json {
    let Value::Algebraic(number) = value else {
        return json!({"rational": value.to_string(), "approximation": value.to_f64()});
    };
    let (lower, upper) = number.isolating_interval();
    json!({
        "coefficients": number.minimal_polynomial().iter().map(ToString::to_string).collect::<Json>(),
        "root": number.root_index(),
        "interval": [lower.to_string(), upper.to_string()],
        "approximation": number.to_f64(),
    })
}
