//! Newton's method from random starts, for systems that are too large for algebra. Krawczyk's test proves the
//! root, whose exact form is left for whoever asks.

use super::{float_atoms, wishes_at};
use crate::algebra::real::Point;
use crate::algebra::{Poly, Rational, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};
use crate::collections::{Map, Set};
use crate::formula::problem::{Assignment, Lit, Outcome, Problem};
use crate::numeric::least_squares::{Goal, Margins, System};
use crate::numeric::newton::{Equations, unit_of};
use crate::numeric::orbit::sorted_root;
use crate::numeric::{FloatPoly, simple_fraction};
use crate::search::implicant::{Implicant, Implicants, Next};
use crate::search::worker::{Context, Status, Worker};
use crate::systems::prove_root;
use crate::tuning::search::finders_newton::{DELAY, PROVING_STEPS};

pub(in crate::search) struct Newton<'a> {
    problem: &'a Problem,
    vars: Vec<Var>,
    /// Indexed by Boolean variable.
    polys: Vec<Option<FloatPoly>>,
    implicants: Implicants,
    /// The roots that could not be proved, by the bits of a rounded sum.
    failures: Set<u32>,
    is_awake: bool,
    random: fastrand::Rng,
}

impl<'a> Newton<'a> {
    pub(in crate::search) fn new(problem: &'a Problem, budget: &Budget) -> Budgeted<Self> {
        Ok(Newton {
            problem,
            vars: problem.vars(),
            polys: float_atoms(problem, budget)?,
            implicants: Implicants::new(problem),
            failures: Set::default(),
            is_awake: false,
            random: fastrand::Rng::with_seed(1),
        })
    }

    /// Coordinates of about one size, each on the right side of the last bound that is asserted for it.
    fn random_start(&mut self) -> Vec<f64> {
        let scale = 10f64.powi([0, 0, 0, 0, -1, -2, 1, 1, 2, 3, 4][self.random.usize(..11)]);
        let mut point: Vec<f64> =
            (0..self.problem.real_count).map(|_| scale * (4.0 * self.random.f64() - 2.0)).collect();
        for (poly, relation) in self.problem.facts().filter_map(|lit| self.problem.condition(lit)) {
            if let Some((var, bound)) = poly.as_threshold()
                && !relation.holds(point[var.index()].total_cmp(&bound.to_f64()).into())
            {
                let side = if relation.holds(Sign::Positive) { 1.0 } else { -1.0 };
                point[var.index()] = bound.to_f64() + side * scale * self.random.f64();
            }
        }
        point
    }

    fn goal(&self, lit: Lit) -> Option<Goal<'_>> {
        Some(Goal { poly: self.polys[lit.var().index()].as_ref()?, relation: self.problem.condition(lit)?.1 })
    }

    /// Fixes the variables that the equations leave free, and finds a root in the others that seems to meet
    /// every condition. Gives the equations that were solved, each with the place of a variable.
    fn approach(
        &self,
        implicant: &Implicant,
        point: &mut Vec<f64>,
        budget: &Budget,
    ) -> Budgeted<Option<Vec<(Lit, usize)>>> {
        let goals: Vec<Goal> = implicant.atoms.iter().filter_map(|&lit| self.goal(lit)).collect();
        let is_equation = |lit: &Lit| matches!(self.problem.condition(*lit), Some((_, Relation::Eq)));
        let literals: Vec<Lit> = implicant.atoms.iter().copied().filter(is_equation).collect();
        let polys = goals.iter().filter(|goal| goal.relation == Relation::Eq).map(|goal| goal.poly).collect();
        let all = Equations { polys, unknowns: self.vars.iter().map(|var| var.index()).collect() };
        let system =
            System { goals, margins: Margins { strict: 1e-3, weak: 1e-3 }, pinned: vec![false; point.len()] };
        if literals.len() < self.vars.len() {
            system.descend(point, budget)?;
            point.iter_mut().for_each(|value| *value = rounded(*value).map_or(0.0, |value| value.to_f64()));
        }
        let pivots = all.square_part(point, budget)?;
        let (polys, unknowns) = pivots.iter().map(|&(row, place)| (all.polys[row], place)).unzip();
        if !(Equations { polys, unknowns }.converge(point, budget)? && pivots.len() == literals.len()) {
            return Ok(None);
        }
        let mut others = system.goals.iter().filter(|goal| goal.relation != Relation::Eq);
        if !others.all(|goal| goal.relation.holds(goal.poly.sign(point))) {
            let places = Vec::from_iter(pivots.iter().map(|pivot| pivot.1));
            let Some(sorted) = sorted_root(&system.goals, &places, point, budget)? else { return Ok(None) };
            *point = sorted;
        }
        Ok(Some(pivots.iter().map(|&(row, place)| (literals[row], place)).collect()))
    }

    /// An unknown within `snap` of a short fraction is taken for it, and some equation must then be spare.
    fn prove(
        &self,
        solved: &[(Lit, usize)],
        point: &[f64],
        snap: f64,
        budget: &Budget,
    ) -> Budgeted<Option<Point>> {
        let unknowns: Vec<Var> = solved.iter().map(|entry| Var(entry.1 as u32)).collect();
        let mut fixed: Map<Var, Rational> = Map::default();
        for &var in &self.vars {
            let value = point[var.index()];
            let is_close = |near: &Rational| (near.to_f64() - value).abs() < snap * unit_of(value);
            fixed.extend(
                rounded(value)
                    .filter(|near| is_close(near) || !unknowns.contains(&var))
                    .map(|near| (var, near)),
            );
        }
        let unknowns: Vec<Var> = unknowns.into_iter().filter(|var| !fixed.contains_key(var)).collect();
        let place_of = |var: Var| Var(unknowns.iter().take_while(|&&other| other != var).count() as u32);
        let mut equations: Vec<Poly> = Vec::new();
        for (poly, _) in solved.iter().filter_map(|entry| self.problem.condition(entry.0)) {
            let rest = poly.specialised(|var| fixed.get(&var), budget)?;
            let rest = rest.renamed(place_of).into_primitive_within(budget)?.1;
            if !rest.is_zero() && !equations.contains(&rest) {
                equations.push(rest);
            }
        }
        if equations.len() != unknowns.len() {
            return Ok(None);
        }
        let start: Vec<f64> = unknowns.iter().map(|var| point[var.index()]).collect();
        let Some(root) = prove_root(equations, &start, budget)? else { return Ok(None) };
        let mut reals = Point::default();
        fixed.into_iter().for_each(|(var, value)| reals.set(var, value.into()));
        unknowns.into_iter().zip(root).for_each(|(var, value)| reals.set(var, value));
        Ok(Some(reals))
    }

    fn try_start(&self, implicant: &Implicant, point: &mut Vec<f64>, budget: &Budget) -> Budgeted<Trial> {
        let Some(solved) = self.approach(implicant, point, budget)? else { return Ok(Trial::NoRoot) };
        log::debug!("a root near {point:?}");
        let key = (self.vars.iter().map(|var| point[var.index()]).sum::<f64>() as f32).to_bits();
        if self.failures.contains(&key) {
            return Ok(Trial::NoRoot);
        }
        let steps = PROVING_STEPS * (self.problem.size() + (solved.len() * solved.len()) as u64);
        for snap in [1e-12, 0.0] {
            let model = budget.attempt(steps, || {
                let Some(reals) = self.prove(&solved, point, snap, budget)? else { return Ok(None) };
                let model = Assignment { bools: implicant.bools.clone(), reals };
                Ok(self.problem.is_satisfied_by(&model, budget)?.then_some(model))
            })?;
            if let Some(Some(model)) = model {
                return Ok(Trial::Model(model));
            }
        }
        Ok(Trial::Unproved(key))
    }
}

enum Trial {
    NoRoot,
    Unproved(u32),
    Model(Assignment),
}

/// A short fraction that agrees in about five digits.
fn rounded(value: f64) -> Option<Rational> {
    simple_fraction(value, 1e-5 * unit_of(value))
}

impl Worker for Newton<'_> {
    fn run(&mut self, _context: &mut Context, pause_at: u64, budget: &Budget) -> Budgeted<Status> {
        self.is_awake |= pause_at >= budget.spent() + DELAY;
        while self.is_awake && budget.spent() < pause_at {
            let mut point = self.random_start();
            let wishes = wishes_at(self.problem, &self.polys, &point, &mut self.random, budget);
            let Next::Implicant(implicant) = self.implicants.near(self.problem, wishes, budget)? else {
                return Ok(Status::Exhausted);
            };
            match self.try_start(&implicant, &mut point, budget)? {
                Trial::NoRoot => {}
                Trial::Unproved(key) => _ = self.failures.insert(key),
                Trial::Model(model) => return Ok(Status::Done(Outcome::Sat(model))),
            }
        }
        Ok(Status::Paused)
    }
}
