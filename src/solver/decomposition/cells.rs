//! A finished decomposition and its cells, as callers see them.

use std::fmt;

use super::{Decomposition, Error, Source};
use crate::Value;
use crate::algebra::real::{Point, Real};
use crate::budget::{Budget, Limits};
use crate::cad::decomposition::{CellId, Tree};
use crate::cad::propagation::Equation;
use crate::solver;

/// The cells that [`Decomposition::build`] made. A level counts variables: the cells of level k decompose
/// the space of the k lowest.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    owner: &'a Decomposition,
}

/// An equational constraint in use.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ec {
    /// The level of its main variable, from 1.
    pub level: usize,
    /// The polynomial that is zero, as a product of distinct irreducible factors in infix text.
    pub polynomial: String,
    /// Where it came from.
    pub source: Source,
    /// The branch of a disjunction, from 1, if it holds only in that.
    pub branch: Option<usize>,
}

impl<'a> Cells<'a> {
    pub(super) fn of(owner: &'a Decomposition) -> Self {
        Cells { owner }
    }

    /// The names of the variables, lowest first. Coordinates come in this order everywhere.
    pub fn variables(&self) -> Vec<&'a str> {
        (0..self.owner.order.len()).map(|level| self.owner.name(level)).collect()
    }

    /// The ECs, lowest level first.
    pub fn ecs(&self) -> Vec<Ec> {
        let setup = &self.owner.cad.setup;
        let whole = setup.equations.iter().map(|equation| (equation, None));
        let branches =
            setup.branches.iter().zip(1..).map(|(branch, number)| (&branch.equation, Some(number)));
        let describe = |(equation, branch): (&Option<Equation>, _)| {
            let equation = equation.as_ref()?;
            let level = equation.level(&setup.levels, &self.owner.store) + 1;
            Some(Ec {
                level,
                polynomial: self.owner.product_text(&equation.factors),
                source: equation.source,
                branch,
            })
        };
        whole.chain(branches).filter_map(describe).collect()
    }

    /// For each level, the irreducible projection polynomials with that main variable, in infix text.
    /// Those that only some cells needed are left out.
    pub fn polynomials(&self) -> Vec<Vec<String>> {
        let of_level =
            |level| self.owner.cad.members(level).map(|poly| self.owner.product_text(&[poly])).collect();
        (0..self.owner.order.len()).map(of_level).collect()
    }

    /// The number of cells of each level, from level 1.
    pub fn cells_per_level(&self) -> Vec<usize> {
        let mut counts = vec![0; self.owner.order.len()];
        self.origin().descendants().for_each(|cell| {
            if let Some(count) = counts.get_mut(cell.level) {
                *count += cell.stack().len();
            }
        });
        counts
    }

    /// The one cell of level 0, whose stack decomposes the line of the lowest variable.
    pub fn origin(&self) -> Cell<'a> {
        Cell { owner: self.owner, id: Tree::ORIGIN, level: 0 }
    }

    /// The cells of the whole space, in the order of their indices.
    pub fn iter(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.origin().leaves()
    }

    /// The cell that holds a point. With fewer coordinates than variables, it is a cell of a lower level.
    #[allow(clippy::disallowed_methods, reason = "the call is given no limits")]
    pub fn locate(&self, coordinates: &[Value]) -> Result<Cell<'a>, Error> {
        let Decomposition { order, cad, store, .. } = self.owner;
        let level = coordinates.len().min(order.len());
        let point = self.owner.point(coordinates, level)?;
        let id = cad.tree.locate(&point, &order[..level], store, &Budget::unlimited())?;
        Ok(Cell { owner: self.owner, id, level })
    }
}

impl Decomposition {
    pub(super) fn point(&self, coordinates: &[Value], expected: usize) -> Result<Point, Error> {
        if coordinates.len() != expected {
            return Err(Error::Coordinates { expected, found: coordinates.len() });
        }
        let mut point = Point::default();
        for (&var, value) in self.order.iter().zip(coordinates) {
            point.set(var, value.to_real().ok_or(solver::Error::ZeroDenominator)?);
        }
        Ok(point)
    }
}

/// A section or a sector over a cell of the level below. It displays as the conditions that define it.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    pub(super) owner: &'a Decomposition,
    pub(super) id: CellId,
    pub(super) level: usize,
}

impl<'a> Cell<'a> {
    pub(super) fn tree(&self) -> &'a Tree {
        &self.owner.cad.tree
    }

    /// The number of coordinates.
    pub fn level(&self) -> usize {
        self.level
    }

    /// The cell's place in each stack from the lowest level up, counted from 1: sections are even.
    pub fn index(&self) -> Vec<usize> {
        self.ancestry().iter().map(|cell| self.tree()[cell.id].place as usize + 1).collect()
    }

    /// A point of the cell. Telling whether a coordinate is rational can take long, and no limit stops that.
    pub fn sample(&self) -> Vec<Value> {
        self.coordinates().map(Value::at_any_cost).collect()
    }

    /// [`sample`](Self::sample), under the limits on a value.
    pub fn sample_within(&self, limits: &Limits) -> Result<Vec<Value>, Error> {
        let budget = Budget::for_value(limits);
        self.coordinates().map(|value| Ok(Value::of(value, &budget)?)).collect()
    }

    /// The last coordinate of the sample to about twelve digits, which takes no work.
    pub fn height(&self) -> f64 {
        self.tree()[self.id].value.to_f64()
    }

    pub(in crate::solver) fn coordinates(&self) -> impl Iterator<Item = &'a Real> + use<'a> {
        self.ancestry().into_iter().map(|cell| &cell.tree()[cell.id].value)
    }

    /// Whether the formula holds. Below the top level this is `None` unless the cell's own coordinates
    /// plainly settle it.
    pub fn truth(&self) -> Option<bool> {
        self.tree()[self.id].truth
    }

    /// Whether the last coordinate is a root, and not an interval between roots.
    pub fn is_section(&self) -> bool {
        self.tree()[self.id].root.is_some()
    }

    /// The number of levels at which the cell is a sector.
    pub fn dimension(&self) -> usize {
        self.ancestry().iter().filter(|cell| !cell.is_section()).count()
    }

    /// The cell that this one lies over.
    pub fn base(&self) -> Option<Cell<'a>> {
        Some(Cell { id: self.tree()[self.id].parent, level: self.level.checked_sub(1)?, ..*self })
    }

    /// The cells of the next level over this one, ascending.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = Cell<'a>> + DoubleEndedIterator + use<'a> {
        let this = *self;
        self.tree()[self.id].stack.iter().map(move |&id| Cell { id, level: this.level + 1, ..this })
    }

    /// The cells of the whole space that lie over this one, in the order of their indices.
    pub fn leaves(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.descendants().filter(|cell| cell.level == cell.owner.order.len())
    }

    fn descendants(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let mut pending = vec![*self];
        std::iter::from_fn(move || pending.pop().inspect(|cell| pending.extend(cell.stack().rev())))
    }

    /// The cells that this one lies over, from level 1, and then itself.
    pub(super) fn ancestry(&self) -> Vec<Cell<'a>> {
        let mut cells: Vec<_> = std::iter::successors(Some(*self), Cell::base).take(self.level).collect();
        cells.reverse();
        cells
    }
}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cell {:?}", self.index())
    }
}
