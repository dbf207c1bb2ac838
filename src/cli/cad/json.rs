//! A decomposition as one JSON object.

use std::io::Write;

use eqcad::solver::decomposition::{Bound, Cell, Cells, Error};
use serde_json::{Value as Json, json};

use super::report::source_names;
use super::showing::Showing;
use crate::cli::Fallible;
use crate::cli::json::of_value;

/// Writes the cells one at a time, a line each, since there may be millions. If a limit ends that, the object says so.
pub fn write(output: &mut dyn Write, cells: &Cells, with_cells: bool, showing: &Showing) -> Fallible<()> {
    let ecs = cells.ecs().into_iter().map(|ec| {
        let source = source_names(ec.source).0;
        json!({"level": ec.level, "polynomial": ec.polynomial, "source": source, "branch": ec.branch})
    });
    let fields = [
        ("order", json!(cells.variables())),
        ("ecs", ecs.collect()),
        ("polynomials", json!(cells.polynomials())),
        ("cells_per_level", json!(cells.cells_per_level())),
        ("true_cells", json!(cells.iter().filter(|cell| cell.truth() == Some(true)).count())),
    ];
    write!(output, "{{{}", fields.map(|(name, value)| format!("\"{name}\":{value}")).join(",\n "))?;
    let mut outcome = Ok(());
    if with_cells {
        write!(output, ",\n \"cells\":[")?;
        for (number, cell) in cells.iter().enumerate() {
            let Ok(described) = of_cell(cell, showing).map_err(|error| outcome = Err(error)) else { break };
            write!(output, "{}\n  {described}", if number == 0 { "" } else { "," })?;
        }
        write!(output, "]")?;
    }
    if let Err(error) = &outcome {
        write!(output, ",\n \"incomplete\":{}", json!(error.to_string()))?;
    }
    writeln!(output, "}}")?;
    Ok(outcome?)
}

fn of_cell(cell: Cell, showing: &Showing) -> Result<Json, Error> {
    let sample = showing.sample(cell)?;
    let sample = sample.iter().map(|value| of_value(value, &showing.limits)).collect::<Result<Json, _>>()?;
    let ancestry: Vec<Cell> = std::iter::successors(Some(cell), Cell::base).take(cell.level()).collect();
    let bounds = ancestry.iter().rev().map(|cell| match cell.bounds().map(|bound| bound.map(of_bound)) {
        [section, _] if cell.is_section() => json!({"section": section}),
        [lower, upper] => json!({"lower": lower, "upper": upper}),
    });
    Ok(json!({
        "index": cell.index(),
        "dimension": cell.dimension(),
        "truth": cell.truth(),
        "sample": sample,
        "bounds": bounds.collect::<Json>(),
    }))
}

fn of_bound(bound: Bound) -> Json {
    json!({"polynomial": bound.polynomial(), "root": bound.root_index()})
}
