//! `result = array[index]`: clauses for an array of constants, and else a propagator.

use super::Poster;
use crate::kernel::{Conflict, IntVar, Lit, Update};
use crate::model::{Comparison, IntSet, Var};
use crate::propagators::level4_linear::element::Element;
use crate::search::image::Image;

impl Poster {
    pub(super) fn element(&mut self, index: Var, first: i32, array: &[Var], result: Var) -> Update {
        let (index, result) = (self.image(index), self.image(result));
        let entries: Vec<_> = self
            .positions(index, first, array.len())?
            .into_iter()
            .map(|(at, lit)| (lit, self.image(array[at])))
            .collect();
        let store = &self.kernel.store;
        if entries.iter().all(|(_, entry)| entry.is_fixed(store)) {
            let cases = entries.iter().map(|&(lit, entry)| (entry.inf(store), lit)).collect();
            return self.constant_element(cases, result);
        }
        if let [(_, only)] = entries[..] {
            return self.equal(only, result, Lit::TRUE);
        }
        let (min, max) = (index.inf(store), index.sup(store));
        let reachable = &array[(min - i64::from(first)) as usize..=(max - i64::from(first)) as usize];
        let element =
            Element::new(self.counted_from(index, min)?, self.ints(reachable).into(), self.int_of(result));
        self.kernel.post(element);
        Ok(())
    }

    /// Keeps `index` within an array, and lists each position left with the literal that picks it.
    pub(super) fn positions(
        &mut self,
        index: Image,
        first: i32,
        len: usize,
    ) -> Result<Vec<(usize, Lit)>, Conflict> {
        let first = i64::from(first);
        self.enforce(index.at_least(first))?;
        self.enforce(index.at_most(first + len as i64 - 1))?;
        let values = index.inf(&self.kernel.store)..=index.sup(&self.kernel.store);
        let mut positions: Vec<_> =
            values.map(|value| ((value - first) as usize, self.literal(index.equals(value)))).collect();
        positions.retain(|&(_, lit)| !self.kernel.store.is_false(lit));
        Ok(positions)
    }

    /// `x - origin`, as a view where that can be.
    pub(super) fn counted_from(&mut self, x: Image, origin: i64) -> Result<IntVar, Conflict> {
        if let Some(view) = self.int_of(x).checked_add(-origin) {
            return Ok(view);
        }
        let shifted = self.new_int(x.inf(&self.kernel.store) - origin, x.sup(&self.kernel.store) - origin);
        self.compare([(1, x), (-1, Image::Int(shifted))], Comparison::Equal, origin, Lit::TRUE)?;
        Ok(shifted)
    }

    /// Exactly one case's literal is true, and gives `result` its value. Domain consistent.
    pub(super) fn constant_element(&mut self, mut cases: Vec<(i64, Lit)>, result: Image) -> Update {
        cases.sort_unstable();
        self.member(result, &IntSet::from_values(cases.iter().map(|case| case.0)), Lit::TRUE)?;
        for same in cases.chunk_by(|a, b| a.0 == b.0) {
            let taken = self.literal(result.equals(same[0].0));
            self.define_or(&same.iter().map(|case| case.1).collect::<Vec<_>>(), taken)?;
        }
        Ok(())
    }
}
