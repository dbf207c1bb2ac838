//! Explains why a sample cannot be extended, by one cell around it that is built level by level.

use super::cell::{Cell, Member, Site};
use super::line::Line;
use super::rules::Obligations;
use super::{Constraint, RootOf, Store};
use crate::algebra::real::Point;
use crate::algebra::{Relation, Sign, Var};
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
        let slope = site.store.intern(slope).expect("the derivative of a quadratic is not constant");
        let slope_sign = site.store.sign(slope, site.sample, site.budget)?;
        conditions.extend([by_sign, Constraint::new(slope, Relation::of(slope_sign))]);
    } else {
        let root = RootOf { var: site.var, index, otherwise: false };
        conditions.push(Constraint { poly: *poly, relation: side, root: Some(root) });
    }
    Ok(())
}
