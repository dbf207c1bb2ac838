//! A decomposition as one JSON object.

use std::io::{self, Write};

use eqcad::solver::decomposition::{Bound, Cell, Cells};
use serde_json::{Value as Json, json};

use super::report::source_names;
use crate::cli::json::of_value;

/// Writes the cells one at a time, a line each, since there may be millions.
pub fn write(output: &mut dyn Write, cells: &Cells, with_cells: bool) -> io::Result<()> {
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
    if with_cells {
        write!(output, ",\n \"cells\":[")?;
        for (number, cell) in cells.iter().enumerate() {
            write!(output, "{}\n  {}", if number == 0 { "" } else { "," }, of_cell(cell))?;
        }
        write!(output, "]")?;
    }
    writeln!(output, "}}")
}

fn of_cell(cell: Cell) -> Json {
    let ancestry: Vec<Cell> = std::iter::successors(Some(cell), Cell::base).take(cell.level()).collect();
    let bounds = ancestry.iter().rev().map(|cell| match cell.bounds().map(|bound| bound.map(of_bound)) {
        [section, _] if cell.is_section() => json!({"section": section}),
        [lower, upper] => json!({"lower": lower, "upper": upper}),
    });
    json!({
        "index": cell.index(),
        "dimension": cell.dimension(),
        "truth": cell.truth(),
        "sample": cell.sample().iter().map(of_value).collect::<Json>(),
        "bounds": bounds.collect::<Json>(),
    })
}

fn of_bound(bound: Bound) -> Json {
    json!({"polynomial": bound.polynomial(), "root": bound.root_index()})
}
