//! Local minima in floating point, and exact points near them.

use super::critical::Lagrangian;
use super::region::Region;
use crate::algebra::real::{Point, Real};
use crate::algebra::{Poly, Rational, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::formula::threshold::offset;
use crate::numeric::local_minimum::{Constraint, Program};
use crate::numeric::{FloatPoly, simple_fraction};
use crate::search::Queries;
use crate::tuning::optimise::descent::{MAX_VARIABLES, TIGHT};

pub(super) struct Descent<'a> {
    pub(super) region: &'a Region,
    closure: Vec<(Poly, bool)>,
    program: Program,
    /// The objective is this times that of the program.
    unit: f64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(region: &'a Region) -> Option<Descent<'a>> {
        if region.vars.len() > MAX_VARIABLES || region.is_linear() {
            return None;
        }
        let place = |var: Var| Var(region.vars.partition_point(|&other| other < var) as u32);
        let (closure, float) = (region.closure(), |poly: &Poly| FloatPoly::new(&poly.renamed(place)));
        let constraints = closure
            .iter()
            .map(|(poly, is_equation)| Constraint { poly: float(poly), is_equation: *is_equation });
        let program = Program { objective: float(&region.objective), constraints: constraints.collect() };
        let unit = FloatPoly::scale_of(&region.objective).ratio_to(&region.scale);
        Some(Descent { region, closure, program, unit })
    }

    pub(super) fn start_at(&self, point: &Point) -> Vec<f64> {
        self.region.vars.iter().map(|&var| point.get(var).map_or(0.0, Real::to_f64)).collect()
    }

    /// Within the bounds of each variable that has two, and otherwise around `point`.
    pub(super) fn random_start(&self, point: &Point, random: &mut fastrand::Rng) -> Vec<f64> {
        let thresholds: Vec<_> = self.closure.iter().filter_map(|(poly, _)| poly.as_threshold()).collect();
        let spread = [0.1, 1.0, 1.0, 3.0, 30.0][random.usize(..5)];
        let coordinate = |(&var, centre): (&Var, f64)| {
            let mut ends = thresholds.iter().filter(|entry| entry.0 == var).map(|entry| entry.1.to_f64());
            match ends.next().zip(ends.next()) {
                Some((one, other)) if (one - other).abs() < 1e3 * spread => {
                    one + (other - one) * random.f64()
                }
                _ => centre + spread * (1.0 + centre.abs()) * (2.0 * random.f64() - 1.0),
            }
        };
        self.region.vars.iter().zip(self.start_at(point)).map(coordinate).collect()
    }

    pub(super) fn run(&self, start: Vec<f64>, budget: &Budget) -> Budgeted<Option<Vec<f64>>> {
        self.program.local_minimum(start, budget)
    }

    fn value(&self, point: &[f64]) -> f64 {
        self.unit * self.program.objective.value(point)
    }

    pub(super) fn beats(&self, point: &[f64], value: &Real) -> bool {
        self.value(point) < value.to_f64() - 1e-7 * (value.to_f64().abs() + 1e-3 * self.unit)
    }

    /// A point of the region that is the minimum itself, or failing that, nearly as good.
    pub(super) fn exact_near(
        &self,
        minimum: &[f64],
        steps: u64,
        queries: &mut Queries,
        budget: &Budget,
    ) -> Budgeted<Option<Point>> {
        if let Some(point) = self.rounded(minimum, 1e-7, budget)? {
            return Ok(Some(point));
        }
        let is_tight =
            |constraint: &Constraint| constraint.is_equation || constraint.poly.is_near_zero(minimum, TIGHT);
        let tight = self.closure.iter().zip(&self.program.constraints).filter(|pair| is_tight(pair.1));
        let tight: Vec<(Poly, bool)> = tight.map(|((poly, _), _)| (poly.clone(), true)).collect();
        let mut near = self.region.conditions.clone();
        for (&var, &value) in self.region.vars.iter().zip(minimum) {
            near.extend(window(var, value, 1e-2 * (value.abs() + 0.1)));
        }
        let mut critical =
            Lagrangian::new(self.region, &self.region.objective, &tight, budget)?.conditions(budget)?;
        critical.extend(near.iter().map(|condition| vec![condition.clone()]));
        if let Some(Some(point)) = budget.attempt(steps / 2, || queries.find(critical, budget))? {
            return Ok(Some(point));
        }
        let (mut good, value) = (self.region.clauses(), self.value(minimum));
        good.extend(
            window(self.region.level, value, 1e-3 * (value.abs() + 0.1)).map(|condition| vec![condition]),
        );
        good.extend(near.into_iter().map(|condition| vec![condition]));
        Ok(budget.attempt(steps / 4, || queries.find(good, budget))?.flatten())
    }

    /// The point in short fractions, if it looks like such a one and lies in the region.
    fn rounded(&self, minimum: &[f64], tolerance: f64, budget: &Budget) -> Budgeted<Option<Point>> {
        let mut point = Point::default();
        for (&var, &value) in self.region.vars.iter().zip(minimum) {
            let fraction = simple_fraction(value, tolerance * (1.0 + value.abs()));
            let Some(fraction) = fraction.filter(|fraction| fraction.denominator().bits() <= 8) else {
                return Ok(None);
            };
            point.set(var, fraction.into());
        }
        Ok(self.region.holds_at(&point, budget)?.then_some(point))
    }
}

/// Keeps `var` within about `radius` of `centre`.
fn window(var: Var, centre: f64, radius: f64) -> impl Iterator<Item = (Poly, Relation)> {
    let end = move |(side, relation): (f64, Relation)| {
        let end: Rational = simple_fraction(centre + side * radius, radius / 4.0)?;
        Some((offset(var, &end), relation))
    };
    [(-1.0, Relation::Gt), (1.0, Relation::Lt)].into_iter().filter_map(end)
}
