//! Explains why a sample cannot be extended, by one cell around it that is built level by level.
//!
//! Source: Nalbach and others, "Levelwise Construction of a Single Cylindrical Algebraic Cell" (2024), as cited in
//! SMT-RAT's system description.

use super::cell::{Cell, Member, Site};
use super::line::Line;
use super::rules::Obligations;
use super::{Constraint, RootOf, Store};
use crate::algebra::real::Point;
use crate::algebra::{Poly, Relation, Sign, Var};
use crate::budget::{Budget, Budgeted};

pub(crate) struct SingleCell<'a> {
    pub(crate) store: &'a mut Store,
    pub(crate) sample: &'a mut Point,
    /// Indexed by variable: a higher rank is projected earlier.
    pub(crate) rank: &'a [u32],
    pub(crate) use_ecs: bool,
    pub(crate) budget: &'a Budget,
}

impl SingleCell<'_> {
    /// Given constraints that leave no value for `var` over the sample, returns conditions on the
    /// other variables that hold at the sample, and under which they still leave none.
    pub(crate) fn explain(&mut self, conflict: &[Constraint], var: Var) -> Budgeted<Vec<Constraint>> {
        let mut obligations = self.cover(conflict, var)?;
        let mut conditions = Vec::new();
        while let Some(var) = self.highest_var(&obligations) {
            let mut site = self.site(var);
            let cell = Cell::around(&mut site, std::mem::take(&mut obligations), None)?;
            describe(&cell, &mut site, &mut conditions)?;
            cell.project(&mut site, &mut obligations)?;
        }
        Ok(conditions)
    }

    fn site(&mut self, var: Var) -> Site<'_> {
        Site { store: self.store, var, sample: self.sample, budget: self.budget }
    }

    fn highest_var(&self, obligations: &Obligations) -> Option<Var> {
        let vars = obligations.polys().flat_map(|poly| self.store.vars(poly));
        vars.inspect(|_| self.budget.charge(1)).max_by_key(|var| self.rank[var.index()])
    }

    fn cover(&mut self, conflict: &[Constraint], var: Var) -> Budgeted<Obligations> {
        let use_ecs = self.use_ecs;
        let mut line = Line::new(&mut self.site(var), conflict, use_ecs)?;
        while let Some(value) = line.candidate(&self.site(var), None)? {
            self.sample.set(var, value);
            let admitted = line.admits(&mut self.site(var));
            self.sample.unset(var);
            assert!(!admitted?, "the constraints of a conflict have no common solution");
        }
        Ok(line.refutation(&mut self.site(var))?.obligations)
    }
}

/// What must be invariant on a cell around the sample, in the variables that `order` lacks, for each of its
/// points to extend to one at which `polys` have the signs that they have at the sample. The last of `order` is
/// projected first.
pub(crate) fn extension(
    polys: Vec<Poly>,
    order: &[Var],
    sample: &Point,
    store: &mut Store,
    budget: &Budget,
) -> Budgeted<Obligations> {
    let (mut obligations, mut site) = (Obligations::default(), Site { store, var: Var(0), sample, budget });
    for poly in polys {
        if let Some(poly) = site.store.intern_within(poly, budget)? {
            site.derive(&mut obligations).keeps_sign(poly)?;
        }
    }
    for &var in order.iter().rev() {
        site.var = var;
        Cell::around(&mut site, std::mem::take(&mut obligations), None)?
            .project(&mut site, &mut obligations)?;
    }
    Ok(obligations)
}

fn describe(cell: &Cell, site: &mut Site, conditions: &mut Vec<Constraint>) -> Budgeted<()> {
    let sides = if cell.is_section() {
        [(cell.lower, Relation::Eq), (None, Relation::Eq)]
    } else {
        [(cell.lower, Relation::Gt), (cell.upper, Relation::Lt)]
    };
    for (bound, side) in sides {
        if let Some((member, index)) = bound.map(|bound| cell.root(bound)) {
            describe_side(member, index, side, site, conditions)?;
        }
    }
    Ok(())
}

/// Says on which side of a root the variable lies. Plain sign conditions are used where they say as
/// much over the cell below, because they mean the same in every variable order.
fn describe_side(
    Member { poly, fibre, .. }: &Member,
    index: usize,
    side: Relation,
    site: &mut Site,
    conditions: &mut Vec<Constraint>,
) -> Budgeted<()> {
    let (sign, pieces_with_sign) = if side == Relation::Eq {
        (Sign::Zero, fibre.roots.len())
    } else {
        let sign = fibre.signs[index + usize::from(side == Relation::Gt)];
        (sign, fibre.signs.iter().filter(|&&other| other == sign).count())
    };
    let by_sign = Constraint::new(*poly, Relation::of(sign));
    if pieces_with_sign == 1 {
        conditions.push(by_sign);
    } else if site.store.degree(*poly, site.var) == 2 && site.store.vars(*poly).len() > 1 {
        // The slope of a parabola tells its two sides apart.
        let slope = site.store.poly(*poly).derivative(site.var);
        let slope = site
            .store
            .intern_within(slope, site.budget)?
            .expect("the derivative of a quadratic is not constant");
        let slope_sign = site.store.sign(slope, site.sample, site.budget)?;
        conditions.extend([by_sign, Constraint::new(slope, Relation::of(slope_sign))]);
    } else {
        let root = RootOf { var: site.var, index, otherwise: false };
        conditions.push(Constraint { poly: *poly, relation: side, root: Some(root) });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Rational;
    use crate::algebra::real::{Real, sign_at, simple_between};
    use crate::algebra::testing::{poly, random_poly};
    use crate::cad::cut::{Span, intersect};

    const RELATIONS: [Relation; 6] =
        [Relation::Lt, Relation::Le, Relation::Eq, Relation::Ne, Relation::Ge, Relation::Gt];
    const RANKS: [u32; 4] = [0, 1, 2, 3];

    struct Trial {
        store: Store,
        rng: fastrand::Rng,
        budget: Budget,
    }

    impl Trial {
        fn solutions(&mut self, constraints: &[Constraint], var: Var, point: &Point) -> Vec<Span> {
            constraints.iter().fold(vec![Span::LINE], |left, constraint| {
                let fibre = self.store.fibre(constraint.poly, var, point, &self.budget).unwrap();
                intersect(&left, &constraint.solutions(&fibre), &self.budget).unwrap()
            })
        }

        /// A random point that meets the conditions. Closed ends are taken often, to land on sections.
        fn point_in(&mut self, conditions: &[Constraint], top: Var) -> Point {
            let mut point = Point::default();
            for var in (0..top.0).map(Var) {
                let level: Vec<_> = conditions
                    .iter()
                    .copied()
                    .filter(|c| self.store.vars(c.poly).last() == Some(var))
                    .collect();
                let spans = self.solutions(&level, var, &point);
                let span = self.rng.choice(&spans).expect("a cell has points over all of the cell below");
                let guess = Real::from(Rational::new(self.rng.i64(-8..=8).into(), 2.into()));
                let value = match span.as_point() {
                    Some(value) => value.clone(),
                    None if span.contains(&guess, &self.budget).unwrap() => guess,
                    None => {
                        simple_between(span.start.value(), span.end.value(), &self.budget).unwrap().into()
                    }
                };
                point.set(var, value);
            }
            point
        }

        /// Checks the lemma at points of its cell, and returns its conditions; `None` without a conflict.
        fn check(&mut self, conflict: &[Constraint], top: Var, mut sample: Point) -> Option<Vec<Constraint>> {
            if !self.solutions(conflict, top, &sample).is_empty() {
                return None;
            }
            let (store, use_ecs) = (&mut self.store, self.rng.bool());
            let mut cell =
                SingleCell { store, sample: &mut sample, rank: &RANKS, use_ecs, budget: &self.budget };
            let conditions = cell.explain(conflict, top).unwrap();
            for condition in conditions.iter().filter(|condition| condition.root.is_none()) {
                let sign = sign_at(self.store.poly(condition.poly), &sample, &self.budget).unwrap();
                assert!(condition.relation.holds(sign), "the cell contains its sample");
            }
            for _ in 0..8 {
                let point = self.point_in(&conditions, top);
                let polys: Vec<_> = conflict.iter().map(|c| (self.store.poly(c.poly).clone(), c)).collect();
                assert_eq!(
                    self.solutions(conflict, top, &point),
                    [],
                    "{polys:?} from {sample:?} at {point:?}"
                );
            }
            Some(conditions)
        }

        fn random_constraint(&mut self, top: Var) -> Option<Constraint> {
            let mut part = |degree| random_poly(&mut self.rng, top.0 + 1, degree, 2, 2);
            let poly = &(&part(1) * &Poly::var(top)) + &part(2);
            let (poly, relation) = (self.store.intern(poly)?, RELATIONS[self.rng.usize(..6)]);
            let irreducible = *self.store.factors(poly, &self.budget).unwrap() == [poly];
            let root = RootOf { var: top, index: self.rng.usize(..2), otherwise: self.rng.bool() };
            let root = Some(root).filter(|_| irreducible && self.rng.usize(..4) == 0);
            (self.store.degree(poly, top) > 0).then_some(Constraint { poly, relation, root })
        }
    }

    fn trial(seed: u64) -> Trial {
        Trial { store: Store::default(), rng: fastrand::Rng::with_seed(seed), budget: Budget::unlimited() }
    }

    #[test]
    fn a_conflict_holds_all_over_its_cell() {
        let (mut conflicts, mut with_roots) = (0, 0);
        for seed in 0..3000 {
            let mut trial = trial(seed);
            let top = Var(trial.rng.u32(2..=3));
            let conflict: Vec<_> = (0..3).filter_map(|_| trial.random_constraint(top)).collect();
            let mut sample = Point::default();
            (0..top.0).for_each(|var| sample.set(Var(var), Rational::from(trial.rng.i64(-1..=1)).into()));
            if let Some(conditions) = trial.check(&conflict, top, sample) {
                conflicts += 1;
                with_roots += usize::from(conditions.iter().any(|condition| condition.root.is_some()));
            }
        }
        assert!(conflicts > 1000 && with_roots > 20, "{conflicts} conflicts, {with_roots} with roots");
    }

    #[test]
    fn an_equation_spares_the_discriminant_of_the_other_constraint() {
        let mut trial = trial(0);
        let [line, parabola] = ["y - x", "y^2 + x*y - 1"].map(|text| trial.store.intern(poly(text)).unwrap());
        let conflict = [Constraint::new(line, Relation::Eq), Constraint::new(parabola, Relation::Gt)];
        let mut sample = Point::default();
        sample.set(Var(0), Real::ZERO);
        let store = &mut trial.store;
        let mut cell =
            SingleCell { store, sample: &mut sample, rank: &RANKS, use_ecs: true, budget: &trial.budget };
        assert!(!cell.explain(&conflict, Var(1)).unwrap().is_empty());
        let mut statistics = crate::Statistics::default();
        trial.store.report(&mut statistics);
        assert_eq!((statistics.get("resultants-computed"), statistics.get("discriminants-computed")), (1, 0));
    }
}
