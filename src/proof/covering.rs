//! Writes a cylindrical covering: the bounds of its cells, and the factors that its projection found.

use super::writer::{Writer, list};
use crate::algebra::{Poly, divide_exactly};
use crate::budget::{Budget, Budgeted};
use crate::cad::cell::{Bound, Cell};
use crate::cad::{Constraint, Cover, PolyId, Store};
use crate::collections::{Map, Set};
use crate::formula::problem::Lit;

/// `literals` has the clause's literal that denies each constraint.
pub(super) fn write_line(
    cover: &Cover,
    literals: &Map<Constraint, Lit>,
    store: &Store,
    writer: &mut Writer,
) -> String {
    let bound = |writer: &mut Writer, cell: &Cell, bound: Option<Bound>| {
        let root = bound.map(|bound| cell.root(bound));
        list(&root.map_or(String::new(), |(member, index)| {
            format!("{} {index}", writer.poly(store.poly(member.poly)))
        }))
    };
    // The cells that are still to be written on each open line. Lines nest as deep as there are variables.
    let (mut text, mut open) = (format!(" (line{}", writer.var(cover.var)), vec![cover.cells.iter()]);
    while let Some(cells) = open.last_mut() {
        let Some(exclusion) = cells.next() else {
            open.pop();
            text += if open.is_empty() { ")" } else { "))" };
            continue;
        };
        let (cell, lower) = (&exclusion.cell, bound(writer, &exclusion.cell, exclusion.cell.lower));
        text += &if cell.is_section() {
            format!(" (section{lower}")
        } else {
            format!(" (sector{lower}{}", bound(writer, cell, cell.upper))
        };
        text += &match &exclusion.above {
            Some(above) => {
                open.push(above.cells.iter());
                format!(" (line{}", writer.var(above.var))
            }
            None => writer.lit(literals[&exclusion.origins[0]]) + ")",
        };
    }
    text
}

/// The powers whose product is each reducible polynomial of the store that is not yet `listed`.
pub(super) fn new_factorisations(
    store: &Store,
    listed: &mut Set<PolyId>,
    budget: &Budget,
) -> Budgeted<Vec<Vec<(Poly, u32)>>> {
    let mut factorisations = Vec::new();
    for (id, factors) in store.reducible().filter(|entry| listed.insert(entry.0)) {
        let (mut rest, mut powers) = (Poly::clone(store.poly(id)), Vec::new());
        for &factor in factors {
            let mut exponent = 0;
            while let Some(quotient) = divide_exactly(&rest, store.poly(factor), budget)? {
                (rest, exponent) = (quotient, exponent + 1);
            }
            powers.push((Poly::clone(store.poly(factor)), exponent));
        }
        factorisations.push(powers);
    }
    Ok(factorisations)
}
