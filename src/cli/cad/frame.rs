//! Chooses the part of the plane that a picture shows.

use eqcad::BigRational;
use eqcad::solver::decomposition::{Cell, Cells};

use super::showing::Showing;
use crate::cli::Fallible;

/// At how many places each curve is measured.
const PROBES: u32 = 31;

/// The values in view along one side.
#[derive(Clone, Copy)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
}

impl Axis {
    /// Shows the values with some room around them.
    fn around(values: Vec<f64>) -> Axis {
        let values = values.into_iter().filter(|value| value.abs() < 1e150);
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.fold(low, f64::max);
        let room = if high > low { 0.15 * (high - low) } else { 1.0 };
        let room = room.max(1e-12 * high.abs());
        Axis { low: low - room, high: high + room }
    }

    /// The part of a sector of the line that is in view, which may be empty.
    pub fn span(self, line: &[Cell], place: usize) -> (f64, f64) {
        let left = line[..place].last().map_or(self.low, |&wall| wall.height().max(self.low));
        (left, line.get(place + 1).map_or(self.high, |&wall| wall.height().min(self.high)))
    }
}

/// The view around the outline of the true cells, or around all curves if there is no outline.
pub fn choose(cells: &Cells, showing: &Showing) -> Fallible<[Axis; 2]> {
    let line: Vec<Cell> = cells.origin().stack().collect();
    let has_outline = line.iter().any(|&column| has_truth(column)) && !cells.iter().all(has_truth);
    let landmarks = |stack: &[_]| sections(stack, has_outline);
    let walls: Vec<f64> = landmarks(&line).into_iter().map(|cell| cell.height()).collect();
    let is_bounded = has_outline && !line.first().into_iter().chain(line.last()).any(|&end| has_truth(end));
    let x = Axis::around(if is_bounded { walls } else { without_outliers(walls) });
    let mut heights = Vec::new();
    for (place, column) in line.iter().enumerate() {
        let (left, right) = x.span(&line, place);
        let curves = landmarks(&Vec::from_iter(column.stack()));
        if column.is_section() && (x.low..x.high).contains(&column.height()) {
            heights.extend(curves.into_iter().map(|cell| cell.height()));
        } else if !column.is_section() && left < right {
            let share = |step| (f64::from(step) + 0.5) / f64::from(PROBES);
            let xs: Vec<f64> = (0..PROBES).map(|step| left + (right - left) * share(step)).collect();
            for curve in curves {
                heights.extend(without_outliers(
                    trace(curve, &xs, showing)?.iter().map(|point| point.1).collect(),
                ));
            }
        }
    }
    Ok([x, Axis::around(heights)])
}

/// The sections of a stack, or only those that are true or next to a true sector.
fn sections<'a>(stack: &[Cell<'a>], only_outline: bool) -> Vec<Cell<'a>> {
    let triples = stack.windows(3).step_by(2);
    triples
        .filter(|near| !only_outline || near.iter().any(|&cell| has_truth(cell)))
        .map(|near| near[1])
        .collect()
}

/// Drops values so far out that they would squash the rest, as those near an asymptote are.
fn without_outliers(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    let Some(last) = values.len().checked_sub(1) else { return values };
    let (near, far) = (values[last / 10], values[last - last / 10]);
    values.retain(|value| (2.0 * near - far..=2.0 * far - near).contains(value) || near == far);
    values
}

/// The points of a curve over these values of the lowest variable.
pub fn trace(section: Cell, xs: &[f64], showing: &Showing) -> Fallible<Vec<(f64, f64)>> {
    let mut points = Vec::new();
    for &x in xs {
        if let ([Some(bound), _], Some(exact)) = (section.bounds(), BigRational::from_float(x)) {
            showing.check()?;
            points
                .extend(bound.value_over_within(&[exact.into()], &showing.limits)?.map(|y| (x, y.to_f64())));
        }
    }
    Ok(points)
}

pub fn has_truth(cell: Cell) -> bool {
    cell.leaves().any(|leaf| leaf.truth() == Some(true))
}
