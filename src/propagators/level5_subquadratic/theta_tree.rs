//! Vilím's Θ-tree: the earliest time by which one machine can complete a changing set of tasks.

#[derive(Clone, Copy)]
struct Node {
    duration: i64,
    completion: i64,
}

const EMPTY: Node = Node { duration: 0, completion: i64::MIN };

/// The leaves are the tasks in order of earliest start. The root is node 1.
pub struct ThetaTree {
    nodes: Box<[Node]>,
}

impl ThetaTree {
    pub fn new(tasks: usize) -> Self {
        Self { nodes: vec![EMPTY; 2 * tasks.next_power_of_two()].into() }
    }

    pub fn clear(&mut self) {
        self.nodes.fill(EMPTY);
    }

    pub fn insert(&mut self, leaf: usize, est: i64, duration: i64) {
        self.set(leaf, Node { duration, completion: est + duration });
    }

    pub fn remove(&mut self, leaf: usize) {
        self.set(leaf, EMPTY);
    }

    pub fn contains(&self, leaf: usize) -> bool {
        self.nodes[self.first_leaf() + leaf].completion != i64::MIN
    }

    pub fn completion(&self) -> i64 {
        self.nodes[1].completion
    }

    /// The last leaf from which the tasks cannot complete before `time`, and their total duration.
    pub fn critical(&self, time: i64) -> (usize, i64) {
        debug_assert!(time <= self.completion());
        let (mut at, mut later) = (1, 0);
        while at < self.first_leaf() {
            let right = self.nodes[2 * at + 1];
            if right.completion + later >= time {
                at = 2 * at + 1;
            } else {
                (at, later) = (2 * at, later + right.duration);
            }
        }
        (at - self.first_leaf(), later + self.nodes[at].duration)
    }

    fn first_leaf(&self) -> usize {
        self.nodes.len() / 2
    }

    fn set(&mut self, leaf: usize, node: Node) {
        let mut at = self.first_leaf() + leaf;
        self.nodes[at] = node;
        while at > 1 {
            at /= 2;
            let (left, right) = (self.nodes[2 * at], self.nodes[2 * at + 1]);
            self.nodes[at] = Node {
                duration: left.duration + right.duration,
                completion: right.completion.max(left.completion + right.duration),
            };
        }
    }
}
