//! Exact Gaussian elimination on sparse vectors.

use std::collections::BTreeSet;

use crate::algebra::Rational;
use crate::budget::{Budget, Budgeted};
use crate::collections::Map;

/// Places with their nonzero values.
pub(crate) type Sparse = Vec<(usize, Rational)>;

/// `scale * (source - the subtracted rows)`. It is one at its pivot, and zero at the pivots of earlier rows.
struct Row {
    pivot: usize,
    others: Sparse,
    source: usize,
    scale: Rational,
    subtracted: Sparse,
}

#[derive(Default)]
pub(crate) struct Echelon {
    rows: Vec<Row>,
    row_with_pivot: Map<usize, usize>,
    inserted: usize,
}

fn subtract_product(from: &mut Rational, a: &Rational, b: &Rational, budget: &Budget) -> Budgeted<()> {
    *from -= &(a * b);
    budget.spend(8 + from.bits() / 4)
}

impl Echelon {
    /// Adds a vector. Of what earlier ones leave of it, `choose` picks the index of the pivot.
    pub(crate) fn insert(
        &mut self,
        vector: Sparse,
        choose: impl FnOnce(&Sparse) -> Option<usize>,
        budget: &Budget,
    ) -> Budgeted<()> {
        let (mut others, subtracted) = self.divide(vector, budget)?;
        if let Some(index) = choose(&others) {
            budget.spend(20 + 10 * others.len())?;
            let (pivot, value) = others.swap_remove(index);
            let scale = value.reciprocal();
            others.iter_mut().for_each(|other| other.1 = &other.1 * &scale);
            self.row_with_pivot.insert(pivot, self.rows.len());
            self.rows.push(Row { pivot, others, source: self.inserted, scale, subtracted });
        }
        self.inserted += 1;
        Ok(())
    }

    pub(crate) fn is_pivot(&self, place: usize) -> bool {
        self.row_with_pivot.contains_key(&place)
    }

    /// The vector that is zero at the pivots and differs from `vector` by a combination of the inserted ones.
    pub(crate) fn remainder(&self, vector: Sparse, budget: &Budget) -> Budgeted<Sparse> {
        Ok(self.divide(vector, budget)?.0)
    }

    /// The weights of that combination, by order of insertion.
    pub(crate) fn quotient(&self, vector: Sparse, budget: &Budget) -> Budgeted<Sparse> {
        let mut weights: Map<usize, Rational> = self.divide(vector, budget)?.1.into_iter().collect();
        let mut quotient = Vec::new();
        for (index, row) in self.rows.iter().enumerate().rev() {
            let Some(weight) = weights.remove(&index).filter(|weight| !weight.is_zero()) else { continue };
            let weight = &weight * &row.scale;
            for (earlier, factor) in &row.subtracted {
                subtract_product(weights.entry(*earlier).or_default(), &weight, factor, budget)?;
            }
            quotient.push((row.source, weight));
        }
        Ok(quotient)
    }

    /// Changes the values at the pivots so that they are orthogonal to each inserted vector.
    pub(crate) fn solve(&self, values: &mut [Rational], budget: &Budget) -> Budgeted<()> {
        for row in self.rows.iter().rev() {
            let mut value = Rational::ZERO;
            for (place, factor) in &row.others {
                subtract_product(&mut value, factor, &values[*place], budget)?;
            }
            values[row.pivot] = value;
        }
        Ok(())
    }

    /// The remainder, and the multiples of rows that were subtracted.
    fn divide(&self, vector: Sparse, budget: &Budget) -> Budgeted<(Sparse, Sparse)> {
        budget.spend(2 + vector.len())?;
        let row_at = |entry: &(usize, Rational)| self.row_with_pivot.get(&entry.0).copied();
        let mut pending: BTreeSet<usize> = vector.iter().filter_map(row_at).collect();
        if pending.is_empty() {
            return Ok((vector, Vec::new()));
        }
        let (mut rest, mut subtracted) = (Map::from_iter(vector), Vec::new());
        while let Some(index) = pending.pop_first() {
            let row = &self.rows[index];
            let Some(factor) = rest.remove(&row.pivot).filter(|factor| !factor.is_zero()) else { continue };
            for entry in &row.others {
                subtract_product(rest.entry(entry.0).or_default(), &factor, &entry.1, budget)?;
                pending.extend(row_at(entry));
            }
            subtracted.push((index, factor));
        }
        Ok((rest.into_iter().filter(|entry| !entry.1.is_zero()).collect(), subtracted))
    }
}
