//! Why a sum pruned a term, or failed.

use super::{Linear, Number, WHOLE_SUM, oriented};
use crate::kernel::{Fact, Past};

impl<N: Number> Linear<N> {
    /// The opposite of `fact` and the other terms overshoot the bound. Whatever they overshoot by
    /// is spent on leaving terms out, the lightest first, and then on weakening bounds.
    pub(super) fn explain_excess(
        &self,
        fact: Fact,
        pruned: usize,
        mirrored: bool,
        past: Past,
        facts: &mut Vec<Fact>,
    ) {
        let mut excess = N::from(-1) - self.bounds[usize::from(mirrored)];
        let start = facts.len();
        facts.reserve(self.ints.len());
        for (index, term) in self.ints.iter().enumerate() {
            let x = oriented(term.x, mirrored);
            let inf = if index == pruned { x.value_in(fact) + 1 } else { past.inf(x) };
            excess = excess + term.weight * N::from(inf);
            facts.push(Fact::AtLeast(x.side(), inf - x.offset()));
        }
        excess = excess + self.append_true_literals(mirrored, past, facts);
        if let Some(&(weight, lit)) = pruned.checked_sub(self.ints.len()).and_then(|at| self.lits.get(at))
            && !past.is_true(lit.negated_if(mirrored))
        {
            excess = excess + weight;
        }
        debug_assert!(excess >= N::from(0));

        for &(weight, lit) in self.lits.iter().rev() {
            if weight > excess || facts.len() == start + self.ints.len() {
                break;
            }
            if facts.pop_if(|last| *last == lit.negated_if(mirrored).into()).is_some() {
                excess = excess - weight;
            }
        }
        let dropped = self.weaken_bounds(&mut facts[start..][..self.ints.len()], pruned, excess, past);
        facts.drain(start..start + dropped);
        if pruned != WHOLE_SUM && !past.is_true_at_root(self.condition) {
            facts.push(self.condition.into());
        }
    }

    /// Returns their weight, with that of those true at the root, which it leaves out.
    fn append_true_literals(&self, mirrored: bool, past: Past, facts: &mut Vec<Fact>) -> N {
        let mut total = N::from(0);
        for terms in self.lits.chunks(64) {
            // Gathered in a word, as a branch on each truth value would often be mispredicted.
            let truths = terms.iter().rev().map(|term| past.is_true_now(term.1.negated_if(mirrored)));
            let mut candidates = truths.fold(0, |bits, truth| bits << 1 | u64::from(truth));
            while candidates != 0 {
                let (weight, lit) = terms[candidates.trailing_zeros() as usize];
                candidates &= candidates - 1;
                if let Some(position) = past.true_since(lit.negated_if(mirrored)) {
                    total = total + weight;
                    if position > 0 {
                        facts.push(lit.negated_if(mirrored).into());
                    }
                }
            }
        }
        total
    }

    /// Given a bound for each integer, moves those that are needed to the end. Returns how many are not.
    fn weaken_bounds(&self, bounds: &mut [Fact], pruned: usize, mut excess: N, past: Past) -> usize {
        let (mut first_kept, mut weakened) = (bounds.len(), None);
        for (index, term) in self.ints.iter().enumerate().rev().filter(|term| term.0 != pruned) {
            let Fact::AtLeast(side, inf) = bounds[index] else { unreachable!("these are bounds") };
            let gained = term.weight * (N::from(inf) - N::from(past.root_inf(side.into())));
            if gained <= excess {
                excess = excess - gained;
                continue;
            }
            first_kept -= 1;
            bounds[first_kept] = Fact::AtLeast(side, inf);
            if term.weight <= excess {
                weakened = Some((first_kept, term.weight));
            }
        }
        if let Some((at, weight)) = weakened
            && let Fact::AtLeast(_, inf) = &mut bounds[at]
        {
            *inf = (N::from(*inf) - excess / weight).narrow();
        }
        first_kept
    }
}
