//! The numbers that elements are made of, and the exact sign of a polynomial in them.

use std::sync::Arc;

use super::algebraic::Algebraic;
use super::ball::Ball;
use super::evaluate::sign_of;
use super::fibre::exact_quotient_at;
use super::parameter::Parameter;
use super::{Point, Real, sign_at};
use crate::algebra::{Poly, Sign, Var};
use crate::budget::{Budget, Budgeted};

/// The precision of the first ball for a number.
pub(super) const FIRST_PRECISION: usize = 80;
/// Numbers from unrelated fields are compared to this precision before their minimal polynomials are found.
const UNRELATED_PRECISION: usize = 16 * FIRST_PRECISION;

#[derive(Clone, Debug)]
pub(super) enum Generator {
    Number(Arc<Algebraic>),
    /// By its place in the parametrisation.
    Coordinate(Arc<Parameter>, usize),
}

/// Equal generators have the same value, but so may others.
impl PartialEq for Generator {
    fn eq(&self, other: &Generator) -> bool {
        match (self, other) {
            (Generator::Number(a), Generator::Number(b)) => a.index == b.index && a.is_conjugate_of(b),
            (Generator::Coordinate(a, i), Generator::Coordinate(b, j)) => Arc::ptr_eq(a, b) && i == j,
            _ => false,
        }
    }
}

impl Generator {
    fn ball(&self, precision: usize, budget: &Budget) -> Budgeted<Ball> {
        match self {
            Generator::Number(number) => {
                Ok(Ball::above(&number.floor_at(precision as isize, budget)?, precision as isize))
            }
            Generator::Coordinate(parameter, index) => parameter.coordinate(*index, precision, budget),
        }
    }

    fn exact(&self, budget: &Budget) -> Budgeted<Real> {
        match self {
            Generator::Number(number) => Ok(Real::Irrational(number.clone())),
            Generator::Coordinate(parameter, index) => {
                let mut point = Point::default();
                point.set(Var(0), parameter.exact(budget)?.clone());
                let [above, below] = parameter.fraction(*index);
                exact_quotient_at(&above, &below, &point, budget)
            }
        }
    }
}

/// The values of `Var(0)`, `Var(1)` and so on.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Generators(pub(super) Vec<Generator>);

impl Generators {
    /// Just those generators that occur in the polynomials, which are renamed to match.
    pub(super) fn used_by<const N: usize>(all: &[Generator], polys: &mut [Poly; N]) -> Generators {
        let mut vars: Vec<Var> =
            polys.iter().flat_map(Poly::vars).filter(|var| var.index() < all.len()).collect();
        vars.sort_unstable();
        vars.dedup();
        if vars.len() < all.len() {
            for poly in polys {
                *poly = poly.renamed(|var| vars.binary_search(&var).map_or(var, |index| Var(index as u32)));
            }
        }
        Generators(vars.iter().map(|var| all[var.index()].clone()).collect())
    }

    /// The generator's variable, which is new unless it is here already.
    pub(super) fn adopt(&mut self, generator: &Generator) -> Var {
        let position = self.0.iter().position(|known| known == generator).unwrap_or_else(|| {
            self.0.push(generator.clone());
            self.0.len() - 1
        });
        Var(position as u32)
    }

    /// The generators, if all have their minimal polynomials.
    pub(super) fn numbers(&self) -> Option<Vec<Arc<Algebraic>>> {
        let number = |generator: &Generator| match generator {
            Generator::Number(number) => Some(number.clone()),
            Generator::Coordinate(..) => None,
        };
        self.0.iter().map(number).collect()
    }

    /// The parameter of which all are coordinates, if there is one.
    pub(super) fn parameter(&self) -> Option<&Parameter> {
        let Generator::Coordinate(first, _) = self.0.first()? else { return None };
        let is_shared =
            |other: &Generator| matches!(other, Generator::Coordinate(own, _) if Arc::ptr_eq(own, first));
        self.0.iter().all(is_shared).then_some(first)
    }

    /// `poly` with each coordinate named by its place in the parametrisation.
    pub(super) fn by_place(&self, poly: &Poly) -> Poly {
        poly.renamed(|var| match self.0[var.index()] {
            Generator::Coordinate(_, index) => Var(index as u32),
            Generator::Number(_) => var,
        })
    }

    /// A bound on the degree of the field that they generate.
    pub(super) fn degree(&self) -> usize {
        let degree = |generator: &Generator| match generator {
            Generator::Number(number) => number.poly().degree(),
            Generator::Coordinate(parameter, _) => parameter.degree(),
        };
        self.parameter()
            .map_or_else(|| self.0.iter().map(degree).fold(1, usize::saturating_mul), Parameter::degree)
    }

    pub(super) fn balls(&self, precision: usize, budget: &Budget) -> Budgeted<Vec<Ball>> {
        self.0.iter().map(|generator| generator.ball(precision, budget)).collect()
    }

    pub(super) fn exact_point(&self, budget: &Budget) -> Budgeted<Point> {
        let mut point = Point::default();
        for (generator, var) in self.0.iter().zip((0..).map(Var)) {
            point.set(var, generator.exact(budget)?);
        }
        Ok(point)
    }
}

/// The sign of `poly` where `Var(i)` is `generators[i]`.
pub(super) fn sign_over(poly: Poly, generators: &[Generator], budget: &Budget) -> Budgeted<Sign> {
    let mut polys = [poly];
    let generators = Generators::used_by(generators, &mut polys);
    let [poly] = &polys;
    if let Some(numbers) = generators.numbers() {
        return sign_of(poly, &numbers, budget);
    }
    let parameter = generators.parameter();
    let mut precision = FIRST_PRECISION;
    loop {
        if let Some(sign) =
            Ball::of_poly(poly, &generators.balls(precision, budget)?, precision, budget)?.sign()
        {
            return Ok(sign);
        }
        match parameter {
            Some(parameter)
                if precision == FIRST_PRECISION
                    && parameter.is_zero_of(generators.by_place(poly), budget)? =>
            {
                return Ok(Sign::Zero);
            }
            None if precision >= UNRELATED_PRECISION => {
                return sign_at(poly, &generators.exact_point(budget)?, budget);
            }
            _ => precision *= 2,
        }
    }
}
