//! Listing each assignment of the output variables once, whatever the other variables do.

use rustc_hash::FxHashSet;

use super::image::Image;
use super::tree::{Exhausted, Tree};
use crate::kernel::{Fact, Store};

pub struct Projection {
    outputs: Vec<Image>,
    /// The kernel's integers and Booleans that are output variables.
    ints: FxHashSet<usize>,
    booleans: FxHashSet<usize>,
}

impl Projection {
    pub fn new(outputs: Vec<Image>) -> Self {
        let (mut ints, mut booleans) = (FxHashSet::default(), FxHashSet::default());
        for output in &outputs {
            match output {
                Image::Int(x) => ints.insert(x.side().var()),
                Image::Bit { lit, .. } => booleans.insert(lit.boolean()),
                Image::Constant(_) => false,
            };
        }
        Self { outputs, ints, booleans }
    }

    /// Leaves a solution for the next branch that can differ from it in an output variable.
    pub fn leave_solution(&self, tree: &mut Tree) -> Result<(), Exhausted> {
        let store = tree.store();
        let bounds = |x: &Image| [x.at_least(x.inf(store)), x.at_most(x.inf(store))];
        let mut latest = 0;
        for fact in self.outputs.iter().flat_map(bounds) {
            store.locate(fact, |antecedent| latest = latest.max(antecedent.position));
        }
        let depth = store.entry(latest).depth as usize;
        // Any other branch contradicts one of these choices, and so one of the outputs.
        if tree.choices()[..depth].iter().all(|choice| self.is_about_output(choice.fact, store)) {
            return tree.refute(depth);
        }
        let facts: Vec<_> = self.outputs.iter().flat_map(bounds).collect();
        tree.block(&facts, depth)
    }

    fn is_about_output(&self, fact: Fact, store: &Store) -> bool {
        match fact {
            Fact::Lit(lit) if self.booleans.contains(&lit.boolean()) => true,
            Fact::Lit(lit) => store.meaning(lit) != fact && self.is_about_output(store.meaning(lit), store),
            Fact::AtLeast(side, _) | Fact::Equal(side, _) | Fact::NotEqual(side, _) => {
                self.ints.contains(&side.var())
            }
        }
    }
}
