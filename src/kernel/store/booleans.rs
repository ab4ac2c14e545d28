//! The truth of each literal, when it was set, and the fact that it stands for.

use crate::kernel::events::{Cause, Events};
use crate::kernel::lists::ListId;
use crate::kernel::{Fact, Lit};

#[derive(Clone, Copy)]
pub struct Boolean {
    /// What the positive literal says: `x ≥ v`, `x = v`, or for a plain Boolean just itself.
    pub meaning: Fact,
    /// The position on the trail of the entry that set it.
    pub position: u32,
    /// Of the positive and of the negative literal.
    pub wake_lists: [ListId; 2],
}

pub struct Booleans {
    /// For each Boolean, whether its positive and its negative literal are true.
    truth: Vec<[bool; 2]>,
    all: Vec<Boolean>,
    recycled: Vec<Lit>,
    /// If search asks for it: the literals undone or created since it last looked.
    pub released: Option<Vec<Lit>>,
}

impl Booleans {
    pub fn new() -> Self {
        let mut booleans = Self { truth: Vec::new(), all: Vec::new(), recycled: Vec::new(), released: None };
        let constant = booleans.create(None);
        booleans.set_silently(constant, 0);
        booleans
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn create(&mut self, meaning: Option<Fact>) -> Lit {
        let recycled = self.recycled.pop();
        let lit = recycled.unwrap_or(Lit::positive(self.all.len()));
        let boolean =
            Boolean { meaning: meaning.unwrap_or(lit.into()), position: 0, wake_lists: [ListId::NONE; 2] };
        if recycled.is_some() {
            self.all[lit.boolean()] = boolean;
        } else {
            self.all.push(boolean);
            self.truth.push([false; 2]);
        }
        self.unset(!lit);
        lit
    }

    /// Until it is created again the literal counts as set, so that search leaves it alone.
    pub fn recycle(&mut self, lit: Lit) {
        self.truth[lit.boolean()] = [true, false];
        self.recycled.push(lit);
    }

    #[inline]
    pub fn get(&self, lit: Lit) -> &Boolean {
        &self.all[lit.boolean()]
    }

    pub fn get_mut(&mut self, lit: Lit) -> &mut Boolean {
        &mut self.all[lit.boolean()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth.as_flattened()[lit.index()]
    }

    /// Whether `lit` is true, and whether it is false.
    #[inline]
    pub fn truth(&self, lit: Lit) -> (bool, bool) {
        let (pair, own) = (&self.truth[lit.boolean()], usize::from(lit.is_negated()));
        (pair[own], pair[1 - own])
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.truth[lit.boolean()] == [false; 2]
    }

    #[inline(always)]
    pub fn set(&mut self, lit: Lit, position: u32, events: &mut Events, cause: Cause) {
        self.truth.as_flattened_mut()[lit.index()] = true;
        let boolean = &mut self.all[lit.boolean()];
        boolean.position = position;
        events.post_literal(lit, boolean.wake_lists[usize::from(lit.is_negated())], cause);
    }

    #[inline]
    pub fn set_silently(&mut self, lit: Lit, position: u32) {
        self.truth.as_flattened_mut()[lit.index()] = true;
        self.all[lit.boolean()].position = position;
    }

    #[inline]
    pub fn unset(&mut self, lit: Lit) {
        self.truth[lit.boolean()] = [false; 2];
        if let Some(released) = &mut self.released {
            released.push(lit);
        }
    }
}
