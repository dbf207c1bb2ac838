//! A stack that grows by chunks. A `Vec` doubles, and a large one then passes the memory limit between two polls.

use std::ops::{Index, IndexMut};

const CHUNK: usize = 1 << 12;

/// Every chunk is full, but for the last.
pub(crate) struct Chunked<T> {
    chunks: Vec<Vec<T>>,
    len: usize,
}

impl<T> Chunked<T> {
    pub(crate) fn new() -> Self {
        Chunked { chunks: vec![Vec::new()], len: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.chunks.get(index / CHUNK)?.get(index % CHUNK)
    }

    pub(crate) fn push(&mut self, item: T) {
        if self.len / CHUNK == self.chunks.len() {
            self.chunks.push(Vec::with_capacity(CHUNK));
        }
        self.chunks[self.len / CHUNK].push(item);
        self.len += 1;
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        self.chunks.truncate(self.len / CHUNK + 1);
        self.chunks[self.len / CHUNK].pop()
    }
}

impl<T> Index<usize> for Chunked<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.chunks[index / CHUNK][index % CHUNK]
    }
}

impl<T> IndexMut<usize> for Chunked<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.chunks[index / CHUNK][index % CHUNK]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_acts_as_a_vector_across_the_ends_of_chunks() {
        let (mut stack, mut model) = (Chunked::new(), Vec::new());
        for (round, length) in
            [CHUNK, CHUNK - 1, 3 * CHUNK + 1, CHUNK, 2 * CHUNK, 0, 1].into_iter().enumerate()
        {
            while model.len() > length {
                assert_eq!(stack.pop(), model.pop());
            }
            for index in model.len()..length {
                stack.push((round, index));
                model.push((round, index));
            }
            assert!((0..length).all(|index| stack[index] == model[index]));
            assert_eq!((stack.len(), stack.get(length)), (length, None));
            assert!(stack.chunks.iter().all(|chunk| chunk.capacity() <= CHUNK));
        }
    }
}
