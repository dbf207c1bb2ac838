//! Traverso's Gröbner trace: the rows of a run that mattered, to be replayed modulo eight primes at a time.

use super::matrix::Row;
use crate::algebra::modular::lanes::{Lanes, Ring, Sum, ZERO};
use crate::budget::{Budget, Budgeted};
use crate::collections::Set;

/// One matrix without the rows that vanished. Once restricted, reducer `i` leads in column `i`, and the
/// results lead in the columns that follow.
#[derive(Clone)]
pub(super) struct Round {
    pub(super) width: usize,
    /// Each has terms only in the leading columns of later ones.
    pub(super) reducers: Vec<Row>,
    pub(super) rows: Vec<Row>,
    /// The reduced echelon form: one new polynomial for each row.
    pub(super) results: Vec<Row>,
}

pub(super) struct Trace {
    /// The generators that it reads, ascending.
    pub(super) generators: Vec<usize>,
    pub(super) rounds: Vec<Round>,
}

impl Trace {
    /// The part of `rounds` that leads to the targets. It goes by where rows have terms, not by their values
    /// modulo a prime, so it holds over the rationals too.
    pub(super) fn towards(targets: &[usize], rounds: &[Round], generators: usize, budget: &Budget) -> Trace {
        let mut needed: Set<usize> = targets.iter().copied().collect();
        let mut kept = Vec::new();
        for round in rounds.iter().rev() {
            if let Some(round) = round.restricted(|poly| needed.contains(&poly), budget) {
                needed.extend(round.sources().map(|row| row.poly));
                kept.push(round);
            }
        }
        kept.reverse();
        Trace { generators: (0..generators).filter(|poly| needed.contains(poly)).collect(), rounds: kept }
    }
}

/// Clears the first columns of a row, in each of which one of `reducers` leads.
pub(super) fn eliminate(
    sums: &mut [Sum],
    reducers: &[Row],
    values: &[Vec<Lanes>],
    ring: &Ring,
    budget: &Budget,
) -> Budgeted<()> {
    budget.spend(2 + sums.len() / 4)?;
    for (column, reducer) in reducers.iter().enumerate() {
        let entry = ring.take(&mut sums[column]);
        if entry != ZERO {
            budget.spend(2 + reducer.columns.len() / 4)?;
            ring.scatter(sums, &reducer.columns[1..], &values[reducer.poly][1..], ring.neg(entry));
        }
    }
    Ok(())
}

impl Round {
    pub(super) fn sources(&self) -> impl Iterator<Item = &Row> {
        self.reducers.iter().chain(&self.rows)
    }

    /// The rows and columns that the wanted results depend on, if there are any.
    pub(super) fn restricted(&self, is_wanted: impl Fn(usize) -> bool, budget: &Budget) -> Option<Round> {
        let wanted = self.results.iter().filter(|result| is_wanted(result.poly));
        let mut open: Vec<usize> = wanted.map(Row::head).collect();
        open.first()?;
        let mut owners = vec![None; self.width];
        self.reducers.iter().for_each(|reducer| owners[reducer.head()] = Some(reducer));
        self.results.iter().zip(&self.rows).for_each(|(result, row)| owners[result.head()] = Some(row));
        let mut reached = vec![false; self.width];
        open.iter().for_each(|&column| reached[column] = true);
        while let Some(column) = open.pop() {
            let columns = owners[column].map_or(&[][..], |row| &row.columns);
            budget.charge(2 + columns.len() / 4);
            let is_new = |&next: &usize| !std::mem::replace(&mut reached[next], true);
            open.extend(columns.iter().map(|&next| next as usize).filter(is_new));
        }
        let heads = self.reducers.iter().chain(&self.results).map(Row::head);
        let order = heads.chain((0..self.width).filter(|&column| owners[column].is_none()));
        let (mut places, mut width) = (vec![0; self.width], 0);
        for column in order.filter(|&column| reached[column]) {
            (places[column], width) = (width as u32, width + 1);
        }
        let keep = |rows: &[Row], leaders: &[Row]| {
            let kept = rows.iter().zip(leaders).filter(|(_, leader)| reached[leader.head()]);
            let mut rows: Vec<Row> = kept.map(|(row, _)| row.clone()).collect();
            rows.iter_mut().for_each(|row| row.renumber(&places));
            rows
        };
        Some(Round {
            width,
            reducers: keep(&self.reducers, &self.reducers),
            rows: keep(&self.rows, &self.results),
            results: keep(&self.results, &self.results),
        })
    }

    /// The coefficients of the results, given those of the sources. `None` if a pivot vanishes modulo a
    /// prime, or a result has a term that it lacked in the first run.
    pub(super) fn replay(
        &self,
        ring: &Ring,
        values: &[Vec<Lanes>],
        budget: &Budget,
    ) -> Budgeted<Option<Vec<Vec<Lanes>>>> {
        let (start, count) = (self.reducers.len(), self.rows.len());
        let mut sums = vec![Sum::BLANK; self.width];
        // Each row of the triangle is what follows its leading one.
        let mut triangle: Vec<Vec<Lanes>> = Vec::with_capacity(count);
        for row in &self.rows {
            budget.spend(50 + row.columns.len() / 6 + (self.width - start) / 3)?;
            ring.scatter(&mut sums, &row.columns, &values[row.poly], ring.one());
            eliminate(&mut sums, &self.reducers, values, ring, budget)?;
            for (column, earlier) in (start..).zip(&triangle) {
                let entry = ring.take(&mut sums[column]);
                if entry != ZERO {
                    budget.spend(2 + earlier.len() / 6)?;
                    ring.accumulate(&mut sums[column + 1..], earlier, ring.neg(entry));
                }
            }
            let column = start + triangle.len();
            let Some(inverse) = ring.inverse(ring.take(&mut sums[column])) else { return Ok(None) };
            triangle.push(ring.take_all(&mut sums[column + 1..], inverse));
        }
        let sums = &mut sums[start + count..];
        for index in (0..count).rev() {
            let (own, later) = triangle[index..].split_at_mut(1);
            let (entries, tail) = own[0].split_at(later.len());
            ring.accumulate(sums, tail, ring.one());
            for (&entry, row) in entries.iter().zip(later).filter(|(entry, _)| **entry != ZERO) {
                budget.spend(2 + row.len() / 6)?;
                ring.accumulate(sums, row, ring.neg(entry));
            }
            budget.spend(6 + sums.len() / 2)?;
            own[0] = ring.take_all(sums, ring.one());
        }
        let gather = |(result, mut tail): (&Row, Vec<Lanes>)| {
            let take = |&column: &u32| std::mem::take(&mut tail[column as usize - start - count]);
            let values = std::iter::once(ring.one()).chain(result.columns[1..].iter().map(take)).collect();
            tail.iter().all(|entry| *entry == ZERO).then_some(values)
        };
        Ok(self.results.iter().zip(triangle).map(gather).collect())
    }
}
