//! Describes a cell by the roots that bound it.

use std::fmt;

use super::{Cell, Decomposition, Error};
use crate::Value;
use crate::algebra::{Poly, Var};
use crate::budget::{Budget, Limits};
use crate::cad::PolyId;
use crate::cad::decomposition::Root;

/// A root of a polynomial in its main variable, as a continuous function on a cell of the level below.
///
/// It displays as a number or a formula where that is simple, and otherwise as `root(polynomial, index)`.
#[derive(Clone, Copy, Debug)]
pub struct Bound<'a> {
    section: Cell<'a>,
    root: Root,
}

impl<'a> Cell<'a> {
    /// The lower and the upper bound of the last coordinate; `None` is infinite. A section's are the same.
    pub fn bounds(&self) -> [Option<Bound<'a>>; 2] {
        self.tree().bounds(self.id).map(|id| {
            let section = Cell { id: id?, ..*self };
            Some(Bound { section, root: self.tree()[section.id].root? })
        })
    }
}

impl Bound<'_> {
    /// The irreducible polynomial, in infix text.
    pub fn polynomial(&self) -> String {
        self.section.owner.product_text(&[self.root.poly])
    }

    /// Which of its distinct real roots this is, ascending and counted from 1.
    pub fn root_index(&self) -> usize {
        self.root.index as usize + 1
    }

    /// The root over a point of the level below, or `None` if there are too few roots there.
    pub fn value_over(&self, coordinates: &[Value]) -> Result<Option<Value>, Error> {
        self.value_over_within(coordinates, &Limits::default())
    }

    /// [`value_over`](Self::value_over), under the limits on a value.
    pub fn value_over_within(&self, coordinates: &[Value], limits: &Limits) -> Result<Option<Value>, Error> {
        let (owner, below) = (self.section.owner, self.section.level - 1);
        let (point, budget) = (owner.point(coordinates, below)?, Budget::for_value(limits));
        let height = self.root.over(&point, owner.order[below], &owner.store, &budget)?;
        Ok(height.map(|height| Value::of(&height, &budget)).transpose()?)
    }
}

impl fmt::Display for Bound<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Cell { owner, id, level } = self.section;
        if let Some(value) = self.section.tree()[id].value.as_rational()
            && self.section.dimension() == 0
        {
            return write!(f, "{value}");
        }
        let poly = owner.in_levels(self.root.poly);
        let [constant, slope] = &poly.coefficients(Var(level as u32 - 1))[..] else {
            return write!(f, "root({}, {})", self.polynomial(), self.root_index());
        };
        match slope.as_constant() {
            Some(slope) if slope.is_one() => f.write_str(&owner.text(&-constant)),
            Some(slope) => write!(f, "{}/{slope}", owner.factor_text(&-constant)),
            None => write!(f, "{}/({})", owner.factor_text(&-constant), owner.text(slope)),
        }
    }
}

/// Such as `-1 < x < 1 and y = -x`. A coordinate that is free is left out.
impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let condition = |cell: &Cell| {
            let name = self.owner.name(cell.level - 1);
            let is_boolean = self.owner.booleans.contains(&self.owner.order[cell.level - 1]);
            match cell.bounds() {
                [Some(root), _] if cell.is_section() => Some(match root.to_string().as_str() {
                    "0" if is_boolean => format!("not {name}"),
                    "1" if is_boolean => name.to_owned(),
                    root => format!("{name} = {root}"),
                }),
                [Some(lower), Some(upper)] => Some(format!("{lower} < {name} < {upper}")),
                [Some(lower), None] => Some(format!("{name} > {lower}")),
                [None, Some(upper)] => Some(format!("{name} < {upper}")),
                [None, None] => None,
            }
        };
        let conditions: Vec<String> = self.ancestry().iter().filter_map(condition).collect();
        if conditions.is_empty() { f.write_str("true") } else { f.write_str(&conditions.join(" and ")) }
    }
}

impl Decomposition {
    /// The name of the variable at a place in the order.
    pub(super) fn name(&self, place: usize) -> &str {
        &self.variables[&self.order[place]].0
    }

    /// With each variable numbered by its place in the order, so that the main variable prints first.
    fn in_levels(&self, poly: PolyId) -> Poly {
        self.store.poly(poly).renamed(|var| Var(self.cad.setup.levels.place(var) as u32)).into_primitive().1
    }

    fn text(&self, poly: &Poly) -> String {
        poly.to_text(|var| self.name(var.index()).to_owned())
    }

    fn factor_text(&self, poly: &Poly) -> String {
        if poly.terms().len() > 1 { format!("({})", self.text(poly)) } else { self.text(poly) }
    }

    pub(super) fn product_text(&self, factors: &[PolyId]) -> String {
        match factors {
            [] => "1".to_owned(),
            &[only] => self.text(&self.in_levels(only)),
            _ => factors
                .iter()
                .map(|&factor| self.factor_text(&self.in_levels(factor)))
                .collect::<Vec<_>>()
                .join("*"),
        }
    }
}
