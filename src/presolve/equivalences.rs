//! Literals that imply one another round a cycle are equal. They are the strongly connected
//! components of the binary implications, found by the path-based algorithm.

use super::buckets::Buckets;
use super::draft::Draft;
use super::{Result, Rule};
use crate::model::{Bool, Condition, Relation};

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

fn implications(draft: &Draft) -> Vec<(u32, u32)> {
    let mut edges = Vec::new();
    let mut add = |from: Bool, to: Bool| {
        edges.extend([(from, to), (!to, !from)].map(|(a, b)| (a.index() as u32, b.index() as u32)));
    };
    for (_, constraint) in draft.live() {
        match (&constraint.relation, constraint.condition) {
            (Relation::Or(operands), Condition::Always) if operands.len() == 2 => {
                add(!operands[0], operands[1])
            }
            (Relation::Or(operands), Condition::Iff(b)) => operands.iter().for_each(|&a| add(a, b)),
            (Relation::And(operands), Condition::If(b)) => operands.iter().for_each(|&a| add(b, a)),
            _ => {}
        }
    }
    edges
}

pub fn merge(draft: &mut Draft) -> Result {
    let edges = implications(draft);
    if edges.is_empty() {
        return Ok(());
    }
    let count = 2 * draft.slots.len();
    let successors = Buckets::new(count, &edges);
    drop(edges);
    // A literal's height is its place in `open`, from 1. Each of `bases` may start a component.
    let mut heights = vec![UNSEEN; count];
    let (mut open, mut bases, mut path) = (Vec::new(), Vec::new(), Vec::new());
    for start in (0..count).filter(|&start| !successors.get(start).is_empty()) {
        let mut next = Some(start);
        while next.is_some() || !path.is_empty() {
            draft.check_stop()?;
            if let Some(node) = next {
                if heights[node] == UNSEEN {
                    open.push(node);
                    heights[node] = open.len() as u32;
                    bases.push(heights[node]);
                    path.push((node, successors.get(node).iter()));
                }
                while bases.pop_if(|base| *base > heights[node]).is_some() {}
            }
            let Some((node, rest)) = path.last_mut() else { break };
            let node = *node;
            next = rest.next().map(|&successor| successor as usize);
            if next.is_none() {
                path.pop();
                if let Some(base) = bases.pop_if(|base| *base == heights[node]) {
                    for member in open.drain(base as usize - 1..) {
                        heights[member] = FINISHED;
                        if member != node {
                            draft.note(Rule::Equivalence);
                            draft.merge_literals(Bool::from_index(member), Bool::from_index(node))?;
                        }
                    }
                }
            }
        }
    }
    Ok(())
}
