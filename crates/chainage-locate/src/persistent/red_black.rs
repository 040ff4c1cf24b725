//! The red-black tree of the sweep's present state. It knows no keys: callers say where a node
//! goes, and it tells them which nodes got other children.

/// The black node that stands for no node.
pub(super) const NIL: usize = 0;

#[derive(Clone, Copy, Default)]
struct Links {
    children: [u32; 2],
    parent: u32,
    is_red: bool,
}

#[derive(Default)]
pub(super) struct RedBlack {
    nodes: Vec<Links>,
    free: Vec<usize>,
    pub root: usize,
    /// Nodes whose children have changed since the caller last emptied this.
    pub changed: Vec<usize>,
}

impl RedBlack {
    pub fn new() -> Self {
        Self {
            nodes: vec![Links::default()],
            ..Self::default()
        }
    }

    pub fn child(&self, node: usize, side: usize) -> usize {
        self.nodes[node].children[side] as usize
    }

    pub fn parent(&self, node: usize) -> usize {
        self.nodes[node].parent as usize
    }

    /// The next node in order.
    pub fn successor(&self, mut node: usize) -> usize {
        if self.child(node, 1) != NIL {
            return self.lowest(self.child(node, 1));
        }
        while self.parent(node) != NIL && self.side_of(node) == 1 {
            node = self.parent(node);
        }
        self.parent(node)
    }

    /// Adds a node just after `before`, or first of all if that is [`NIL`].
    pub fn insert_after(&mut self, before: usize) -> usize {
        let node = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(Links::default());
            self.nodes.len() - 1
        });
        let (parent, side) = match (before, self.child(before, 1)) {
            (NIL, _) => (self.lowest(self.root), 0),
            (_, NIL) => (before, 1),
            (_, right) => (self.lowest(right), 0),
        };
        self.nodes[node] = Links::default();
        self.nodes[node].is_red = true;
        self.link(parent, side, node);
        self.mend_red(node);
        node
    }

    /// Removes a node. All others keep their numbers.
    pub fn remove(&mut self, node: usize) {
        let [left, right] = [0, 1].map(|side| self.child(node, side));
        let (lifted, lost_red);
        if left == NIL || right == NIL {
            (lifted, lost_red) = (left.max(right), self.is_red(node));
            self.replace(node, lifted);
        } else {
            let heir = self.lowest(right);
            (lifted, lost_red) = (self.child(heir, 1), self.is_red(heir));
            if heir == right {
                self.nodes[lifted].parent = heir as u32;
            } else {
                self.replace(heir, lifted);
                self.link(heir, 1, right);
            }
            self.replace(node, heir);
            self.link(heir, 0, left);
            self.nodes[heir].is_red = self.is_red(node);
        }
        if !lost_red {
            self.mend_black(lifted);
        }
        self.free.push(node);
    }

    /// Restores the colours above a red node.
    fn mend_red(&mut self, mut node: usize) {
        while self.is_red(self.parent(node)) {
            let mut parent = self.parent(node);
            let (grandparent, side) = (self.parent(parent), self.side_of(parent));
            let uncle = self.child(grandparent, 1 - side);
            self.nodes[grandparent].is_red = true;
            if self.is_red(uncle) {
                self.nodes[parent].is_red = false;
                self.nodes[uncle].is_red = false;
                node = grandparent;
                continue;
            }
            if self.side_of(node) != side {
                self.raise(node);
                parent = node;
            }
            self.raise(parent);
            self.nodes[parent].is_red = false;
            break;
        }
        self.nodes[self.root].is_red = false;
    }

    /// Restores the colours when paths through `node` are one black short.
    fn mend_black(&mut self, mut node: usize) {
        while node != self.root && !self.is_red(node) {
            let (parent, side) = (self.parent(node), self.side_of(node));
            let mut sibling = self.child(parent, 1 - side);
            if self.is_red(sibling) {
                self.nodes[sibling].is_red = false;
                self.nodes[parent].is_red = true;
                self.raise(sibling);
                sibling = self.child(parent, 1 - side);
            }
            let [near, mut far] = [side, 1 - side].map(|side| self.child(sibling, side));
            if !self.is_red(near) && !self.is_red(far) {
                self.nodes[sibling].is_red = true;
                node = parent;
                continue;
            }
            if !self.is_red(far) {
                self.raise(near);
                (sibling, far) = (near, sibling);
            }
            self.nodes[sibling].is_red = self.is_red(parent);
            self.nodes[parent].is_red = false;
            self.nodes[far].is_red = false;
            self.raise(sibling);
            return;
        }
        self.nodes[node].is_red = false;
    }

    /// Rotates a node above its parent.
    fn raise(&mut self, node: usize) {
        let (parent, side) = (self.parent(node), self.side_of(node));
        self.replace(parent, node);
        self.link(parent, side, self.child(node, 1 - side));
        self.link(node, 1 - side, parent);
    }

    fn replace(&mut self, old: usize, new: usize) {
        self.link(self.parent(old), self.side_of(old), new);
    }

    fn link(&mut self, parent: usize, side: usize, child: usize) {
        self.nodes[child].parent = parent as u32;
        if parent == NIL {
            self.root = child;
        } else {
            self.nodes[parent].children[side] = child as u32;
            self.changed.push(parent);
        }
    }

    fn lowest(&self, mut node: usize) -> usize {
        while self.child(node, 0) != NIL {
            node = self.child(node, 0);
        }
        node
    }

    fn side_of(&self, node: usize) -> usize {
        usize::from(self.child(self.parent(node), 0) != node)
    }

    fn is_red(&self, node: usize) -> bool {
        self.nodes[node].is_red
    }
}
