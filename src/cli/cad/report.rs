//! A decomposition in text for people.

use std::io::Write;

use eqcad::Value;
use eqcad::solver::decomposition::{Cells, Source};

use super::showing::Showing;
use crate::cli::Fallible;

/// A name for programs, and words for people.
pub fn source_names(source: Source) -> (&'static str, &'static str) {
    match source {
        Source::Designated => ("designated", "designated"),
        Source::Explicit => ("explicit", "asserted"),
        Source::SumOfSquares => ("sum-of-squares", "from a sum of squares"),
        Source::OppositeInequalities => ("opposite-inequalities", "from two opposite inequalities"),
        Source::Disjunction => ("disjunction", "from a disjunction of equations"),
        Source::Resultant => ("resultant", "a resultant of other ECs"),
        Source::Groebner => ("groebner", "from the Gröbner basis"),
        _ => ("implied", "implied"),
    }
}

pub fn write(output: &mut dyn Write, cells: &Cells, with_cells: bool, showing: &Showing) -> Fallible<()> {
    let (variables, ecs) = (cells.variables(), cells.ecs());
    writeln!(output, "Variable order, lowest first: {}\n", variables.join(", "))?;
    writeln!(output, "Equational constraints:{}", if ecs.is_empty() { " none" } else { "" })?;
    for ec in ecs {
        let branch = ec.branch.map(|number| format!(" in branch {number}")).unwrap_or_default();
        let (variable, source) = (variables[ec.level - 1], source_names(ec.source).1);
        writeln!(output, "  {variable}: {} = 0  ({source}{branch})", ec.polynomial)?;
    }
    let width = variables.iter().map(|name| name.chars().count()).fold("variable".len(), usize::max);
    writeln!(output, "\nlevel  {:width$}  polynomials  {:>9}", "variable", "cells")?;
    for (place, (polynomials, count)) in cells.polynomials().iter().zip(cells.cells_per_level()).enumerate() {
        writeln!(
            output,
            "{:5}  {:width$}  {:11}  {count:9}",
            place + 1,
            variables[place],
            polynomials.len()
        )?;
    }
    let true_cells = || cells.iter().filter(|cell| cell.truth() == Some(true));
    writeln!(output, "\nTrue cells: {} of {}", true_cells().count(), cells.iter().count())?;
    if with_cells {
        for cell in true_cells() {
            let index: Vec<String> = cell.index().iter().map(usize::to_string).collect();
            let sample: Vec<String> = showing.sample(cell)?.iter().map(short).collect();
            writeln!(output, "  ({})  {cell}\n      sample ({})", index.join(","), sample.join(", "))?;
        }
    }
    Ok(())
}

fn short(value: &Value) -> String {
    match value {
        Value::Rational(value) => value.to_string(),
        Value::Algebraic(value) => value.to_decimal(6) + "...",
    }
}
