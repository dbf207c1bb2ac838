//! Proves that a region has nothing below a value, by its critical points.
//!
//! If a compact set has a point below the value, it has a lowest one, and that meets Fritz John's conditions.
//! With linear constraints it meets those of Karush, Kuhn and Tucker.

use super::convexity::is_convex_at;
use super::region::Region;
use crate::algebra::real::sign_at;
use crate::algebra::real::{Point, Real};
use crate::algebra::{Int, Poly, Rational, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Cut;
use crate::formula::problem::Problem;
use crate::formula::threshold::{Clauses, at_value, below, offset};
use crate::search::Queries;
use crate::search::{Implicants, Next};
use crate::tuning::optimise::critical::{MAX_CASES, MAX_VARIABLES};

/// A function less a multiple of each constraint, with new variables as the multipliers.
pub(super) struct Lagrangian<'a> {
    vars: &'a [Var],
    /// As [`Region::closure`] gives them.
    constraints: &'a [(Poly, bool)],
    multipliers: Vec<Poly>,
    /// The sum of those multiples.
    penalty: Poly,
    poly: Poly,
}

impl<'a> Lagrangian<'a> {
    pub(super) fn new(
        region: &'a Region,
        function: &Poly,
        constraints: &'a [(Poly, bool)],
        budget: &Budget,
    ) -> Budgeted<Self> {
        let multipliers: Vec<Poly> =
            (region.unused.0..).take(constraints.len()).map(|var| Poly::var(Var(var))).collect();
        let products = Vec::from_iter(constraints.iter().map(|entry| &entry.0).zip(&multipliers));
        let penalty = Poly::sum_of_products(&products, budget)?;
        Ok(Lagrangian { vars: &region.vars, constraints, multipliers, poly: function - &penalty, penalty })
    }

    /// The constraints hold, the gradient is zero, and only a tight inequality has a multiplier, which is positive.
    pub(super) fn conditions(&self, budget: &Budget) -> Budgeted<Clauses> {
        let mut clauses = Clauses::new();
        for &var in self.vars {
            budget.spend(3 * self.poly.terms().len())?;
            clauses.push(vec![(self.poly.derivative(var), Relation::Eq)]);
        }
        for ((poly, is_equation), multiplier) in self.constraints.iter().zip(&self.multipliers) {
            budget.spend(10 * poly.terms().len())?;
            let with = |relation| [poly, multiplier].map(|side| (side.clone(), relation));
            if *is_equation {
                clauses.push(vec![(poly.clone(), Relation::Eq)]);
            } else {
                clauses.extend(with(Relation::Ge).map(|condition| vec![condition]));
                clauses.push(with(Relation::Eq).to_vec());
            }
        }
        Ok(clauses)
    }

    /// Some multiplier is 1 or -1. Without a function the conditions are homogeneous, so that says "not all zero".
    fn some_multiplier(&self) -> Vec<(Poly, Relation)> {
        let units = |(multiplier, (_, is_equation)): (&Poly, &(Poly, bool))| {
            let signs = if *is_equation { &[1, -1][..] } else { &[1] };
            Vec::from_iter(signs.iter().map(|&unit| (multiplier - &Poly::constant(unit), Relation::Eq)))
        };
        self.multipliers.iter().zip(self.constraints).flat_map(units).collect()
    }

    /// Twice a quadratic function, as a linear one that agrees with it where the conditions hold. The
    /// constraints must be linear. This is Euler's identity: each term counts two less its degree.
    fn linear_value(&self) -> Poly {
        let terms = self.poly.terms().iter().map(|(monomial, weight)| {
            let degree: u32 = monomial
                .powers()
                .iter()
                .filter(|power| self.vars.binary_search(&power.0).is_ok())
                .map(|power| power.1)
                .sum();
            (monomial.clone(), weight * &Int::from(2 - i64::from(degree)))
        });
        &Poly::from_terms(terms) + &self.penalty
    }
}

pub(super) enum Challenge {
    Refuted,
    Better(Point),
    Open,
}

/// A region, and what has been proved of the part of its closure that is below the upper bound.
pub(super) struct Case {
    pub(super) region: Region,
    closure: Vec<(Poly, bool)>,
    is_bounded: bool,
    /// Whether the gradients of the tight constraints are independent enough for multipliers to exist.
    is_regular: bool,
}

impl Case {
    /// Regions that cover all models, unless they are many or large.
    pub(super) fn list(problem: &Problem, level: Var, budget: &Budget) -> Budgeted<Option<Vec<Case>>> {
        let (mut implicants, mut cases) = (Implicants::new(problem), Vec::new());
        while let Next::Implicant(implicant) = implicants.near(problem, Vec::new(), budget)? {
            implicants.skip(&implicant.atoms);
            let region = Region::new(problem, implicant, level, budget)?;
            if cases.len() == MAX_CASES || region.vars.len() > MAX_VARIABLES {
                return Ok(None);
            }
            let closure = region.closure();
            let is_regular = closure.iter().all(|(poly, _)| poly.total_degree() <= 1);
            cases.push(Case { region, closure, is_bounded: false, is_regular });
        }
        Ok(Some(cases))
    }

    /// Looks for a point below `upper`, which only ever falls. `is_one_of_many` asks the plain question too.
    pub(super) fn challenge(
        &mut self,
        upper: &Cut,
        best: &Point,
        is_one_of_many: bool,
        steps: u64,
        queries: &mut Queries,
        budget: &Budget,
    ) -> Budgeted<Challenge> {
        let bound = below(self.region.level, upper, budget)?;
        let mut ask = |clauses: Clauses, steps| budget.attempt(steps, || queries.find(clauses, budget));
        if is_one_of_many
            && let Some(found) = ask([self.region.clauses(), bound.clone()].concat(), steps / 2)?
        {
            return Ok(found.map_or(Challenge::Refuted, Challenge::Better));
        }
        if budget.attempt(steps / 4, || self.is_lowest(best, upper, &mut ask, budget))? == Some(true) {
            return Ok(Challenge::Refuted);
        }
        let level = self.region.level_equation().map(|poly| vec![(poly, Relation::Eq)]);
        let bound: Clauses = bound.into_iter().chain(level).collect();
        if !self.is_bounded {
            self.is_bounded =
                matches!(ask([self.far_away(best), bound.clone()].concat(), steps / 2)?, Some(None));
            log::debug!("the lower points are bounded: {}", self.is_bounded);
        }
        if !self.is_bounded {
            return Ok(Challenge::Open);
        }
        // This question ends the proof, and starts again from nothing if it is cut short.
        let mut found = ask(self.critical_points(&bound, budget)?, steps.saturating_add(steps / 8))?;
        log::debug!("a lower critical point: {:?}", found.as_ref().map(Option::is_some));
        if matches!(found, Some(None)) && !self.is_regular {
            let singular = Lagrangian::new(&self.region, &Poly::default(), &self.closure, budget)?;
            found =
                ask([singular.conditions(budget)?, vec![singular.some_multiplier()], bound].concat(), steps)?;
            self.is_regular = matches!(found, Some(None));
        }
        Ok(match found {
            Some(None) => Challenge::Refuted,
            Some(Some(point)) => Challenge::Better(point),
            None => Challenge::Open,
        })
    }

    /// Whether `best` is a critical point of a convex Lagrangian, and not below `upper`. On the region that
    /// function is at most the objective, and they agree at its minimum.
    fn is_lowest(
        &self,
        best: &Point,
        upper: &Cut,
        ask: &mut impl FnMut(Clauses, u64) -> Budgeted<Option<Option<Point>>>,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let mut tight = Vec::new();
        for (poly, is_equation) in &self.closure {
            if sign_at(poly, best, budget)? == Sign::Zero {
                tight.push((poly.clone(), *is_equation));
            }
        }
        let lagrangian = Lagrangian::new(&self.region, &self.region.objective, &tight, budget)?;
        let mut clauses = lagrangian.conditions(budget)?;
        clauses.extend(tight.iter().map(|(poly, _)| vec![(poly.clone(), Relation::Eq)]));
        for &var in &self.region.vars {
            if let Some(value) = best.get(var).unwrap_or(&Real::ZERO).as_rational() {
                clauses.push(vec![(offset(var, value), Relation::Eq)]);
            }
        }
        clauses.extend(self.region.level_equation().map(|poly| vec![(poly, Relation::Eq)]));
        clauses.extend(at_value(self.region.level, &self.region.value_at(best, budget)?, budget)?);
        let is_quadratic = tight
            .iter()
            .map(|entry| &entry.0)
            .chain([&self.region.objective])
            .all(|poly| poly.total_degree() <= 2);
        let Some(Some(point)) = (if is_quadratic { ask(clauses, u64::MAX)? } else { None }) else {
            return Ok(false);
        };
        Ok(!Cut::Before(self.region.value_at(&point, budget)?).precedes(upper, budget)?
            && is_convex_at(&lagrangian.poly, &self.region.vars, &point, budget)?)
    }

    /// The closure, outside a box that is far wider than `best` needs.
    fn far_away(&self, best: &Point) -> Clauses {
        let thresholds = self.closure.iter().filter_map(|(poly, _)| Some(poly.as_threshold()?.1.to_f64()));
        let sizes =
            self.region.vars.iter().filter_map(|&var| best.get(var)).map(Real::to_f64).chain(thresholds);
        let reach = Rational::from(
            1i64 << (sizes.fold(1.0, |size: f64, next| size.max(next.abs())).log2() as u32 + 8).min(60),
        );
        let sides = |&var: &Var| [(offset(var, &reach), Relation::Gt), (offset(var, &-&reach), Relation::Lt)];
        let relation = |is_equation: bool| if is_equation { Relation::Eq } else { Relation::Ge };
        let inside =
            self.closure.iter().map(|(poly, is_equation)| vec![(poly.clone(), relation(*is_equation))]);
        inside.chain([self.region.vars.iter().flat_map(sides).collect()]).collect()
    }

    /// For a quadratic program these are linear clauses.
    fn critical_points(&self, bound: &Clauses, budget: &Budget) -> Budgeted<Clauses> {
        let Region { objective, level, scale, .. } = &self.region;
        let (lagrangian, mut bound) =
            (Lagrangian::new(&self.region, objective, &self.closure, budget)?, bound.clone());
        if objective.total_degree() == 2
            && self.closure.iter().all(|(poly, _)| poly.total_degree() <= 1)
            && let Some(definition) = bound.last_mut()
        {
            let twice = Poly::var(*level).scaled(&(scale + scale));
            *definition = vec![(&lagrangian.linear_value() - &twice, Relation::Eq)];
        }
        Ok([lagrangian.conditions(budget)?, bound].concat())
    }
}
