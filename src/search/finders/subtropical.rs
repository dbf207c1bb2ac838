//! Subtropical search: far out along a curve `x_i = t^(n_i)`, one monomial of each polynomial outweighs
//! the rest. Finding exponents that give every polynomial the wanted sign is a linear problem. One
//! equation is allowed, and is solved between a point where it is positive and one where it is negative.
//!
//! Source: Fontaine and others, "Subtropical Satisfiability" (2017).

use crate::algebra::real::{Point, Real, fibre_at, sign_at};
use crate::algebra::{Int, Monomial, Poly, Rational, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::Set;
use crate::formula::problem::{Assignment, Lit, Outcome, Problem};
use crate::search::dpll::Dpll;
use crate::search::incremental::Incremental;
use crate::search::worker::{Context, Status, Worker};
use crate::tuning::search::finders_subtropical::MAX_DOUBLINGS;

pub(in crate::search) struct Subtropical<'a> {
    problem: &'a Problem,
    vars: Vec<Var>,
    /// Variables that a bound keeps below zero. The others are taken positive.
    negative: Set<Var>,
    equation: Option<Poly>,
    dpll: Dpll,
    /// What is still to be assumed, last first: each side of the equation.
    sides: Vec<Lit>,
    first_point: Option<Point>,
    /// For each dominance literal, the excesses over its threshold that it does not bound yet.
    rivals: Vec<(Lit, Vec<Poly>)>,
}

impl<'a> Subtropical<'a> {
    pub(in crate::search) fn new(problem: &'a Problem, budget: &Budget) -> Budgeted<Self> {
        let facts: Vec<Lit> = problem.facts().collect();
        let conditions = || facts.iter().filter_map(|&lit| Some((lit, problem.condition(lit)?)));
        let upper_bounds = conditions().filter(|(_, (poly, relation))| {
            matches!(relation, Relation::Lt | Relation::Le)
                && poly.terms().len() == 1
                && poly.total_degree() == 1
        });
        let equation = conditions().find(|(_, (_, relation))| *relation == Relation::Eq);
        let skeleton = Problem {
            atoms: vec![None; problem.atoms.len()],
            clauses: problem.clauses.clone(),
            ..Problem::default()
        };
        let mut finder = Subtropical {
            problem,
            vars: problem.vars(),
            negative: upper_bounds.flat_map(|(_, (poly, _))| poly.vars()).collect(),
            equation: equation.map(|(_, (poly, _))| poly.clone()),
            dpll: Dpll::new(&skeleton, budget)?.with_saved_phases(),
            sides: Vec::new(),
            first_point: None,
            rivals: Vec::new(),
        };
        let mut thresholds = (problem.real_count as u32..).map(Var);
        let used: Set<Lit> = problem.clauses.iter().flatten().chain(&problem.assumptions).copied().collect();
        for lit in used {
            let Some((poly, relation)) = problem.condition(lit) else { continue };
            let is_the_equation = equation.is_some_and(|equation| equation.0 == lit);
            let signs = [Sign::Positive, Sign::Negative]
                .into_iter()
                .filter(|&sign| is_the_equation || relation.holds(sign));
            let ways: Vec<Lit> = signs
                .zip(&mut thresholds)
                .map(|(sign, level)| finder.dominance(poly, sign, level, budget))
                .collect::<Budgeted<_>>()?;
            if is_the_equation {
                finder.sides = ways;
            } else {
                finder.dpll.add_clause([&ways[..], &[!lit]].concat());
            }
        }
        finder.assume_next_side();
        Ok(finder)
    }

    /// A literal which says that some monomial of the given sign grows faster than `threshold`, and
    /// every other one slower.
    fn dominance(&mut self, poly: &Poly, sign: Sign, threshold: Var, budget: &Budget) -> Budgeted<Lit> {
        let guard = self.dpll.new_lit();
        let (mut candidates, mut rivals) = (vec![!guard], Vec::new());
        for (monomial, coefficient) in poly.terms() {
            budget.spend(10)?;
            let powers = monomial.powers().iter();
            let flips = powers
                .clone()
                .filter(|(var, exponent)| exponent % 2 == 1 && self.negative.contains(var))
                .count();
            let growth =
                Poly::from_terms(powers.map(|&(var, exponent)| (Monomial::power(var, 1), exponent.into())));
            let excess = &growth - &Poly::var(threshold);
            if (coefficient.sign() == sign) == flips.is_multiple_of(2) {
                candidates.push(self.dpll.atom(&(&excess - &Poly::constant(1)), Relation::Ge, budget)?);
            } else {
                rivals.push(excess);
            }
        }
        self.dpll.add_clause(candidates);
        self.rivals.push((guard, rivals));
        Ok(guard)
    }

    /// Enforces, for each chosen polynomial, the monomial that outgrows its threshold the most. Returns
    /// whether there was any. Few of them ever matter, and all at once would swamp the simplex.
    fn enforce_worst_rivals(&mut self, exponents: &Point, budget: &Budget) -> Budgeted<bool> {
        let values: Vec<f64> = (0..self.problem.real_count + self.rivals.len())
            .map(|var| exponents.get(Var(var as u32)).map_or(0.0, Real::to_f64))
            .collect();
        let mut enforced = false;
        for (guard, rivals) in &mut self.rivals {
            budget.charge(3 * rivals.len());
            let excess = |rival: &Poly| -> f64 {
                rival
                    .terms()
                    .iter()
                    .map(|(monomial, weight)| weight.to_f64() * values[monomial.powers()[0].0.index()])
                    .sum()
            };
            let worst = rivals.iter().map(excess).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((index, _)) = worst.filter(|worst| worst.1 > 1e-9 && self.dpll.is_true(*guard)) {
                let slower = self.dpll.atom(&rivals[index], Relation::Le, budget)?;
                rivals.swap_remove(index);
                self.dpll.add_clause(vec![!*guard, slower]);
                enforced = true;
            }
        }
        Ok(enforced)
    }

    fn assume_next_side(&mut self) {
        self.dpll.assume(self.problem.assumptions.iter().chain(self.sides.last()).copied().collect());
    }

    /// The point on the curve whose largest coordinate is two to the `reach`.
    fn point(&self, exponents: &Point, reach: u32) -> Point {
        let exponent = |var: Var| exponents.get(var).map_or(0.0, Real::to_f64);
        let largest = self.vars.iter().map(|&var| exponent(var).abs()).fold(f64::MIN_POSITIVE, f64::max);
        let mut point = Point::default();
        for &var in &self.vars {
            let bits = (exponent(var) / largest * f64::from(reach)).round();
            let power = Rational::from(&Int::ONE << bits.abs() as usize);
            let power = if bits < 0.0 { power.reciprocal() } else { power };
            point.set(var, if self.negative.contains(&var) { -&power } else { power }.into());
        }
        point
    }

    /// Follows the curve outwards until it gives a model, or the first side of the equation.
    fn follow(&mut self, exponents: Assignment, budget: &Budget) -> Budgeted<Status> {
        for doublings in 0..=MAX_DOUBLINGS {
            let mut reals = self.point(&exponents.reals, 1 << doublings);
            if let Some(equation) = &self.equation {
                let sign = sign_at(equation, &reals, budget)?;
                match &self.first_point {
                    None if sign == Sign::Negative => {
                        self.first_point = Some(reals);
                        self.sides.pop();
                        self.assume_next_side();
                        return Ok(Status::Paused);
                    }
                    Some(negative) if sign == Sign::Positive => {
                        walk_to_root(equation, &mut reals, negative, budget)?
                    }
                    _ => {}
                }
            }
            let assignment = Assignment { bools: exponents.bools.clone(), reals };
            if self.problem.is_satisfied_by(&assignment, budget)? {
                return Ok(Status::Done(Outcome::Sat(assignment)));
            }
        }
        Ok(Status::Exhausted)
    }
}

/// Moves `point` towards `negative`, one coordinate at a time, and stops where `poly` vanishes.
fn walk_to_root(poly: &Poly, point: &mut Point, negative: &Point, budget: &Budget) -> Budgeted<()> {
    for (var, target) in negative.iter() {
        let start = point.get(var).cloned().unwrap_or(Real::ZERO);
        point.set(var, target.clone());
        if sign_at(poly, point, budget)? != Sign::Positive {
            for root in fibre_at(poly, var, point, budget)?.roots {
                if root.compare(target, budget)? != root.compare(&start, budget)? {
                    point.set(var, root);
                    break;
                }
            }
            break;
        }
    }
    Ok(())
}

impl Worker for Subtropical<'_> {
    fn run(&mut self, context: &mut Context, pause_at: u64, budget: &Budget) -> Budgeted<Status> {
        loop {
            match self.dpll.solve(&mut context.lemmas, pause_at, budget)? {
                None => return Ok(Status::Paused),
                Some(Outcome::Unsat(_)) => return Ok(Status::Exhausted),
                Some(Outcome::Sat(exponents)) if self.enforce_worst_rivals(&exponents.reals, budget)? => {}
                Some(Outcome::Sat(exponents)) => return self.follow(exponents, budget),
            }
        }
    }
}
