//! The cells of a decomposition, each holding the stack above it.

use std::cmp::Ordering;
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use crate::algebra::real::{Point, Real, fibre_at, simple_between};
use crate::algebra::{Int, Var};
use crate::budget::{Budget, Budgeted};
use crate::cad::{PolyId, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CellId(u32);

/// A real root of a polynomial over a cell, counted upwards from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Root {
    pub(crate) poly: PolyId,
    pub(crate) index: u32,
}

/// A section that is about to enter a stack.
pub(super) struct Section {
    pub(super) value: Real,
    pub(super) root: Root,
    /// Whether the root is one of a polynomial that the level must lift with.
    pub(super) is_needed: bool,
}

#[derive(Debug)]
pub(crate) struct Cell {
    /// The last coordinate of the sample point.
    pub(crate) value: Real,
    /// What defines a section.
    pub(crate) root: Option<Root>,
    pub(crate) parent: CellId,
    /// The place in the parent's stack, from zero: sections have the odd places.
    pub(crate) place: u32,
    /// Sectors and sections in turn, ascending. Unless `is_lifted`, they are left from an earlier formula.
    pub(crate) stack: Vec<CellId>,
    /// The formula's truth throughout the cylinder over the cell, if the coordinates so far settle it.
    pub(crate) truth: Option<bool>,
    /// Whether the cell, or one below it, misses an EC.
    pub(super) is_excluded: bool,
    pub(super) is_lifted: bool,
    /// The projection for which this cell, and each one below it, is invariant.
    pub(super) projection: u32,
    /// The polynomials of whose roots, and no others, the stack is made.
    pub(super) lifted_with: Option<Arc<[PolyId]>>,
}

/// An arena, so that no depth of tree needs recursion.
pub(crate) struct Tree {
    cells: Vec<Cell>,
    vacant: Vec<CellId>,
}

impl Default for Tree {
    fn default() -> Self {
        Tree { cells: vec![Cell::new(Real::ZERO, Tree::ORIGIN)], vacant: Vec::new() }
    }
}

impl Cell {
    fn new(value: Real, parent: CellId) -> Self {
        Cell {
            value,
            root: None,
            parent,
            place: 0,
            stack: Vec::new(),
            truth: None,
            is_excluded: false,
            is_lifted: false,
            projection: 0,
            lifted_with: None,
        }
    }
}

impl Index<CellId> for Tree {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.cells[id.0 as usize]
    }
}

impl IndexMut<CellId> for Tree {
    fn index_mut(&mut self, id: CellId) -> &mut Cell {
        &mut self.cells[id.0 as usize]
    }
}

impl Tree {
    /// The one cell of the space with no coordinates.
    pub(crate) const ORIGIN: CellId = CellId(0);

    pub(crate) fn len(&self) -> usize {
        self.cells.len() - self.vacant.len()
    }

    /// The sections that bound a cell from below and above. A section is both of its bounds.
    pub(crate) fn bounds(&self, id: CellId) -> [Option<CellId>; 2] {
        let cell = &self[id];
        if cell.root.is_some() {
            return [Some(id); 2];
        }
        let (stack, place) = (&self[cell.parent].stack, cell.place as usize);
        [stack[..place].last(), stack.get(place + 1)].map(Option::<&CellId>::copied)
    }

    /// The next cell of the same stack.
    pub(crate) fn next(&self, id: CellId) -> Option<CellId> {
        self[self[id].parent].stack.get(self[id].place as usize + 1).copied().filter(|_| id != Tree::ORIGIN)
    }

    /// Replaces a run of `parent`'s stack, from a sector to a sector, by `sections` and the sectors around
    /// them. A cell whose sample stays keeps what was lifted over it. Gives the places of the new run.
    /// A limit leaves the tree as it was.
    pub(super) fn splice(
        &mut self,
        parent: CellId,
        run: Range<usize>,
        sections: &[Section],
        budget: &Budget,
    ) -> Budgeted<Range<usize>> {
        let stack = &self[parent].stack;
        let samples = self.samples(stack[..run.start].last(), sections, stack.get(run.end), budget)?;
        let (kept, dropped) = self.matches(&stack[run.clone()], &samples, budget)?;
        dropped.into_iter().for_each(|id| self.release(id));
        let cell_for = |((value, root), old): ((Real, Option<Root>), Option<CellId>)| {
            let id = old.unwrap_or_else(|| self.add(Cell::new(value, parent)));
            self[id].root = root;
            id
        };
        let new = Vec::from_iter(samples.into_iter().zip(kept).map(cell_for));
        let mut stack = std::mem::take(&mut self[parent].stack);
        let places = run.start..run.start + new.len();
        stack.splice(run, new);
        for (&id, place) in stack.iter().zip(0..) {
            self[id].place = place;
        }
        self[parent].stack = stack;
        Ok(places)
    }

    /// The sections and a value in each sector around them, ascending, between two cells.
    fn samples(
        &self,
        below: Option<&CellId>,
        sections: &[Section],
        above: Option<&CellId>,
        budget: &Budget,
    ) -> Budgeted<Vec<(Real, Option<Root>)>> {
        let [mut lower, upper] = [below, above].map(|end| end.map(|&id| &self[id].value));
        let mut samples = Vec::with_capacity(2 * sections.len() + 1);
        for Section { value, root, .. } in sections {
            samples
                .extend([(sector_sample(lower, Some(value), budget)?, None), (value.clone(), Some(*root))]);
            lower = Some(value);
        }
        samples.push((sector_sample(lower, upper, budget)?, None));
        Ok(samples)
    }

    /// For each sample the cell of `old` that has it, if any; and the other cells of `old`.
    fn matches(
        &self,
        mut old: &[CellId],
        samples: &[(Real, Option<Root>)],
        budget: &Budget,
    ) -> Budgeted<(Vec<Option<CellId>>, Vec<CellId>)> {
        let (mut kept, mut dropped) = (vec![None; samples.len()], Vec::new());
        let mut place = 0;
        while let Some(((&id, rest), (value, _))) = old.split_first().zip(samples.get(place)) {
            match self[id].value.compare(value, budget)? {
                Ordering::Less => {
                    dropped.push(id);
                    old = rest;
                }
                Ordering::Equal => (kept[place], old, place) = (Some(id), rest, place + 1),
                Ordering::Greater => place += 1,
            }
        }
        dropped.extend(old);
        Ok((kept, dropped))
    }

    fn add(&mut self, cell: Cell) -> CellId {
        if let Some(id) = self.vacant.pop() {
            self[id] = cell;
            return id;
        }
        self.cells.push(cell);
        CellId(self.cells.len() as u32 - 1)
    }

    /// Drops what was lifted over a cell.
    pub(super) fn prune(&mut self, id: CellId) {
        let cell = &mut self[id];
        (cell.is_lifted, cell.lifted_with) = (false, None);
        std::mem::take(&mut cell.stack).into_iter().for_each(|child| self.release(child));
    }

    fn release(&mut self, id: CellId) {
        let mut next = self.vacant.len();
        self.vacant.push(id);
        while let Some(&id) = self.vacant.get(next) {
            let cell = std::mem::replace(&mut self[id], Cell::new(Real::ZERO, Tree::ORIGIN));
            self.vacant.extend(cell.stack);
            next += 1;
        }
    }

    /// The cell that holds `point`, among those with a coordinate for each variable of `order`.
    pub(crate) fn locate(
        &self,
        point: &Point,
        order: &[Var],
        store: &Store,
        budget: &Budget,
    ) -> Budgeted<CellId> {
        order.iter().try_fold(Tree::ORIGIN, |id, &var| {
            let (stack, value) = (&self[id].stack, point.get(var).unwrap_or(&Real::ZERO).clone());
            // Sections that only a weaker lifting adds may cross or end away from the sample, so an EC's own
            // section counts before them. They all lie where the formula is false.
            let mut first_not_below = None;
            for (place, &section) in stack.iter().enumerate() {
                let Some(root) = self[section].root else { continue };
                let height = root.over(point, var, store, budget)?;
                match height.map_or(Ok(Ordering::Less), |height| value.compare(&height, budget))? {
                    Ordering::Equal if !self[section].is_excluded => return Ok(section),
                    Ordering::Equal => first_not_below = first_not_below.or(Some(place)),
                    Ordering::Less => first_not_below = first_not_below.or(Some(place - 1)),
                    Ordering::Greater => {}
                }
            }
            Ok(stack[first_not_below.unwrap_or(stack.len() - 1)])
        })
    }
}

/// A simple value in a sector. An unbounded one is sampled at least one unit from its root, as is customary,
/// which matters to the count of cells where they are cut at the sample alone.
fn sector_sample(lower: Option<&Real>, upper: Option<&Real>, budget: &Budget) -> Budgeted<Real> {
    let sample = match (lower, upper) {
        (None, Some(root)) => simple_between(None, Some(&root.floor(0, budget)?.into()), budget),
        (Some(root), None) => {
            simple_between(Some(&(root.below(0, budget)? + &Int::ONE).into()), None, budget)
        }
        _ => simple_between(lower, upper, budget),
    };
    sample.map(Real::from)
}

impl Root {
    /// Its value over `point`, unless there are too few roots there.
    pub(crate) fn over(
        self,
        point: &Point,
        var: Var,
        store: &Store,
        budget: &Budget,
    ) -> Budgeted<Option<Real>> {
        Ok(fibre_at(store.poly(self.poly), var, point, budget)?.roots.into_iter().nth(self.index as usize))
    }
}
