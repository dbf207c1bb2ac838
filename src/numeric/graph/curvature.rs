//! Shows that the quadratic term of Taylor's formula is never negative on a box.

use super::MAX_DIMENSION;
use super::jet::Jet;
use crate::algebra::Sign;
use crate::algebra::real::Interval;

type Matrix = [[Interval; MAX_DIMENSION]; MAX_DIMENSION];

/// Whether every Hessian that the jet encloses curves upwards along every step whose parts have these signs, where
/// `None` allows both.
pub(super) fn curves_upwards(jet: &Jet, directions: &[Option<Sign>]) -> bool {
    let size = directions.len();
    let mut matrix: Matrix = [[Interval::ZERO; MAX_DIMENSION]; MAX_DIMENSION];
    for (row, column) in (0..size).flat_map(|row| (0..=row).map(move |column| (row, column))) {
        matrix[row][column] = jet.curvature(row, column);
    }
    if is_definite(matrix, size) {
        return true;
    }
    // Where the sign of a product of two parts is known, only the harmful end of its weight counts.
    for (row, column) in (0..size).flat_map(|row| (0..row).map(move |column| (row, column))) {
        let entry = &mut matrix[row][column];
        match directions[row].zip(directions[column]).map(|(a, b)| a == b) {
            Some(true) => *entry = Interval::new(entry.lower.min(0.0), entry.lower.clamp(f64::MIN, 0.0)),
            Some(false) => *entry = Interval::new(entry.upper.clamp(0.0, f64::MAX), entry.upper.max(0.0)),
            None => {}
        }
    }
    is_definite(matrix, size)
}

/// Elimination on the lower triangle. Positive pivots show that each symmetric member is positive definite.
fn is_definite(mut matrix: Matrix, size: usize) -> bool {
    for pivot in 0..size {
        if matrix[pivot][pivot].lower <= 0.0 {
            return false;
        }
        for row in pivot + 1..size {
            for column in pivot + 1..=row {
                let product = if row == column {
                    matrix[row][pivot].pow(2)
                } else {
                    matrix[row][pivot] * matrix[column][pivot]
                };
                matrix[row][column] = matrix[row][column] - product / matrix[pivot][pivot];
            }
        }
    }
    true
}
