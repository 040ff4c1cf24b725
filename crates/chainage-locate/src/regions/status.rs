//! The edges that the sweep line meets, from bottom to top: a list in chunks, with a cursor.

const LONGEST_CHUNK: usize = 512;

pub(super) struct Status<T> {
    /// Only the cursor's chunk may be empty.
    chunks: Vec<Vec<T>>,
    chunk: usize,
    offset: usize,
}

impl<T: Copy> Status<T> {
    pub fn new() -> Self {
        Self {
            chunks: vec![Vec::new()],
            chunk: 0,
            offset: 0,
        }
    }

    /// Puts the cursor above all items that are `below`.
    pub fn seek(&mut self, below: impl Fn(&T) -> bool) {
        let current = &mut self.chunks[self.chunk];
        if current.len() > LONGEST_CHUNK {
            let upper = current.split_off(current.len() / 2);
            self.chunks.insert(self.chunk + 1, upper);
        } else if current.is_empty() && self.chunks.len() > 1 {
            self.chunks.remove(self.chunk);
        }
        self.chunk = self.chunks[1..].partition_point(|chunk| below(&chunk[0]));
        self.offset = self.chunks[self.chunk].partition_point(below);
    }

    pub fn above(&self) -> Option<T> {
        let in_next = || self.chunks.get(self.chunk + 1)?.first();
        (self.chunks[self.chunk].get(self.offset).or_else(in_next)).copied()
    }

    pub fn below(&self) -> Option<T> {
        match self.offset.checked_sub(1) {
            Some(offset) => Some(self.chunks[self.chunk][offset]),
            None => self.chunks[..self.chunk].last()?.last().copied(),
        }
    }

    /// Removes the item above the cursor, which must exist.
    pub fn remove_above(&mut self) {
        if self.offset < self.chunks[self.chunk].len() {
            self.chunks[self.chunk].remove(self.offset);
            return;
        }
        self.chunks[self.chunk + 1].remove(0);
        if self.chunks[self.chunk + 1].is_empty() {
            self.chunks.remove(self.chunk + 1);
        }
    }

    /// Removes the item below the cursor, which must exist.
    pub fn remove_below(&mut self) {
        if self.offset > 0 {
            self.offset -= 1;
            self.chunks[self.chunk].remove(self.offset);
            return;
        }
        self.chunks[self.chunk - 1].pop();
        if self.chunks[self.chunk - 1].is_empty() {
            self.chunk -= 1;
            self.chunks.remove(self.chunk);
        }
    }

    /// Adds an item just below the cursor.
    pub fn insert(&mut self, item: T) {
        self.chunks[self.chunk].insert(self.offset, item);
        self.offset += 1;
    }
}
