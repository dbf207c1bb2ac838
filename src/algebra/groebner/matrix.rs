//! Symbolic preprocessing: the multiples of a basis that reducing some rows can need.

use super::monomials::{Id, Monomials, check_packing};
use crate::budget::{Budget, Budgeted, Reason};

/// More entries than this would take gigabytes.
const MAX_ENTRIES: usize = 1 << 29;
const UNSEEN: u32 = u32::MAX;

/// A multiple of a polynomial: the column of each of its terms, the leading one first.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) poly: usize,
    pub(super) columns: Vec<u32>,
}

impl Row {
    pub(super) fn head(&self) -> usize {
        self.columns[0] as usize
    }

    pub(super) fn renumber(&mut self, places: &[u32]) {
        self.columns.iter_mut().for_each(|column| *column = places[*column as usize]);
    }
}

pub(super) struct Matrix {
    /// Descending.
    pub(super) columns: Vec<Id>,
    /// At most one leads in each column, and they come in that order.
    pub(super) reducers: Vec<Row>,
    pub(super) rows: Vec<Row>,
}

/// A matrix whose columns are still in the order of their discovery.
pub(super) struct Builder<'a> {
    pub(super) monomials: &'a mut Monomials,
    supports: &'a [Vec<Id>],
    matrix: Matrix,
    /// The column of each monomial.
    places: Vec<u32>,
    /// The columns that get no further reducer.
    settled: Vec<bool>,
    entries: usize,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    pub(super) fn new(monomials: &'a mut Monomials, supports: &'a [Vec<Id>], budget: &'a Budget) -> Self {
        budget.charge(20 + monomials.len() / 64);
        let matrix = Matrix { columns: Vec::new(), reducers: Vec::new(), rows: Vec::new() };
        let places = vec![UNSEEN; monomials.len()];
        Builder { monomials, supports, matrix, places, settled: Vec::new(), entries: 0, budget }
    }

    fn column(&mut self, monomial: Id) -> u32 {
        if monomial as usize >= self.places.len() {
            self.places.resize(self.monomials.len() + 64, UNSEEN);
        }
        if self.places[monomial as usize] == UNSEEN {
            self.places[monomial as usize] = self.matrix.columns.len() as u32;
            self.matrix.columns.push(monomial);
            self.settled.push(false);
        }
        self.places[monomial as usize]
    }

    fn multiple(&mut self, poly: usize, support: &[Id], factor: Id) -> Budgeted<Row> {
        self.budget.spend(6 + support.len() * (6 + self.monomials.stride) / 6)?;
        self.entries += support.len();
        if self.entries.max(self.monomials.len() * self.monomials.stride) > MAX_ENTRIES {
            return Err(Reason::Incomplete);
        }
        let column = |&term: &Id| {
            let product = self.monomials.product(term, factor);
            self.column(product)
        };
        Ok(Row { poly, columns: support.iter().map(column).collect() })
    }

    /// Adds a row to be reduced. The support need not be one of the basis, nor in order.
    pub(super) fn add_row(&mut self, poly: usize, support: &[Id], factor: Id) -> Budgeted<()> {
        let degree = support.iter().map(|&term| self.monomials.degree(term)).max().unwrap_or(0);
        check_packing(degree + self.monomials.degree(factor))?;
        let row = self.multiple(poly, support, factor)?;
        self.matrix.rows.push(row);
        Ok(())
    }

    /// Adds the multiple of `poly` that leads with `head`, which has no reducer yet.
    pub(super) fn add_reducer(&mut self, poly: usize, head: Id) -> Budgeted<()> {
        let factor = self.monomials.quotient(head, self.supports[poly][0]);
        let row = self.multiple(poly, &self.supports[poly], factor)?;
        self.settled[row.head()] = true;
        self.matrix.reducers.push(row);
        Ok(())
    }

    /// Leaves this monomial without a reducer.
    pub(super) fn exempt(&mut self, monomial: Id) {
        let column = self.column(monomial);
        self.settled[column as usize] = true;
    }

    /// Gives a reducer to each column that the leading monomial of one of `basis` divides.
    pub(super) fn close(mut self, basis: &[usize]) -> Budgeted<Matrix> {
        let heads: Vec<Id> = basis.iter().map(|&poly| self.supports[poly][0]).collect();
        let mut column = 0;
        while let Some(&monomial) = self.matrix.columns.get(column) {
            if !self.settled[column] {
                let divisor = heads.iter().position(|&head| self.monomials.divides(head, monomial));
                self.budget.spend(10 + divisor.unwrap_or(heads.len()) / 4)?;
                if let Some(divisor) = divisor {
                    self.add_reducer(basis[divisor], monomial)?;
                }
            }
            column += 1;
        }
        let mut matrix = self.matrix;
        let mut sorted = matrix.columns.clone();
        sorted.sort_unstable_by(|&a, &b| self.monomials.compare(b, a));
        let mut places = vec![0; sorted.len()];
        for (place, &monomial) in sorted.iter().enumerate() {
            places[self.places[monomial as usize] as usize] = place as u32;
        }
        matrix.columns = sorted;
        matrix.reducers.iter_mut().chain(&mut matrix.rows).for_each(|row| row.renumber(&places));
        matrix.reducers.sort_unstable_by_key(Row::head);
        Ok(matrix)
    }
}
