//! Covers one line with cells on which the constraints cannot hold.

use std::sync::Arc;

use super::Constraint;
use super::cell::{Cell, Member, Site};
use super::cut::{Span, choose_sample, sweep};
use super::rules::Obligations;
use crate::algebra::Var;
use crate::algebra::real::Real;
use crate::budget::{Budget, Budgeted};

/// Why a sample cannot be extended: `origins` have no common solution over any connected cell around
/// it that meets the `obligations`.
#[derive(Default)]
pub(super) struct Refutation {
    pub(super) obligations: Obligations,
    pub(super) origins: Vec<Constraint>,
    pub(super) cover: Option<Cover>,
}

/// Excluded cells that cover the line of `var`, ascending.
pub(crate) struct Cover {
    pub(crate) var: Var,
    pub(crate) cells: Vec<Arc<Exclusion>>,
}

/// Covers nest as deep as there are variables, so they are taken apart without recursion.
impl Drop for Cover {
    fn drop(&mut self) {
        while let Some(cell) = self.cells.pop() {
            if let Some(Exclusion { above: Some(above), .. }) = &mut Arc::into_inner(cell) {
                self.cells.append(&mut above.cells);
            }
        }
    }
}

/// A cell over which its `origins` have no common solution.
pub(crate) struct Exclusion {
    pub(crate) cell: Cell,
    pub(crate) origins: Vec<Constraint>,
    /// Why, unless its one origin fails on the cell itself.
    pub(crate) above: Option<Cover>,
}

pub(super) struct Line {
    /// The factors of the designated equational constraint. Every sample is a root of one of them.
    equation: Vec<Member>,
    /// Constraints that are tested at each sample instead of being lifted.
    unlifted: Vec<Constraint>,
    exclusions: Vec<Arc<Exclusion>>,
}

impl Line {
    /// `constraints` all have `site.var` as their highest variable.
    pub(super) fn new(site: &mut Site, constraints: &[Constraint], use_ecs: bool) -> Budgeted<Line> {
        let mut line = Line { equation: Vec::new(), unlifted: constraints.to_vec(), exclusions: Vec::new() };
        line.unlifted.sort_by_key(|constraint| site.store.cost(constraint.poly, site.var));
        if use_ecs && let Some(index) = designate(site, &line.unlifted)? {
            let equation = line.unlifted.remove(index);
            line.equation = line.lift(site, equation)?;
            if equation.root.is_none() {
                site.store.designate(equation.poly);
            }
        } else {
            for constraint in std::mem::take(&mut line.unlifted) {
                line.lift(site, constraint)?;
            }
        }
        Ok(line)
    }

    /// Excludes the cells on which `constraint` fails, and returns its factors on this level.
    fn lift(&mut self, site: &mut Site, constraint: Constraint) -> Budgeted<Vec<Member>> {
        let fibre = site.fibre(constraint.poly)?;
        let failing: Vec<Span> =
            constraint.pieces(&fibre).filter(|piece| !piece.1).map(|piece| piece.0).collect();
        if failing.is_empty() {
            return Ok(Vec::new());
        }
        let (members, below) = sign_support(site, constraint)?;
        for span in failing {
            // On a section, the one factor that vanishes settles the sign.
            let needed = match span.as_point() {
                Some(root) => Vec::from_iter(vanishing(&members, root, site.budget)?.cloned()),
                None => members.clone(),
            };
            let cell = Cell::new(span, needed, below.clone(), site)?;
            self.add(Arc::new(Exclusion { cell, origins: vec![constraint], above: None }));
        }
        Ok(members)
    }

    pub(super) fn add(&mut self, exclusion: Arc<Exclusion>) {
        self.exclusions.push(exclusion);
    }

    fn sweep(&self, site: &Site) -> Budgeted<(Vec<usize>, Vec<Span>)> {
        site.budget.spend(20 * self.exclusions.len())?;
        let spans: Vec<&Span> = self.exclusions.iter().map(|exclusion| &exclusion.cell.span).collect();
        sweep(&spans, site.budget)
    }

    /// A value that is not excluded yet, or `None` once the line is covered.
    pub(super) fn candidate(&self, site: &Site, preferred: Option<&Real>) -> Budgeted<Option<Real>> {
        let (taken, mut gaps) = self.sweep(site)?;
        // Strict constraints have an open set of solutions, which single points cannot hold.
        let mut origins = taken.iter().flat_map(|&index| &self.exclusions[index].origins);
        if gaps.iter().all(|gap| gap.as_point().is_some()) && origins.all(Constraint::is_open) {
            gaps.clear();
        }
        choose_sample(&gaps, preferred, site.budget)
    }

    fn vanishing_equation(&self, site: &Site) -> Budgeted<Option<&Member>> {
        site.sample.get(site.var).map_or(Ok(None), |value| vanishing(&self.equation, value, site.budget))
    }

    /// Tests the unlifted constraints at the candidate, which the sample now holds, and excludes its
    /// section if one fails.
    pub(super) fn admits(&mut self, site: &mut Site) -> Budgeted<bool> {
        let value = site.sample.get(site.var).expect("the sample holds the candidate");
        for &constraint in &self.unlifted {
            let holds = match constraint.root {
                None => {
                    constraint.relation.holds(site.store.sign(constraint.poly, site.sample, site.budget)?)
                }
                Some(_) => constraint.holds_at(&*site.fibre(constraint.poly)?, value, site.budget)?,
            };
            if !holds {
                let equation = self.vanishing_equation(site)?.expect("candidates are roots of the equation");
                let cell = section_without_lifting(site, equation, constraint, value)?;
                self.add(Arc::new(Exclusion { cell, origins: vec![constraint], above: None }));
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Excludes the cell around the sample for a reason found on the levels above.
    pub(super) fn exclude(&mut self, site: &mut Site, refutation: Refutation) -> Budgeted<Arc<Exclusion>> {
        let cell = Cell::around(site, refutation.obligations, self.vanishing_equation(site)?)?;
        let exclusion = Arc::new(Exclusion { cell, origins: refutation.origins, above: refutation.cover });
        self.add(Arc::clone(&exclusion));
        Ok(exclusion)
    }

    /// Generalises a covered line: each cell stays valid, and each keeps reaching the next.
    pub(super) fn refutation(&self, site: &mut Site) -> Budgeted<Refutation> {
        let mut refutation = Refutation::default();
        let mut previous_end = None;
        let cells: Vec<_> =
            self.sweep(site)?.0.into_iter().map(|index| Arc::clone(&self.exclusions[index])).collect();
        for Exclusion { cell, origins, .. } in cells.iter().map(Arc::as_ref) {
            cell.project(site, &mut refutation.obligations)?;
            if let Some((end, start)) = previous_end.zip(cell.lower) {
                site.derive(&mut refutation.obligations).roots_keep_order(end, cell.root(start).0.poly)?;
            }
            previous_end = cell.upper.map(|bound| cell.root(bound).0.poly);
            refutation.origins.extend(origins);
        }
        refutation.origins.sort_unstable();
        refutation.origins.dedup();
        Ok(Refutation { cover: Some(Cover { var: site.var, cells }), ..refutation })
    }
}

/// The first member that has `value` as a root.
fn vanishing<'a>(members: &'a [Member], value: &Real, budget: &Budget) -> Budgeted<Option<&'a Member>> {
    for member in members {
        if member.fibre.root_index(value, budget)?.is_some() {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

/// The first equation that binds over the sample. A nullified one holds on the whole line.
fn designate(site: &mut Site, constraints: &[Constraint]) -> Budgeted<Option<usize>> {
    for (index, constraint) in constraints.iter().enumerate() {
        if constraint.is_equation() && !site.fibre(constraint.poly)?.is_nullified() {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The factors on this level, and the obligations below it, that settle the sign of a constraint.
fn sign_support(site: &mut Site, constraint: Constraint) -> Budgeted<(Vec<Member>, Obligations)> {
    let (mut members, mut below) = (Vec::new(), Obligations::default());
    for &factor in site.store.factors(constraint.poly, site.budget)?.iter() {
        let member = site.member(factor, constraint.root.is_some())?;
        if member.fibre.is_nullified() {
            let mut alone = Obligations::default();
            site.derive(&mut alone).stays_nullified(factor)?;
            return Ok((Vec::new(), alone));
        } else if site.store.degree(factor, site.var) > 0 {
            members.push(member);
        } else {
            site.derive(&mut below).keeps_sign(factor)?;
        }
    }
    Ok((members, below))
}

/// The section of `equation` at `value`, on which `constraint` keeps its truth. Only a constraint on
/// a root needs its own roots for that.
fn section_without_lifting(
    site: &mut Site,
    equation: &Member,
    constraint: Constraint,
    value: &Real,
) -> Budgeted<Cell> {
    if constraint.root.is_some() {
        let (mut members, below) = sign_support(site, constraint)?;
        members.push(equation.clone());
        return Cell::new(Span::point(value), members, below, site);
    }
    let mut obligations = Obligations::default();
    site.derive(&mut obligations).keeps_sign(constraint.poly)?;
    let mut members = vec![equation.clone()];
    for (poly, _) in obligations.take_level(site.var, site.store) {
        members.push(Member::unlifted(poly));
    }
    Cell::new(Span::point(value), members, obligations, site)
}
