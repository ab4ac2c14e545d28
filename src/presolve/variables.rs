//! Domains, and classes of variables that are one another's views.

use super::draft::Draft;
use super::restore::Step;
use super::view::View;
use super::{Halt, Result, Rule};
use crate::model::{Bool, IntSet, MAX_VALUE, Var};

/// Merging by size keeps chains short, so their offsets add up to little.
const MAX_OFFSET: u64 = 1 << 24;

/// What the draft keeps about a variable. All but `parent` are of its class, if it is the root.
pub struct Slot {
    parent: View,
    size: u32,
    /// The draft's clock when the domain or the class last changed.
    pub changed_at: u32,
    pub need: Need,
}

/// What is asked of a variable by something other than a constraint.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    None,
    /// The search branches on it, so it must stay. It may lose values that belong to solutions.
    Branched,
    /// It may lose any value but its best.
    Objective,
    Frozen,
}

impl Slot {
    pub fn new(root: Var) -> Self {
        Self { parent: View { root, sign: 1, offset: 0 }, size: 1, changed_at: 0, need: Need::None }
    }
}

fn mapped(set: &IntSet, map: impl Fn(i64) -> i64) -> IntSet {
    let ordered = |&(min, max): &(i64, i64)| (map(min).min(map(max)), map(min).max(map(max)));
    match set.intervals() {
        [only] => IntSet::range(ordered(only).0, ordered(only).1),
        intervals => IntSet::from_intervals(intervals.iter().map(ordered)),
    }
}

/// The values from `min` to `max` that a variable can take.
pub fn clamped(min: i128, max: i128) -> IntSet {
    let limit = i128::from(MAX_VALUE);
    IntSet::range(min.clamp(-limit, limit + 1) as i64, max.clamp(-limit - 1, limit) as i64)
}

impl Draft<'_> {
    pub fn new_var(&mut self, domain: IntSet) -> Var {
        let x = self.problem.new_var(domain);
        self.slots.push(Slot::new(x));
        x
    }

    pub fn new_bool(&mut self) -> Bool {
        Bool::new(self.new_var(IntSet::range(0, 1)))
    }

    pub fn constant(&mut self, value: i64) -> Var {
        let x = self.problem.constant(value);
        if x.index() == self.slots.len() {
            self.slots.push(Slot::new(x));
        }
        x
    }

    #[inline]
    pub fn view(&self, x: Var) -> View {
        let mut view = View { root: x, sign: 1, offset: 0 };
        loop {
            let parent = self.slots[view.root.index()].parent;
            if parent.root == view.root {
                return view;
            }
            let offset = view.offset + i64::from(view.sign) * parent.offset;
            view = View { root: parent.root, sign: view.sign * parent.sign, offset };
        }
    }

    /// The root of `x` if the two are equal, and else `x`.
    pub fn plain(&self, x: Var) -> Var {
        Some(self.view(x)).filter(|view| view.is_plain()).map_or(x, |view| view.root)
    }

    /// `b` in terms of its root, if that is a Boolean too.
    pub fn literal(&self, b: Bool) -> Bool {
        match self.view(b.var()) {
            View { root, sign: 1, offset: 0 } => Bool::new(root).negated_if(b.is_negated()),
            View { root, sign: -1, offset: 1 } => Bool::new(root).negated_if(!b.is_negated()),
            _ => b,
        }
    }

    #[inline]
    pub fn bounds(&self, x: Var) -> (i64, i64) {
        let view = self.view(x);
        let (min, max) = self.problem.domain(view.root).bounds().expect("no domain is empty");
        if view.sign > 0 {
            (min + view.offset, max + view.offset)
        } else {
            (view.offset - max, view.offset - min)
        }
    }

    pub fn domain(&self, x: Var) -> IntSet {
        let view = self.view(x);
        let domain = self.problem.domain(view.root);
        if view.is_plain() { domain.clone() } else { mapped(domain, |value| view.apply(value)) }
    }

    pub fn contains(&self, x: Var, value: i64) -> bool {
        let view = self.view(x);
        self.problem.domain(view.root).contains(view.invert(value))
    }

    #[inline]
    pub fn value(&self, x: Var) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    /// Whether `x` is an open Boolean.
    pub fn is_boolean(&self, x: Var) -> bool {
        self.bounds(x) == (0, 1)
    }

    pub fn truth(&self, b: Bool) -> Option<bool> {
        self.value(b.var()).map(|value| (value == 1) != b.is_negated())
    }

    pub fn restrict(&mut self, x: Var, values: &IntSet) -> Result {
        let view = self.view(x);
        let allowed =
            if view.is_plain() { values.clone() } else { mapped(values, |value| view.invert(value)) };
        let domain = self.problem.domain(view.root);
        if domain.is_subset(&allowed) {
            return Ok(());
        }
        let domain = domain.intersection(&allowed);
        domain.bounds().ok_or(Halt::Unsatisfiable)?;
        self.problem.set_domain(view.root, domain);
        self.touch(view.root);
        self.note(Rule::Narrow);
        Ok(())
    }

    pub fn fix(&mut self, x: Var, value: i64) -> Result {
        self.restrict(x, &IntSet::range(value, value))
    }

    pub fn set_true(&mut self, b: Bool) -> Result {
        self.fix(b.var(), i64::from(!b.is_negated()))
    }

    /// Makes `x = sign · y + offset`, unless the offset is too large. Returns whether it did.
    pub fn merge(&mut self, x: Var, sign: i32, y: Var, offset: i64) -> Result<bool> {
        if offset.unsigned_abs() > MAX_OFFSET {
            return Ok(false);
        }
        let (x, y) = (self.view(x), self.view(y));
        let offset = i64::from(x.sign) * (i64::from(sign) * y.offset + offset - x.offset);
        let sign = x.sign * sign * y.sign;
        if x.root == y.root {
            return match (sign, offset) {
                (1, 0) => Ok(true),
                (-1, _) if offset % 2 == 0 => self.fix(x.root, offset / 2).map(|()| true),
                _ => Err(Halt::Unsatisfiable),
            };
        }
        if offset.unsigned_abs() > MAX_OFFSET {
            return Ok(false);
        }
        let forward = View { root: y.root, sign, offset };
        self.restrict(x.root, &mapped(self.problem.domain(y.root), |value| forward.apply(value)))?;
        self.restrict(y.root, &mapped(self.problem.domain(x.root), |value| forward.invert(value)))?;
        if self.value(x.root).is_some() {
            return Ok(true);
        }
        // Search looks for the objective in sums, and clauses can name only Booleans.
        let rank = |root: Var| {
            let is_objective = self.problem.objective() == Some(root);
            (is_objective, self.is_boolean(root), self.slots[root.index()].size, std::cmp::Reverse(root))
        };
        let (child, parent) = if rank(x.root) < rank(y.root) {
            (x.root, forward)
        } else {
            (y.root, View { root: x.root, sign, offset: -i64::from(sign) * offset })
        };
        let Slot { size, need, .. } = self.slots[child.index()];
        self.slots[child.index()].parent = parent;
        let slot = &mut self.slots[parent.root.index()];
        (slot.size, slot.need) = (slot.size + size, slot.need.max(need));
        self.touch(child);
        self.steps.push(Step::View(child, parent));
        self.note(Rule::Merge);
        Ok(true)
    }

    /// Makes two Booleans equal, and returns whether it did.
    pub fn merge_literals(&mut self, a: Bool, b: Bool) -> Result<bool> {
        let (sign, offset) = if a.is_negated() == b.is_negated() { (1, 0) } else { (-1, 1) };
        self.merge(a.var(), sign, b.var(), offset)
    }

    fn touch(&mut self, x: Var) {
        (self.slots[x.index()].changed_at, self.changed_at) = (self.clock, self.clock);
    }

    /// Whether `x`, or any variable on its way to its root, has changed since `time`.
    #[inline]
    pub fn has_changed(&self, mut x: Var, time: u32) -> bool {
        loop {
            let slot = &self.slots[x.index()];
            if slot.changed_at >= time || slot.parent.root == x {
                return slot.changed_at >= time;
            }
            x = slot.parent.root;
        }
    }
}
