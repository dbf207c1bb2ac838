//! Exact values in JSON. Their numbers are strings, since they may be of any length.

use eqcad::{Limits, Reason, Value};
use serde_json::{Value as Json, json};

pub fn of_value(value: &Value, limits: &Limits) -> Result<Json, Reason> {
    let mut numbers = value.exact_digits(limits)?;
    let Value::Algebraic(number) = value else {
        return Ok(json!({"rational": numbers.concat(), "approximation": value.to_f64()}));
    };
    let interval = numbers.split_off(numbers.len() - 2);
    Ok(json!({
        "coefficients": numbers,
        "root": number.root_index(),
        "interval": interval,
        "approximation": number.to_f64(),
    }))
}
