//! Strongly connected components of a small graph given by its arcs, by Tarjan's algorithm.

const NONE: usize = usize::MAX;

/// Keeps its buffers from one graph to the next.
#[derive(Default)]
pub struct Components {
    /// The heads of the arcs still to follow, for all the nodes of the path.
    heads: Vec<usize>,
    /// Each node of the path, its place in `waiting`, and where its arcs start in `heads`.
    path: Vec<(usize, usize, usize)>,
    /// The nodes seen that have no component yet.
    waiting: Vec<usize>,
    /// By node: the earliest place in `waiting` that it is known to reach.
    low: Vec<usize>,
    component: Vec<usize>,
}

impl Components {
    /// `append_heads` adds the heads of a node's arcs to a list.
    pub fn find(&mut self, nodes: usize, append_heads: impl Fn(usize, &mut Vec<usize>)) {
        let Self { heads, path, waiting, low, component } = self;
        for by_node in [&mut *low, &mut *component] {
            by_node.clear();
            by_node.resize(nodes, NONE);
        }
        heads.extend(0..nodes);
        loop {
            if let Some(&(node, place, start)) = path.last()
                && heads.len() == start
            {
                path.pop();
                if low[node] == place {
                    waiting.drain(place..).for_each(|member| component[member] = node);
                } else {
                    heads.push(node);
                }
                continue;
            }
            let Some(head) = heads.pop() else { return };
            if low[head] == NONE {
                low[head] = waiting.len();
                path.push((head, waiting.len(), heads.len()));
                waiting.push(head);
                append_heads(head, heads);
            } else if let (NONE, Some(&(node, ..))) = (component[head], path.last()) {
                low[node] = low[node].min(low[head]);
            }
        }
    }

    /// The node that stands for the component of `node`.
    pub fn of(&self, node: usize) -> usize {
        self.component[node]
    }
}
