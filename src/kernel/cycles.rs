//! Positive cycles of differences, such as `x < y < z < x`.
//!
//! Propagation refutes one only by walking the domains, a lap for each unit. So when one
//! fix-point has taken more wakes than there are links, the kernel looks for the cycle itself. Along
//! it, each link either holds its target's bound exactly or is about to raise it.

use super::small::{Link, Rule};
use super::{Fact, Store, Update};

/// Any cycle that is driving the bounds shows up among the first links tried, now or next time.
const ATTEMPTS: usize = 8;

/// Fails, for the conditions of its links, if it finds a positive cycle.
pub fn refute_positive_cycle(links: &[Link], store: &mut Store) -> Update {
    let push = |link: &Link| i128::from(store.inf(link.from.into())) - i128::from(store.inf(link.to));
    let is_taut =
        |link: &&Link| link.rule == Rule::AtLeast && store.is_true(link.condition) && push(link) >= 0;
    let mut taut: Vec<&Link> = links.iter().filter(is_taut).collect();
    taut.sort_by_key(|link| link.from);
    let pushing = taut.iter().filter(|link| push(link) > 0);
    match pushing.take(ATTEMPTS).find_map(|link| close_cycle(link, &taut, store)) {
        Some(conditions) => store.fail(conditions.as_slice()),
        None => Ok(()),
    }
}

/// The conditions on a shortest cycle through `first`.
fn close_cycle(first: &Link, taut: &[&Link], store: &Store) -> Option<Vec<Fact>> {
    let mut reached_by = vec![None; 2 * store.int_count()];
    let mut queue = std::collections::VecDeque::from([first]);
    while reached_by[first.from.index()].is_none() {
        let link = queue.pop_front()?;
        let side = link.to.side();
        if reached_by[side.index()].is_none() {
            reached_by[side.index()] = Some(link);
            let onward = &taut[taut.partition_point(|next| next.from < side)..];
            queue.extend(onward.iter().take_while(|next| next.from == side));
        }
    }
    let back = |link: &&Link| reached_by[link.from.index()].filter(|_| link.from != first.from);
    let cycle = std::iter::successors(reached_by[first.from.index()], back);
    Some(cycle.map(|link| link.condition.into()).collect())
}
