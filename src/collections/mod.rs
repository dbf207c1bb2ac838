//! Hash tables with a fixed seed, so that iteration order, and with it every run, is reproducible; and sorting.

mod chunked;

use std::cmp::Ordering;

use foldhash::fast::FixedState;

pub(crate) use self::chunked::Chunked;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;
pub(crate) type Set<K> = hashbrown::HashSet<K, FixedState>;
/// Tables that keep the order of insertion, so that the newest entries can be dropped again.
pub(crate) type StackMap<K, V> = indexmap::IndexMap<K, V, FixedState>;
pub(crate) type StackSet<K> = indexmap::IndexSet<K, FixedState>;

/// The items, ascending and without repeats.
pub(crate) fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    items.sort_unstable();
    items.dedup();
    items
}

/// A stable merge sort whose comparison can fail.
pub(crate) fn try_sorted<T, E>(
    mut items: Vec<T>,
    mut compare: impl FnMut(&T, &T) -> Result<Ordering, E>,
) -> Result<Vec<T>, E> {
    const RUN: usize = 16;
    for run in items.chunks_mut(RUN) {
        for next in 1..run.len() {
            let mut place = next;
            while place > 0 && compare(&run[place - 1], &run[next])?.is_gt() {
                place -= 1;
            }
            run[place..=next].rotate_right(1);
        }
    }
    let mut width = RUN;
    while width < items.len() {
        let mut rest = std::mem::replace(&mut items, Vec::with_capacity(2 * width)).into_iter();
        while rest.len() > 0 {
            let mut left = Vec::from_iter(rest.by_ref().take(width)).into_iter().peekable();
            let mut right = rest.by_ref().take(width).peekable();
            while let Some((a, b)) = left.peek().zip(right.peek()) {
                items.extend(if compare(a, b)?.is_gt() { right.next() } else { left.next() });
            }
            items.extend(left.chain(right));
        }
        width *= 2;
    }
    Ok(items)
}

/// As `binary_search_by`, with a comparison that can fail.
pub(crate) fn try_search<T, E>(
    items: &[T],
    mut compare: impl FnMut(&T) -> Result<Ordering, E>,
) -> Result<Result<usize, usize>, E> {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = low.midpoint(high);
        match compare(&items[middle])? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_and_searching_agree_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 0..200 {
            let mut items = Vec::from_iter((0..length).map(|place| (rng.u8(..40), place)));
            let sorted = try_sorted(items.clone(), |a, b| Ok::<_, ()>(a.0.cmp(&b.0)));
            items.sort();
            assert_eq!(sorted.as_ref(), Ok(&items));
            let sought = (rng.u8(..40), rng.usize(..=length));
            assert_eq!(
                try_search(&items, |item| Ok::<_, ()>(item.cmp(&sought))),
                Ok(items.binary_search(&sought))
            );
        }
        assert_eq!(try_sorted(vec![2, 1], |_, _| Err("stopped")), Err("stopped"));
    }
}
