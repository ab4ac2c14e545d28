//! Fixing the variables that no search annotation names.

use super::value::choose_value;
use crate::kernel::{Cell, Fact, Lit, Side, Store};
use crate::model::{Goal, Problem, ValueChoice};
use crate::search::image::Image;

pub struct Leftovers {
    /// The outputs, the rest of the model, and then the kernel's own variables.
    order: Vec<Image>,
    first_open: Cell,
    /// With the choice that tries its best values first.
    objective: Option<(Image, ValueChoice)>,
}

impl Leftovers {
    pub fn new(problem: &Problem, images: &[Image], store: &mut Store) -> Self {
        let ints = (0..store.int_count()).map(|var| Image::Int(Side::positive(var).into()));
        let plain =
            (0..store.bool_count()).map(Lit::positive).filter(|&lit| store.meaning(lit) == Fact::Lit(lit));
        let outputs = problem.outputs.iter().map(|x| images[x.index()]);
        let all = outputs
            .chain(images.iter().copied())
            .chain(ints)
            .chain(plain.map(|lit| Image::Bit { lit, low: 0 }));
        let (mut seen_ints, mut seen_booleans) =
            (vec![false; store.int_count()], vec![false; store.bool_count()]);
        let is_new = |image: &Image| match image {
            Image::Int(x) => !std::mem::replace(&mut seen_ints[x.side().var()], true),
            Image::Bit { lit, .. } => !std::mem::replace(&mut seen_booleans[lit.boolean()], true),
            Image::Constant(_) => false,
        };
        let order = all.filter(is_new).collect();
        let objective = match problem.goal {
            Goal::Satisfy => None,
            Goal::Minimize(x) => Some((images[x.index()], ValueChoice::Min)),
            Goal::Maximize(x) => Some((images[x.index()], ValueChoice::Max)),
        };
        Self { order, first_open: store.new_cell(0), objective }
    }

    pub fn decide(&mut self, store: &mut Store) -> Option<Fact> {
        let first = (store.cell(self.first_open) as usize..self.order.len())
            .find(|&at| !self.order[at].is_fixed(store))?;
        store.set_cell(self.first_open, first as i64);
        let x = self.order[first];
        let same_variable = |other: Image| match (x, other) {
            (Image::Int(x), Image::Int(other)) => x.side().var() == other.side().var(),
            _ => x == other,
        };
        let (x, choice) = match self.objective {
            Some(objective) if same_variable(objective.0) => objective,
            _ if x.inf(store) < -HUGE && x.sup(store) > 0 => return Some(x.at_least(0)),
            _ if x.inf(store) < -HUGE => (x, ValueChoice::Max),
            _ => (x, ValueChoice::Min),
        };
        Some(choose_value(x, choice, store, &mut fastrand::Rng::with_seed(0)))
    }
}

/// A lower bound this far out is no bound at all, and the search starts near zero instead.
const HUGE: i64 = 1 << 40;
