//! Resultants from their values on a grid, modulo enough primes to fix the coefficients.
//!
//! Each value is a Sylvester determinant of fixed size, so no point and no prime is unlucky.

use crate::algebra::modular::{Field, LARGE_PRIME_BITS, Remainders, large_fields};
use crate::algebra::{Monomial, Poly, Var, check_degree};
use crate::budget::{Budget, Budgeted};

/// A larger grid would take too much memory.
const MAX_POINTS: usize = 1 << 22;
/// The most entries in the operands' dense image, and the most products in one determinant, which cannot stop.
const MAX_DENSE_SIZE: usize = 1 << 25;

/// One variable of the grid.
struct Axis {
    var: Var,
    /// One more than the degree of the operands.
    width: usize,
    /// One more than a bound on the degree of the resultant.
    points: usize,
}

pub(super) struct Plan<'a> {
    a: &'a [Poly],
    b: &'a [Poly],
    /// Highest variable first.
    axes: Vec<Axis>,
    points: usize,
    primes: usize,
}

impl<'a> Plan<'a> {
    /// For two lists of coefficients, unless the grid is too large.
    pub(super) fn new(a: &'a [Poly], b: &'a [Poly]) -> Option<Self> {
        let mut degrees = Monomial::default();
        a.iter().chain(b).for_each(|coefficient| degrees.raise_to(&coefficient.degrees()));
        let (mut axes, mut points) = (Vec::new(), 1usize);
        for &(var, degree) in degrees.powers() {
            let axis = Axis {
                var,
                width: degree as usize + 1,
                points: degree_bound(a, b, var).max(degree as usize) + 1,
            };
            points = points.checked_mul(axis.points).filter(|&points| points <= MAX_POINTS)?;
            axes.push(axis);
        }
        check_degree(axes.iter().map(|axis| axis.points as u64 - 1).sum()).ok()?;
        let image = axes.iter().fold(a.len() + b.len(), |size, axis| size.saturating_mul(axis.width));
        if image.max(a.len().saturating_mul(b.len())) > MAX_DENSE_SIZE {
            return None;
        }
        // Hadamard's bound holds on the unit torus, and so for the coefficients.
        let bits = (b.len() - 1) as f64 * row_bits(a) + (a.len() - 1) as f64 * row_bits(b);
        Some(Plan { a, b, axes, points, primes: (bits as usize + 3).div_ceil(LARGE_PRIME_BITS) })
    }

    pub(super) fn dimension(&self) -> usize {
        self.axes.len()
    }

    pub(super) fn steps(&self) -> u64 {
        let interpolation: usize = self.axes.iter().map(|axis| axis.points / 6).sum();
        let evaluation = self.axes.last().map_or(0, |axis| axis.width * (self.a.len() + self.b.len()) / 5);
        let each = self.determinant_steps() + interpolation + evaluation + 4 + self.primes / 2;
        (self.primes as u64).saturating_mul((self.points as u64).saturating_mul(each as u64) + 100)
    }

    fn determinant_steps(&self) -> usize {
        let (short, long) = (self.a.len().min(self.b.len()), self.a.len().max(self.b.len()));
        2 * (short + long) + long * long / 6
    }

    pub(super) fn run(&self, budget: &Budget) -> Budgeted<Poly> {
        let mut coefficients = Remainders::new(self.points);
        for field in large_fields().take(self.primes) {
            let mut grid =
                Grid { plan: self, field, budget, fractions: Vec::new(), operands: Default::default() };
            grid.visit(&self.dense_image(field, budget)?, &self.axes)?;
            let mut values = quotients(field, &grid.fractions);
            let mut stride = self.points;
            for axis in &self.axes {
                let inverses = inverse_factorials(field, axis.points);
                stride /= axis.points;
                for block in values.chunks_mut(stride * axis.points) {
                    interpolate(field, block, stride, &inverses, budget)?;
                }
            }
            coefficients.include(field, &values, budget)?;
        }
        let terms = coefficients.values.into_iter().enumerate().rev().filter(|term| !term.1.is_zero());
        Ok(Poly::from_descending(terms.map(|(index, value)| (self.monomial(index), value)).collect()))
    }

    /// Both operands in one array, indexed by the axes and then by the coefficient.
    fn dense_image(&self, field: Field, budget: &Budget) -> Budgeted<Vec<u64>> {
        let count = self.a.len() + self.b.len();
        let mut image = vec![0; self.axes.iter().map(|axis| axis.width).product::<usize>() * count];
        for (position, coefficient) in self.a.iter().chain(self.b).enumerate() {
            for (monomial, value) in coefficient.terms() {
                budget.spend(1 + value.words() / 2)?;
                let index = self
                    .axes
                    .iter()
                    .fold(0, |index, axis| index * axis.width + monomial.degree(axis.var) as usize);
                image[index * count + position] = field.residue(value);
            }
        }
        Ok(image)
    }

    fn monomial(&self, index: usize) -> Monomial {
        let mut stride = self.points;
        Monomial::from_descending(self.axes.iter().map(|axis| {
            stride /= axis.points;
            (axis.var, (index / stride % axis.points) as u32)
        }))
    }
}

/// Giving the main variable the weight `w`, the resultant has degree at most `n wdeg(a) + m wdeg(b) - w m n`.
fn degree_bound(a: &[Poly], b: &[Poly], var: Var) -> usize {
    let degrees = |poly: &[Poly]| -> Vec<(i64, i64)> {
        (0..).zip(poly).filter(|pair| !pair.1.is_zero()).map(|(i, c)| (i, c.degree(var).into())).collect()
    };
    let (m, n, a, b) = (a.len() as i64 - 1, b.len() as i64 - 1, degrees(a), degrees(b));
    let bounds = (-4..=6).map(|halves| {
        let weighted =
            |poly: &[(i64, i64)]| poly.iter().map(|(i, degree)| halves * i + 2 * degree).max().unwrap_or(0);
        (n * weighted(&a) + m * weighted(&b) - halves * m * n) / 2
    });
    bounds.min().unwrap_or(0).max(0) as usize
}

/// A bound on the logarithm of the Euclidean length of a row of the Sylvester matrix.
fn row_bits(poly: &[Poly]) -> f64 {
    let squares = poly.iter().map(|coefficient| coefficient.absolute_sum().pow(2));
    squares.reduce(|sum, square| sum + &square).map_or(0, |sum| sum.bits()) as f64 / 2.0
}

/// A walk over the points whose coordinates are 0, 1, 2, ...
struct Grid<'a> {
    plan: &'a Plan<'a>,
    field: Field,
    budget: &'a Budget,
    fractions: Vec<(u64, u64)>,
    operands: (Vec<u64>, Vec<u64>),
}

impl Grid<'_> {
    fn visit(&mut self, image: &[u64], axes: &[Axis]) -> Budgeted<()> {
        let field = self.field;
        let Some((axis, rest)) = axes.split_first() else {
            self.budget.spend(self.plan.determinant_steps())?;
            let (a, b) = &mut self.operands;
            image[..self.plan.a.len()].clone_into(a);
            image[self.plan.a.len()..].clone_into(b);
            self.fractions.push(field.resultant(a, b));
            return Ok(());
        };
        let mut slice = vec![0; image.len() / axis.width];
        for point in 0..axis.points {
            self.budget.spend(1 + image.len() / 5)?;
            let point = field.element(point as u64);
            let (lower, top) = image.split_at(image.len() - slice.len());
            slice.copy_from_slice(top);
            for row in lower.rchunks(top.len()) {
                slice
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, &next)| *sum = field.add(field.mul(*sum, point), next));
            }
            self.visit(&slice, rest)?;
        }
        Ok(())
    }
}

/// Divides out all the fractions with one inversion.
fn quotients(field: Field, fractions: &[(u64, u64)]) -> Vec<u64> {
    let mut product = field.one();
    let mut values = Vec::with_capacity(fractions.len());
    for &(numerator, denominator) in fractions {
        values.push(field.mul(numerator, product));
        product = field.mul(product, denominator);
    }
    let mut inverse = field.inverse(product);
    for (value, fraction) in values.iter_mut().zip(fractions).rev() {
        *value = field.mul(*value, inverse);
        inverse = field.mul(inverse, fraction.1);
    }
    values
}

fn inverse_factorials(field: Field, count: usize) -> Vec<u64> {
    let factorials = (0..count as u64).scan(field.one(), |factorial, k| {
        *factorial = field.mul(*factorial, field.element(k.max(1)));
        Some((field.one(), *factorial))
    });
    quotients(field, &factorials.collect::<Vec<_>>())
}

/// Turns rows of values at 0, 1, 2, ... into rows of coefficients, by Newton's forward differences.
fn interpolate(
    field: Field,
    rows: &mut [u64],
    stride: usize,
    inverse_factorials: &[u64],
    budget: &Budget,
) -> Budgeted<()> {
    let count = inverse_factorials.len();
    for level in 1..count {
        budget.spend(1 + (count - level) * stride / 4)?;
        for index in (level * stride..rows.len()).rev() {
            rows[index] = field.sub(rows[index], rows[index - stride]);
        }
    }
    for (row, &inverse) in rows.chunks_mut(stride).zip(inverse_factorials) {
        row.iter_mut().for_each(|value| *value = field.mul(*value, inverse));
    }
    for level in (1..count - 1).rev() {
        budget.spend(1)?;
        let point = field.element(level as u64);
        for index in level * stride..rows.len() - stride {
            rows[index] = field.sub(rows[index], field.mul(point, rows[index + stride]));
        }
    }
    Ok(())
}
