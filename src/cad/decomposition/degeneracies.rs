//! Enlarges the projection over the cells where a leading coefficient vanishes or a polynomial is nullified.

use std::sync::Arc;

use super::lifting::{Cad, Path, filtered_sign, sections};
use super::projection::{Projection, Repairs};
use crate::algebra::Sign;
use crate::budget::{Budget, Budgeted};
use crate::cad::cut::Span;
use crate::cad::rules::{Derivation, Invariance, Obligations};
use crate::cad::{Coefficient, PolyId, Store};
use crate::collections::sorted_set;

impl Cad {
    /// Gives the last cell of the path a projection that is enough to lift over it. If that splits a cell
    /// of the path, the path then ends at the first piece, and the answer is false.
    pub(super) fn prepare(&mut self, path: &mut Path, store: &mut Store, budget: &Budget) -> Budgeted<bool> {
        let last = path.cells.len() - 1;
        if self.tree[path.cells[last]].is_excluded {
            return Ok(true);
        }
        let floor = path.cells[1..].iter().take_while(|&&id| self.tree[id].root.is_some()).count();
        let original = self.tree[path.cells[last]].projection;
        let (mut projection, mut depth) = (original, last);
        while depth <= last {
            if projection != original
                && depth > floor
                && self.split(path, depth, projection, store, budget)?
            {
                return Ok(false);
            }
            match self.repairs_for(path, depth, floor, projection, store, budget)? {
                None => depth += 1,
                Some(repairs) => {
                    // The larger projection has more polynomials at every level, so each must be checked anew.
                    (projection, depth) = (self.projection_with(repairs, store, budget)?, floor);
                    self.repairs += 1;
                }
            }
        }
        self.tree[path.cells[last]].projection = projection;
        Ok(true)
    }

    /// What the rules ask of the cell at `depth` that the projection lacks, if anything.
    fn repairs_for(
        &self,
        path: &Path,
        depth: usize,
        floor: usize,
        projection: u32,
        store: &mut Store,
        budget: &Budget,
    ) -> Budgeted<Option<Repairs>> {
        let (projection, levels) = (&self.projections[projection as usize], &self.setup.levels);
        let (var, sample) = (levels.order[depth], &path.sample);
        let is_nullified = |poly, var, store: &mut Store| -> Budgeted<bool> {
            // Coefficients that are plainly not zero settle it without isolating roots.
            for coefficient in store.coefficients(poly, var).iter().rev() {
                match *coefficient {
                    Coefficient::Zero => {}
                    Coefficient::Poly(id) if filtered_sign(id, sample, store, budget)? == Sign::Zero => {}
                    _ => return Ok(false),
                }
            }
            Ok(true)
        };
        let more = |polys: &[PolyId], unbound: &[usize]| {
            let Repairs { polys: known, unbound: loose, .. } = &projection.repairs;
            let polys = sorted_set(known.iter().chain(polys).copied());
            Some(Repairs { polys, unbound: sorted_set(loose.iter().chain(unbound).copied()), floor })
        };
        for &factor in &projection.levels[depth].binding {
            if is_nullified(factor, var, store)? {
                return Ok(more(&[], &[depth]));
            }
        }
        if depth == floor {
            // Everything is invariant on a point.
            return Ok(None);
        }
        let mut obligations = Obligations::default();
        let below = levels.order[depth - 1];
        for &(poly, invariance) in &projection.levels[depth - 1].fragile {
            if invariance == Invariance::Order && is_nullified(poly, below, store)? {
                Derivation { store, var: below, sample, budget, obligations: &mut obligations }
                    .keeps_order_while_zero(poly)?;
            }
        }
        for &(poly, _) in &projection.levels[depth].fragile {
            let nullified = is_nullified(poly, var, store)?;
            let mut rules = Derivation { store, var, sample, budget, obligations: &mut obligations };
            if nullified { rules.stays_nullified(poly)? } else { rules.delineable(poly)? }
        }
        let is_missing = |&poly: &PolyId| {
            let level = levels.of(poly, store);
            level >= floor && !projection.contains(poly, level)
        };
        let missing: Vec<PolyId> = obligations.polys().filter(is_missing).collect();
        Ok(if missing.is_empty() { None } else { more(&missing, &[]) })
    }

    fn projection_with(&mut self, repairs: Repairs, store: &mut Store, budget: &Budget) -> Budgeted<u32> {
        if let Some(&known) = self.repaired.get(&repairs) {
            return Ok(known);
        }
        self.projections.push(Arc::new(Projection::repaired(&self.setup, repairs.clone(), store, budget)?));
        Ok(*self.repaired.entry(repairs).or_insert(self.projections.len() as u32 - 1))
    }

    /// Cuts the cell at `depth` at the roots that `projection` has inside it, if there are any.
    fn split(
        &mut self,
        path: &mut Path,
        depth: usize,
        projection: u32,
        store: &mut Store,
        budget: &Budget,
    ) -> Budgeted<bool> {
        let (parent, id) = (path.cells[depth - 1], path.cells[depth]);
        if self.tree[id].root.is_some() {
            return Ok(false);
        }
        let polys = &self.projections[projection as usize].levels[depth - 1].lifting;
        let [lower, upper] = self.tree.bounds(id).map(|bound| bound.map(|id| &self.tree[id].value));
        let (sector, var) = (Span::open(lower, upper), self.setup.levels.order[depth - 1]);
        let mut inside = Vec::new();
        for section in sections(polys, polys, var, &path.sample, store, budget)? {
            inside.extend(sector.contains(&section.value, budget)?.then_some(section));
        }
        if inside.is_empty() {
            return Ok(false);
        }
        let place = self.tree[id].place as usize;
        for place in self.tree.splice(parent, place..place + 1, &inside, budget)? {
            let id = self.tree[parent].stack[place];
            let piece = &mut self.tree[id];
            (piece.projection, piece.is_lifted, piece.is_excluded) = (projection, false, false);
        }
        self.tree[parent].lifted_with = None;
        path.cells.truncate(depth);
        path.cells.push(self.tree[parent].stack[place]);
        Ok(true)
    }
}
