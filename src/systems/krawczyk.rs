//! Proves that a square system has exactly one root near a floating-point one, by Krawczyk's test.
//!
//! Let C be any matrix, and g(x) = x - C f(x). Distances are the largest of the coordinates, each in units of
//! the box's radius. If I - C f'(x) has norm at most 1/2 all over the box, and g moves the centre by at most
//! 1/2, then g contracts the box into itself and C is regular. So f has exactly one root there, and a point of
//! the box is at most twice as far from it as from its own image.
//!
//! Source: Krawczyk, "Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken" (1969), as cited in
//! BallArithmetic.jl's source.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{Solutions, System};
use crate::algebra::real::{Ball, Enclosed, Point, Real, enclosed_coordinate, real_points};
use crate::algebra::{Int, Monomial, Poly, Rational, Var, divide_exactly};
use crate::budget::{Budget, Budgeted, Reason};
use crate::collections::Map;
use crate::numeric::FloatPoly;
use crate::numeric::newton::{Equations, unit_of};
use crate::tuning::systems::krawczyk::{BOX_BITS, POLISHING_STEPS};

/// What is worked with beyond the bits that are asked for.
const GUARD_BITS: usize = 128;

/// The root of equations in `Var(0)`, `Var(1)` and so on.
#[derive(Debug)]
struct RegularRoot {
    equations: Vec<Poly>,
    /// C, by rows.
    inverse: Vec<Vec<Ball>>,
    /// The radii of the box are two to these powers.
    radii: Vec<isize>,
    /// The box, rounded outwards. The norm is bounded on all of this, so the root is the only one in it.
    bounds: Vec<Ball>,
    /// The narrowest enclosure so far, and by how many bits it is narrower than the box.
    digits: Mutex<(Vec<Ball>, isize)>,
    exact: OnceLock<Point>,
}

/// The coordinates of a root near `start`, if it can be proved. The equations are in `Var(0)`, `Var(1)` and so
/// on, and there is one for each variable.
pub(crate) fn prove_root(
    equations: Vec<Poly>,
    start: &[f64],
    budget: &Budget,
) -> Budgeted<Option<Vec<Real>>> {
    let Some(root) = RegularRoot::near(equations, start, budget)? else { return Ok(None) };
    let root = Arc::new(root);
    let coordinates = (0..start.len()).map(|index| enclosed_coordinate(root.clone(), index, budget));
    coordinates.collect::<Budgeted<_>>().map(Some)
}

impl RegularRoot {
    fn near(equations: Vec<Poly>, start: &[f64], budget: &Budget) -> Budgeted<Option<RegularRoot>> {
        let Some(mut centre) = start.iter().map(|&value| Ball::from_f64(value)).collect::<Option<Vec<_>>>()
        else {
            return Ok(None);
        };
        let Some(inverse) = rough_inverse(&equations, start, budget)? else { return Ok(None) };
        let radii = start.iter().map(|&value| unit_of(value).log2() as isize - BOX_BITS).collect();
        let (bounds, digits, exact) = Default::default();
        let mut root = RegularRoot { equations, inverse, radii, bounds, digits, exact };
        for _ in 0..POLISHING_STEPS {
            centre = moved(&centre, &root.step(&centre, GUARD_BITS, budget)?, GUARD_BITS, budget)?;
        }
        root.bounds = root.around(&centre, 0, GUARD_BITS, budget)?;
        root.digits = Mutex::new((root.bounds.clone(), 0));
        let stays_inside = root.shortness(&root.step(&centre, GUARD_BITS, budget)?) >= 2;
        Ok((stays_inside && root.contracts(budget)?).then_some(root))
    }

    /// C f(x).
    fn step(&self, point: &[Ball], precision: usize, budget: &Budget) -> Budgeted<Vec<Ball>> {
        self.inverse_times(&self.equations, point, precision, budget)
    }

    fn inverse_times(
        &self,
        polys: &[Poly],
        point: &[Ball],
        precision: usize,
        budget: &Budget,
    ) -> Budgeted<Vec<Ball>> {
        let mut values = Vec::new();
        for (place, poly) in polys.iter().enumerate().filter(|entry| !entry.1.is_zero()) {
            values.push((place, Ball::of_poly(poly, point, precision, budget)?));
        }
        let dot = |row: &Vec<Ball>| {
            let terms = values.iter().map(|(place, value)| row[*place].times(value, GUARD_BITS, budget));
            Ball::sum(&terms.collect::<Budgeted<Vec<_>>>()?, GUARD_BITS, budget)
        };
        self.inverse.iter().map(dot).collect()
    }

    /// The length of a step is below one half to this power.
    fn shortness(&self, step: &[Ball]) -> isize {
        let parts =
            step.iter().zip(&self.radii).filter(|(part, _)| !part.middle.is_zero() || !part.radius.is_zero());
        parts.map(|(part, radius)| radius - part.size()).min().unwrap_or(isize::MAX)
    }

    /// Holds what is within one half to the power `shortness` of `point`.
    fn around(
        &self,
        point: &[Ball],
        shortness: isize,
        precision: usize,
        budget: &Budget,
    ) -> Budgeted<Vec<Ball>> {
        let widen = |(value, radius): (&Ball, &isize)| {
            let reach = Ball { middle: Int::ZERO, radius: Int::ONE, exponent: radius - shortness };
            Ball::sum(&[value.clone(), reach], precision, budget)
        };
        point.iter().zip(&self.radii).map(widen).collect()
    }

    /// Whether each entry of I - C f' is so small on the box that no row can add up to 1/2.
    fn contracts(&self, budget: &Budget) -> Budgeted<bool> {
        let share = 1 + self.radii.len().next_power_of_two().ilog2() as isize;
        for (column, own_radius) in self.radii.iter().enumerate() {
            let slopes: Vec<Poly> =
                self.equations.iter().map(|poly| poly.derivative(Var(column as u32))).collect();
            let mut entries = self.inverse_times(&slopes, &self.bounds, GUARD_BITS, budget)?;
            entries[column] =
                Ball::sum(&[entries[column].clone(), Int::from(-1).into()], GUARD_BITS, budget)?;
            if self.shortness(&entries) < own_radius + share {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// An enclosure that is narrower than the box by this many bits.
    fn narrowed(&self, bits: isize, budget: &Budget) -> Budgeted<Vec<Ball>> {
        let digits = || self.digits.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut enclosure, mut known) = digits().clone();
        let (mut point, mut guard) = (Vec::from_iter(enclosure.iter().map(Ball::centre)), 2 * GUARD_BITS);
        while known < bits {
            let precision = known.unsigned_abs() + guard;
            let step = self.step(&point, precision, budget)?;
            // A step of exactly zero is as short as any.
            let shortness = (self.shortness(&step) - 1).min(precision as isize);
            if shortness <= known {
                guard += GUARD_BITS;
            } else if self.is_inside(&point) {
                (enclosure, known) = (self.around(&point, shortness, precision, budget)?, shortness);
                *digits() = (enclosure.clone(), known);
            } else {
                return Err(Reason::Incomplete);
            }
            point = moved(&point, &step, precision, budget)?;
        }
        Ok(enclosure)
    }

    fn is_inside(&self, point: &[Ball]) -> bool {
        self.bounds.iter().zip(point).all(|(bounds, value)| bounds.holds(value))
    }

    /// Finds the root among all solutions, unless those are infinitely many.
    fn identify(&self, budget: &Budget) -> Budgeted<Point> {
        let mut system = System::new(self.equations.clone(), 1);
        loop {
            let Solutions::Finite(solutions) = system.solve(budget)? else { return Err(Reason::Incomplete) };
            if system.prove_complete(budget)?.is_none() {
                continue;
            }
            for point in real_points(&solutions, budget)? {
                if self.holds(&point, budget)? {
                    return Ok(point);
                }
            }
            return Err(Reason::Incomplete);
        }
    }

    fn holds(&self, point: &Point, budget: &Budget) -> Budgeted<bool> {
        for (var, value) in point.iter() {
            let [lower, upper] = self.bounds[var.index()].ends().map(|end| Real::from(end.midpoint()));
            if value.compare(&lower, budget)?.is_lt() || value.compare(&upper, budget)?.is_gt() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Enclosed for RegularRoot {
    fn ball(&self, index: usize, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        Ok(self.narrowed(precision as isize - BOX_BITS, budget)?.swap_remove(index))
    }

    fn is_clearly_zero_of(&self, poly: &Poly, budget: &Budget) -> Budgeted<bool> {
        for equation in &self.equations {
            if divide_exactly(poly, equation, budget)?.is_some() {
                return Ok(true);
            }
        }
        // Simplification may have replaced an asserted equation by its sum with others.
        is_linear_combination(poly, &self.equations, budget)
    }

    fn exact(&self, index: usize, budget: &Budget) -> Budgeted<Real> {
        let point = match self.exact.get() {
            Some(point) => point,
            None => self.identify(budget).map(|point| self.exact.get_or_init(|| point))?,
        };
        point.get(Var(index as u32)).ok_or(Reason::Incomplete)?.exact(budget)
    }
}

fn is_linear_combination(poly: &Poly, equations: &[Poly], budget: &Budget) -> Budgeted<bool> {
    let remainder = |poly: &Poly, rows: &Map<Monomial, Poly>| {
        let mut rest = poly.clone();
        while let Some((leading, weight)) = rest.terms().first()
            && let Some(row) = rows.get(leading)
        {
            let [own, theirs] = [row.terms()[0].1.clone(), -weight].map(Poly::constant);
            rest = Poly::sum_of_products(&[(&rest, &own), (row, &theirs)], budget)?
                .into_primitive_within(budget)?
                .1;
        }
        Budgeted::Ok(rest)
    };
    let mut rows = Map::default();
    for equation in equations {
        let row = remainder(equation, &rows)?;
        if let Some((leading, _)) = row.terms().first() {
            rows.insert(leading.clone(), row);
        }
    }
    Ok(remainder(poly, &rows)?.is_zero())
}

/// About `point` minus `step`, with no radius.
fn moved(point: &[Ball], step: &[Ball], precision: usize, budget: &Budget) -> Budgeted<Vec<Ball>> {
    let less = |(value, part): (&Ball, &Ball)| {
        let back = part.centre().scaled(&Int::from(-1));
        Ok(Ball::sum(&[value.clone(), back], precision, budget)?.centre())
    };
    point.iter().zip(step).map(less).collect()
}

/// About the inverse of the Jacobian, with no radius.
fn rough_inverse(equations: &[Poly], point: &[f64], budget: &Budget) -> Budgeted<Option<Vec<Vec<Ball>>>> {
    let floats: Vec<FloatPoly> = equations.iter().map(FloatPoly::new).collect();
    let system = Equations { polys: floats.iter().collect(), unknowns: (0..point.len()).collect() };
    let Some(inverse) = system.inverse_jacobian(point, budget)? else { return Ok(None) };
    let scales: Vec<Int> = equations.iter().map(FloatPoly::scale_of).collect();
    let entry = |value: f64, scale: &Int| {
        let leading = Rational::new(&Int::ONE << scale.bits(), scale.clone()).to_f64();
        let ball = Ball::from_f64(value * leading)?;
        Some(Ball { exponent: ball.exponent - scale.bits() as isize, ..ball })
    };
    let row = |(row, &coordinate): (usize, &f64)| {
        inverse[row]
            .iter()
            .zip(&scales)
            .map(|(value, scale)| entry(value * unit_of(coordinate), scale))
            .collect()
    };
    Ok(point.iter().enumerate().map(row).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::testing::poly;

    fn root(equations: &[&str], start: &[f64]) -> Option<Vec<Real>> {
        let equations = equations.iter().map(|text| poly(text)).collect();
        prove_root(equations, start, &Budget::unlimited()).unwrap()
    }

    #[test]
    fn a_proved_root_has_the_digits_of_its_exact_form() {
        let budget = &Budget::unlimited();
        for value in root(&["x^2 + y^2 - 4", "x*y - 1"], &[0.517638090205, 1.931851652578]).unwrap() {
            assert!(value.is_enclosed());
            let digits = value.to_decimal(300, budget);
            assert_eq!(value.exact(budget).unwrap().degree(), 4);
            assert_eq!(value.exact(budget).unwrap().to_decimal(300, budget), digits);
        }
    }

    #[test]
    fn only_a_sum_of_multiples_is_a_linear_combination() {
        let equations = ["x^2 + y^2 - 4", "x^2 - x*y + 1"].map(poly);
        let is_one = |text| is_linear_combination(&poly(text), &equations, &Budget::unlimited()).unwrap();
        assert_eq!(
            ["y^2 + x*y - 5", "5*x^2 - 3*x*y + 2*y^2 - 5", "y^2 + x*y - 4"].map(is_one),
            [true, true, false]
        );
    }

    #[test]
    fn a_near_miss_is_no_root() {
        let huge = format!("1{}", "0".repeat(60));
        for start in [1e-30, 1e-9] {
            assert!(root(&[&format!("{huge}*x^2 + 1"), "y^2 - 2"], &[start, 2f64.sqrt()]).is_none());
        }
        assert!(root(&["x^2 - y", "x^2 - 2*x*y + y^2"], &[1.0 + 1e-7, 1.0]).is_none());
    }
}
