//! Symbolic preprocessing: the multiples of a basis that reducing some rows can need.

use super::monomials::{Id, Monomials, ONE, Packed, check_packing, divides, quotient};
use crate::budget::{Budget, Budgeted, Reason};

/// More entries than this would take gigabytes.
const MAX_ENTRIES: usize = 1 << 29;

/// A multiple of a polynomial: the column of each of its terms, the leading one first.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) poly: usize,
    pub(super) columns: Vec<u32>,
}

impl Row {
    #[inline]
    pub(super) fn head(&self) -> usize {
        self.columns[0] as usize
    }

    pub(super) fn renumber(&mut self, places: &[u32]) {
        self.columns.iter_mut().for_each(|column| *column = places[*column as usize]);
    }
}

pub(super) struct Matrix {
    /// They descend. Each has its monomial, or else `ONE` if it has a reducer.
    pub(super) columns: Vec<Id>,
    /// At most one leads in each column, and they come in that order.
    pub(super) reducers: Vec<Row>,
    pub(super) rows: Vec<Row>,
}

/// A matrix whose columns are still in the order of their discovery.
pub(super) struct Builder<'a> {
    pub(super) monomials: &'a mut Monomials,
    supports: &'a [Vec<Id>],
    /// A pool of its own stays in the cache for longer, and numbers the columns.
    columns: Monomials,
    reducers: Vec<Row>,
    rows: Vec<Row>,
    exempt: Vec<Id>,
    entries: usize,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    pub(super) fn new(monomials: &'a mut Monomials, supports: &'a [Vec<Id>], budget: &'a Budget) -> Self {
        budget.charge(100 + monomials.stride);
        let (columns, (reducers, rows, exempt)) =
            (Monomials::new(monomials.vars.clone(), monomials.order), Default::default());
        Builder { monomials, supports, columns, reducers, rows, exempt, entries: 0, budget }
    }

    fn multiple(&mut self, poly: usize, support: &[Id], factor: &[u64]) -> Budgeted<Row> {
        let (stride, size) = (self.columns.stride, self.columns.len());
        // A look-up grows dearer as the pool outgrows the caches.
        self.budget
            .spend(10 + support.len() * (3 + stride + 3 * (size >> 12).max(1).ilog2() as usize) / 3)?;
        check_packing(
            factor[0] + support.iter().map(|&term| self.monomials.degree(term)).max().unwrap_or(0),
        )?;
        self.entries += support.len();
        if self.entries.max(size * stride) > MAX_ENTRIES {
            return Err(Reason::Incomplete);
        }
        let column = |&term: &Id| self.columns.product(self.monomials.packed(term), factor);
        Ok(Row { poly, columns: support.iter().map(column).collect() })
    }

    /// Adds a row to be reduced. The support need not be one of the basis, nor in order.
    pub(super) fn add_row(&mut self, poly: usize, support: &[Id], factor: Id) -> Budgeted<()> {
        let row = self.multiple(poly, support, &Packed::from_slice(self.monomials.packed(factor)))?;
        self.rows.push(row);
        Ok(())
    }

    fn raised(&mut self, poly: usize, head: &[u64]) -> Budgeted<Row> {
        let support = &self.supports[poly];
        self.multiple(poly, support, &quotient(head, self.monomials.packed(support[0])))
    }

    /// Adds the multiples of some polynomials that lead with `head`: the first as its reducer, the others
    /// as rows.
    pub(super) fn add_multiples(&mut self, polys: impl Iterator<Item = usize>, head: Id) -> Budgeted<()> {
        let head = Packed::from_slice(self.monomials.packed(head));
        for (index, poly) in polys.enumerate() {
            let row = self.raised(poly, &head)?;
            if index == 0 { self.reducers.push(row) } else { self.rows.push(row) }
        }
        Ok(())
    }

    /// Leaves this monomial without a reducer.
    pub(super) fn exempt(&mut self, monomial: Id) {
        self.exempt.push(self.columns.intern_packed(self.monomials.packed(monomial)));
    }

    /// Gives a reducer to each column that the leading monomial of one of `basis` divides.
    pub(super) fn close(mut self, basis: &[usize]) -> Budgeted<Matrix> {
        let heads = basis.iter().flat_map(|&poly| self.monomials.packed(self.supports[poly][0]));
        let (heads, stride): (Vec<u64>, _) = (heads.copied().collect(), self.columns.stride);
        let mut settled = vec![false; self.columns.len()];
        self.reducers.iter().for_each(|reducer| settled[reducer.head()] = true);
        self.exempt.iter().for_each(|&column| settled[column as usize] = true);
        let mut column = 0;
        while column < self.columns.len() {
            if settled.get(column) != Some(&true) {
                let monomial = Packed::from_slice(self.columns.packed(column as Id));
                let divisor = heads.chunks_exact(stride).position(|head| divides(head, &monomial));
                self.budget.spend(25 + divisor.unwrap_or(basis.len()) / 4)?;
                if let Some(divisor) = divisor {
                    let reducer = self.raised(basis[divisor], &monomial)?;
                    self.reducers.push(reducer);
                }
            }
            column += 1;
        }
        self.sorted()
    }

    fn sorted(mut self) -> Budgeted<Matrix> {
        let mut order: Vec<Id> = (0..self.columns.len() as Id).collect();
        order.sort_unstable_by(|&a, &b| self.columns.compare(b, a));
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&column, place)| places[column as usize] = place);
        for row in self.reducers.iter_mut().chain(&mut self.rows) {
            self.budget.spend(1 + row.columns.len() / 6)?;
            row.renumber(&places);
        }
        self.reducers.sort_by_cached_key(Row::head);
        let mut heads = self.reducers.iter().map(Row::head).peekable();
        for (place, column) in order.iter_mut().enumerate() {
            self.budget.spend(4)?;
            let is_free = heads.next_if_eq(&place).is_none();
            *column = if is_free { self.monomials.intern_packed(self.columns.packed(*column)) } else { ONE };
        }
        Ok(Matrix { columns: order, reducers: self.reducers, rows: self.rows })
    }
}
