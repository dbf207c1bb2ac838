//! Decides a conjunction by the algebra of its equations.
//!
//! Where they have finitely many solutions, the other conditions are tested at each. Otherwise a refutation
//! may come from the ideal, and a model from a slice that fixes some variables.

mod cache;
mod slice;
#[cfg(test)]
mod tests;

use self::cache::{Cache, Shape};
use self::slice::Slicer;
use super::{Condition, combinations, independent_parts};
use crate::Statistics;
use crate::algebra::real::{Point, fibre_at, sign_at};
use crate::algebra::{Poly, Relation, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::covering::Decision;
use crate::collections::sorted_set;
use crate::tuning::arith::equations::{MAX_PARTS, MAX_VARIABLES};

#[derive(Default)]
pub(crate) struct Equations {
    pub(crate) threads: usize,
    cache: Cache,
}

/// Equations that some conditions imply, each with the place of its condition. They are sorted, so that
/// the same ones find their basis again.
struct Implied {
    polys: Vec<Poly>,
    sources: Vec<usize>,
}

impl Implied {
    fn new(mut sourced: Vec<(Poly, usize)>) -> Implied {
        sourced.sort_unstable();
        sourced.dedup_by(|next, kept| next.0 == kept.0);
        let (polys, sources) = sourced.into_iter().unzip();
        Implied { polys, sources }
    }

    fn of(conditions: &[Condition]) -> Implied {
        Implied::new(equations(conditions).collect())
    }

    /// Also `t q = 1`, in a new variable `t`, for each `q` that a condition with such a relation keeps from zero.
    fn saturated(conditions: &[Condition], is_chosen: impl Fn(Relation) -> bool) -> Implied {
        let first =
            variables(conditions.iter().map(|condition| condition.0)).last().map_or(0, |var| var.0 + 1);
        let nonzero = conditions
            .iter()
            .enumerate()
            .filter(|(_, condition)| condition.1.is_strict() && is_chosen(condition.1));
        let inverses = nonzero
            .zip(first..)
            .map(|((place, condition), t)| (&(condition.0 * &Poly::var(Var(t))) - &Poly::constant(1), place));
        Implied::new(equations(conditions).chain(inverses).collect())
    }

    fn core(&self, used: &[usize], others: Vec<usize>) -> Decision {
        Decision::Unsat(sorted_set(used.iter().map(|&index| self.sources[index]).chain(others)))
    }
}

fn equations<'a>(conditions: &'a [Condition]) -> impl Iterator<Item = (Poly, usize)> + 'a {
    let places = (0..conditions.len()).filter(|&place| conditions[place].1 == Relation::Eq);
    places.map(|place| (conditions[place].0.clone(), place))
}

fn variables<'a>(polys: impl IntoIterator<Item = &'a Poly>) -> Vec<Var> {
    sorted_set(polys.into_iter().flat_map(Poly::vars))
}

/// Whether there are as many equations as they have variables, and not too many.
pub(crate) fn is_square(conditions: &[Condition]) -> bool {
    let polys =
        conditions.iter().filter(|condition| condition.1 == Relation::Eq).map(|condition| condition.0);
    (2..=polys.clone().count().min(MAX_VARIABLES)).contains(&variables(polys).len())
}

pub(crate) struct AllSolutions {
    pub(crate) points: Vec<Point>,
    /// The places of conditions that have no further solution even without the others.
    pub(crate) needed: Vec<usize>,
}

impl AllSolutions {
    /// `candidates` are all solutions of the conditions at the places `solved`.
    fn among(
        candidates: &[Point],
        solved: Vec<usize>,
        conditions: &[Condition],
        budget: &Budget,
    ) -> Budgeted<AllSolutions> {
        let others =
            Vec::from_iter(cheapest_first(conditions).filter(|place| solved.binary_search(place).is_err()));
        let mut found = AllSolutions { points: Vec::new(), needed: solved };
        for point in candidates {
            match first_broken(others.iter().copied(), conditions, point, budget)? {
                Some(place) => found.needed.push(place),
                None => found.points.push(point.clone()),
            }
        }
        Ok(found)
    }
}

/// What a search for a model leaves behind.
enum Trial {
    Model(Point),
    /// For each point, the place of a condition that it breaks.
    Excluded(Vec<usize>),
    /// Some point might be extended to a model.
    Open,
    /// Some point is no solution, so the primes have misled.
    Spurious,
}

impl Equations {
    /// `None` unless the equations have finitely many solutions, and those settle the matter.
    pub(crate) fn decide_finite(
        &mut self,
        conditions: &[Condition],
        budget: &Budget,
    ) -> Budgeted<Option<Decision>> {
        match self.decide_by_parts(conditions, budget)? {
            None => self.decide_by(&Implied::of(conditions), conditions, budget),
            decision => Ok(decision),
        }
    }

    /// Where only inequalities link some systems, each is solved alone. Together they have the product of
    /// their degrees.
    fn decide_by_parts(&mut self, conditions: &[Condition], budget: &Budget) -> Budgeted<Option<Decision>> {
        let equations =
            Vec::from_iter(conditions.iter().copied().filter(|condition| condition.1 == Relation::Eq));
        let parts = independent_parts(&equations, budget)?;
        let solved_count: usize = parts.iter().map(|part| part.vars.len()).sum();
        if !(2..=MAX_PARTS).contains(&parts.len())
            || parts[0].vars.len() < 2
            || solved_count < variables(conditions.iter().map(|condition| condition.0)).len()
        {
            return Ok(None);
        }
        let (mut factors, mut core, mut links) =
            (Vec::new(), Vec::new(), Vec::from_iter(0..conditions.len()));
        for part in parts {
            let is_inside =
                |place: &mut usize| conditions[*place].0.vars().iter().all(|var| part.vars.contains(var));
            let places = Vec::from_iter(links.extract_if(.., is_inside));
            let inside = Vec::from_iter(places.iter().map(|&place| conditions[place]));
            let Some(Some(found)) = budget.attempt(u64::MAX, || self.all_solutions(&inside, budget))? else {
                return Ok(None);
            };
            let needed = found.needed.into_iter().map(|index| places[index]);
            if found.points.is_empty() {
                return Ok(Some(Decision::Unsat(sorted_set(needed))));
            }
            core.extend(needed);
            factors.push(found.points);
        }
        for point in combinations(&factors) {
            match first_broken(links.iter().copied(), conditions, &point, budget)? {
                Some(place) => core.extend((!core.contains(&place)).then_some(place)),
                None => return Ok(Some(Decision::Sat(point))),
            }
        }
        Ok(Some(Decision::Unsat(sorted_set(core))))
    }

    /// [`Equations::decide_finite`], without the solutions at which a disequality fails, or with
    /// `inequalities` any strict condition.
    pub(crate) fn decide_saturated(
        &mut self,
        conditions: &[Condition],
        inequalities: bool,
        budget: &Budget,
    ) -> Budgeted<Option<Decision>> {
        let is_new = |relation: Relation| relation.is_strict() && (relation != Relation::Ne) == inequalities;
        if !conditions.iter().any(|condition| is_new(condition.1)) {
            return Ok(None);
        }
        let implied = Implied::saturated(conditions, |relation| inequalities || relation == Relation::Ne);
        self.decide_by(&implied, conditions, budget)
    }

    fn decide_by(
        &mut self,
        implied: &Implied,
        conditions: &[Condition],
        budget: &Budget,
    ) -> Budgeted<Option<Decision>> {
        let known = self.cache.get(&implied.polys, self.threads);
        while let Shape::Finite(points) = known.shape(budget)? {
            match try_points(&points, &implied.polys, conditions, &mut Slicer::new(conditions, 0), budget)? {
                Trial::Model(point) => return Ok(Some(Decision::Sat(point))),
                Trial::Spurious if known.complete(budget)?.is_none() => {}
                Trial::Open | Trial::Spurious => break,
                Trial::Excluded(broken) => {
                    if let Some(complete) = known.complete(budget)? {
                        return Ok(Some(implied.core(&complete.used, broken)));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Refutes a condition whose polynomial is a constant modulo the equations.
    pub(crate) fn refute_by_reduction(
        &mut self,
        conditions: &[Condition],
        budget: &Budget,
    ) -> Budgeted<Option<Decision>> {
        let implied = Implied::of(conditions);
        let known = self.cache.get(&implied.polys, self.threads);
        for (place, &(poly, relation)) in
            conditions.iter().enumerate().filter(|entry| entry.1.1 != Relation::Eq)
        {
            let (rest, used) = known.reduce(poly, budget)?;
            if rest.as_constant().is_some_and(|value| !relation.holds(value.sign())) {
                return Ok(Some(implied.core(&used, vec![place])));
            }
        }
        Ok(None)
    }

    /// Fixes enough variables at simple values, which `seed` picks, to leave finitely many solutions. That
    /// keeps only satisfiability, so it gives a model or nothing.
    pub(crate) fn search_slice(
        &mut self,
        conditions: &[Condition],
        seed: u64,
        budget: &Budget,
    ) -> Budgeted<Option<Point>> {
        let (mut polys, mut slicer) = (Implied::of(conditions).polys, Slicer::new(conditions, seed));
        // Dependent equations mislead a matching, so every other slice asks the basis instead.
        let mut free = if seed.is_multiple_of(2) { slicer.unmatched(&polys) } else { Vec::new() };
        loop {
            polys.extend(free.iter().map(|&var| slicer.equation(var)));
            match self.cache.get(&polys, self.threads).shape(budget)? {
                Shape::Infinite(independent) if independent.is_empty() => return Ok(None),
                Shape::Infinite(independent) => free = independent,
                Shape::Finite(points) => {
                    let trial = try_points(&points, &polys, conditions, &mut slicer, budget)?;
                    return Ok(if let Trial::Model(point) = trial { Some(point) } else { None });
                }
            }
        }
    }

    /// Every real solution of the conditions, if the equations have all their variables and finitely many
    /// complex solutions.
    pub(crate) fn all_solutions(
        &mut self,
        conditions: &[Condition],
        budget: &Budget,
    ) -> Budgeted<Option<AllSolutions>> {
        let (polys, vars) =
            (Implied::of(conditions).polys, variables(conditions.iter().map(|condition| condition.0)));
        if let (&[var], Some((poly, place))) = (&vars[..], equations(conditions).next()) {
            let roots = fibre_at(&poly, var, &Point::default(), budget)?.roots;
            let points = Vec::from_iter(roots.into_iter().map(|root| Point::from_iter([(var, root)])));
            return AllSolutions::among(&points, vec![place], conditions, budget).map(Some);
        }
        if !is_square(conditions) || variables(&polys) != vars {
            return Ok(None);
        }
        let known = self.cache.get(&polys, self.threads);
        while let Shape::Finite(_) = known.shape(budget)? {
            // The proof confirms the equations.
            if let Some(complete) = known.complete(budget)? {
                let solved = equations(conditions).map(|equation| equation.1).collect();
                return AllSolutions::among(&complete.points, solved, conditions, budget).map(Some);
            }
        }
        Ok(None)
    }

    /// Gives back all cached memory.
    pub(super) fn release(&mut self) {
        self.cache.clear();
    }

    pub(super) fn report(&self, statistics: &mut Statistics) {
        statistics.add("systems-solved", self.cache.started);
    }
}

/// Tests the conditions at the solutions of `polys`, where `slicer` gives the other variables values.
fn try_points(
    points: &[Point],
    polys: &[Poly],
    conditions: &[Condition],
    slicer: &mut Slicer,
    budget: &Budget,
) -> Budgeted<Trial> {
    let (solved, all) = (variables(polys), variables(conditions.iter().map(|condition| condition.0)));
    let is_settled = |place: &usize| {
        let (poly, relation) = conditions[*place];
        relation != Relation::Eq && poly.vars().iter().all(|var| solved.binary_search(var).is_ok())
    };
    let (settled, rest): (Vec<usize>, Vec<usize>) = cheapest_first(conditions).partition(is_settled);
    let (mut broken, mut is_open) = (Vec::new(), false);
    for point in points {
        // Those that excluded an earlier point go first, which keeps the core small.
        if let Some(place) = first_broken(broken.iter().chain(&settled).copied(), conditions, point, budget)?
        {
            broken.extend((!broken.contains(&place)).then_some(place));
            continue;
        }
        let mut model = Point::default();
        for &var in &all {
            model.set(var, point.get(var).cloned().unwrap_or_else(|| slicer.value(var).into()));
        }
        match first_broken(rest.iter().copied(), conditions, &model, budget)? {
            None => return Ok(Trial::Model(model)),
            Some(place) if conditions[place].1 == Relation::Eq => return Ok(Trial::Spurious),
            Some(_) => is_open = true,
        }
    }
    Ok(if is_open { Trial::Open } else { Trial::Excluded(broken) })
}

/// Confirming an equation takes exact arithmetic, where intervals mostly settle the others.
fn cheapest_first<'a>(conditions: &'a [Condition]) -> impl Iterator<Item = usize> + 'a {
    let of_kind = |is_equation: bool| {
        (0..conditions.len()).filter(move |&place| (conditions[place].1 == Relation::Eq) == is_equation)
    };
    of_kind(false).chain(of_kind(true))
}

fn first_broken(
    places: impl Iterator<Item = usize>,
    conditions: &[Condition],
    point: &Point,
    budget: &Budget,
) -> Budgeted<Option<usize>> {
    for place in places {
        let (poly, relation) = conditions[place];
        if !relation.holds(sign_at(poly, point, budget)?) {
            return Ok(Some(place));
        }
    }
    Ok(None)
}
