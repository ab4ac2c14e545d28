//! Implied resources, whose energy bounds the makespan better than that of any resource of the model.
//!
//! Tasks that clash two by two, on whichever resource or by a chain of precedences, form a disjunctive. And a dual
//! feasible function (Fekete and Schepers) rounds the heights on one resource so that less of it seems to be wasted.

use rustc_hash::FxHashMap;

use super::lags::Lags;
use crate::model::globals::scheduling::{Scheduling, Task};
use crate::model::{Problem, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::{Result, Rule};

const MOST_TASKS: usize = 250;
const MOST_CLIQUES: usize = 4;
const MOST_ROUNDING: i64 = 6;
/// Heights, durations and capacities up to this leave room to multiply.
pub const LARGEST: i64 = 1 << 20;

/// Of tasks that are present and of a known size.
pub struct Resource {
    /// Each task's number and height.
    pub demands: Vec<(usize, i64)>,
    pub capacity: i64,
}

pub fn add(draft: &mut Draft) -> Result {
    let (tasks, resources) = read(draft);
    if resources.is_empty() || tasks.len() > MOST_TASKS {
        return Ok(());
    }
    let durations = Vec::from_iter(tasks.iter().map(|task| draft.bounds(task.duration).0));
    let length = |resource: &Resource| {
        resource.demands.iter().map(|&(task, height)| durations[task] * height).sum::<i64>()
            / resource.capacity
    };
    let Some(mut lags) = Lags::read(draft, &tasks) else { return Ok(()) };
    let precedes = |a: usize, b: usize| a != b && lags.is_at_least(a, durations[a], b);
    let row = |a: usize| Vec::from_iter((0..tasks.len()).map(|b| precedes(a, b) || precedes(b, a)));
    let mut clashes = Vec::from_iter((0..tasks.len()).map(row));
    let earliest = tasks.iter().map(|task| draft.bounds(task.start).0).min().unwrap_or(0);
    let ends = tasks
        .iter()
        .zip(&durations)
        .map(|(task, duration)| (draft.bounds(task.start).0 + duration).saturating_sub(earliest));
    // A new resource is worth its cost if it is about as tight as anything known.
    let known = resources.iter().map(length).chain(ends).max().unwrap_or(0);
    let is_tight = |length: i64| length >= known - known / 10;

    let rounded = resources.iter().filter_map(|resource| {
        let best = (2..=MOST_ROUNDING).map(|steps| round(resource, steps)).max_by_key(length)?;
        (length(&best) > length(resource) && is_tight(length(&best))).then_some(best)
    });
    for Resource { demands, capacity } in Vec::from_iter(rounded) {
        let heights = demands.iter().map(|demand| draft.constant(demand.1)).collect();
        let (tasks, capacity) =
            (demands.iter().map(|demand| tasks[demand.0]).collect(), draft.constant(capacity));
        draft.add(Relation::Scheduling(Scheduling::Cumulative { tasks, heights, capacity }.into()));
        draft.note(Rule::Resource);
    }

    let is_ordered = clashes.clone();
    for Resource { demands, capacity } in &resources {
        for (&(a, first), &(b, second)) in demands.iter().flat_map(|a| demands.iter().map(move |b| (a, b))) {
            clashes[a][b] |= a != b && first + second > *capacity;
        }
    }
    let total = |clique: &Vec<usize>| clique.iter().map(|&task| durations[task]).sum::<i64>();
    let mut cliques = Vec::<Vec<usize>>::new();
    for seed in 0..tasks.len() {
        let is_covered = cliques.iter().filter(|clique| clique.contains(&seed)).count() >= MOST_CLIQUES;
        if !is_covered && draft.affords(cliques.last().map_or(0, Vec::len) * tasks.len()) {
            cliques.push(grow(seed, &clashes, &durations));
        }
    }
    cliques.retain(|clique| {
        let is_chain = clique.iter().all(|&a| clique.iter().all(|&b| a == b || is_ordered[a][b]));
        clique.len() > 2 && is_tight(total(clique)) && !is_chain
    });
    cliques.sort_by_cached_key(|clique| (-total(clique), clique.clone()));
    cliques.dedup();
    for clique in cliques.into_iter().take(MOST_CLIQUES) {
        let tasks = clique.into_iter().map(|task| tasks[task]).collect();
        draft.add(Relation::Scheduling(Scheduling::Disjunctive { tasks, strict: false }.into()));
        draft.note(Rule::Resource);
    }
    lags.lengthen(draft, &resources, &durations);
    Ok(())
}

fn read(draft: &Draft) -> (Vec<Task>, Vec<Resource>) {
    let (mut all, mut numbers, mut resources) = (Vec::new(), FxHashMap::default(), Vec::new());
    let size = |x: Var| draft.value(x).filter(|value| (1..LARGEST).contains(value));
    for (_, constraint) in draft.live() {
        if let Relation::Scheduling(relation) = &constraint.relation
            && let Scheduling::Cumulative { tasks, heights, capacity } = &**relation
            && let capacity @ 1..LARGEST = draft.bounds(*capacity).1
        {
            let demand = |(task, &height): (&Task, &Var)| {
                let (duration, height) =
                    (size(task.duration)?, size(height).filter(|&height| height <= capacity)?);
                (draft.truth(task.present) == Some(true)).then_some(())?;
                let number = *numbers.entry((draft.plain(task.start), duration)).or_insert_with(|| {
                    all.push(Task { present: Problem::TRUE, ..*task });
                    all.len() - 1
                });
                Some((number, height))
            };
            resources
                .push(Resource { demands: tasks.iter().zip(heights).filter_map(demand).collect(), capacity });
        }
    }
    (all, resources)
}

/// Tasks that fit together still do with these heights.
fn round(resource: &Resource, steps: i64) -> Resource {
    let height = |height: i64| match (steps + 1) * height {
        scaled if scaled % resource.capacity == 0 => scaled / resource.capacity * steps,
        scaled => scaled / resource.capacity * (steps + 1),
    };
    let demands =
        resource.demands.iter().map(|&(task, old)| (task, height(old))).filter(|demand| demand.1 > 0);
    Resource { demands: demands.collect(), capacity: steps * (steps + 1) }
}

/// A clique around `seed`, by taking the task that is longest together with the candidates that it leaves.
fn grow(seed: usize, clashes: &[Vec<bool>], durations: &[i64]) -> Vec<usize> {
    let (mut clique, mut candidates, mut next) = (Vec::new(), Vec::from_iter(0..durations.len()), Some(seed));
    while let Some(task) = next {
        clique.push(task);
        candidates.retain(|&other| clashes[task][other]);
        let promise = |&&task: &&usize| {
            let left = candidates.iter().take(32).filter(|&&other| clashes[task][other]);
            2 * durations[task] + left.map(|&other| durations[other]).sum::<i64>()
        };
        next = candidates.iter().max_by_key(promise).copied();
    }
    clique.sort_unstable();
    clique
}
