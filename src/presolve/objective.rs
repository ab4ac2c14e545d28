//! The equations that define the objective, which search reads to find its parts.
//!
//! It takes an equation to define the objective if it has it, and else its newest variable. So a new
//! variable may go into the objective's own equation, but not into those below it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::sum::{NormalForm, is_modest, scaled};
use crate::model::{Linear, Var};

/// The variable that `equation` is taken to define, with its sign.
pub fn defined(draft: &Draft, equation: &Linear) -> Option<(i64, Var)> {
    let objective = draft.problem.objective();
    let term = equation.terms.iter().max_by_key(|&&(_, x)| (Some(x) == objective, x));
    term.copied().filter(|term| term.0.abs() == 1)
}

/// By their places.
#[derive(Default)]
pub struct ObjectiveSums {
    pub top: Option<usize>,
    pub inner: FxHashSet<usize>,
    /// Those of `inner` that define a term of `top`.
    pub second: Vec<usize>,
}

impl ObjectiveSums {
    pub fn find(draft: &Draft) -> Self {
        let Some(objective) = draft.problem.objective() else { return Self::default() };
        let mut definitions = FxHashMap::default();
        for at in 0..draft.constraints.len() {
            if let Some((_, x)) = draft.equation(at).and_then(|equation| defined(draft, equation)) {
                definitions.entry(x).or_insert(at);
            }
        }
        let mut sums = Self { top: definitions.remove(&objective), ..Self::default() };
        let mut waiting = Vec::from_iter(sums.top);
        while let Some(parent) = waiting.pop() {
            let terms = draft.equation(parent).map_or(&[][..], |equation| &equation.terms);
            for at in terms.iter().filter_map(|term| definitions.remove(&term.1)) {
                sums.inner.insert(at);
                sums.second.extend((sums.top == Some(parent)).then_some(at));
                waiting.push(at);
            }
        }
        sums
    }

    /// The equation at the `top`, with the inner sums put in, unless a number grows large.
    pub fn flattened(&self, draft: &Draft) -> Option<Linear> {
        let modest = |at: usize| draft.equation(at).filter(|equation| is_modest(draft, equation));
        let mut inner = self
            .inner
            .iter()
            .map(|&at| Some((defined(draft, modest(at)?)?, modest(at)?)))
            .collect::<Option<Vec<_>>>()?;
        // A definition names only older variables.
        inner.sort_unstable_by_key(|&((_, x), _)| std::cmp::Reverse(x));
        let top = modest(self.top?)?;
        let mut weights = FxHashMap::<Var, i128>::default();
        scaled(&top.terms, 1).for_each(|(weight, x)| *weights.entry(x).or_default() += weight);
        let mut constant = i128::from(top.constant);
        for ((sign, x), equation) in inner {
            let factor = i128::from(i32::try_from(*weights.get(&x)?).ok()?) * -i128::from(sign);
            scaled(&equation.terms, factor).for_each(|(weight, y)| *weights.entry(y).or_default() += weight);
            constant += factor * i128::from(equation.constant);
        }
        let terms = weights.into_iter().map(|(x, weight)| Some((i32::try_from(weight).ok()?.into(), x)));
        let terms = terms.collect::<Option<Vec<_>>>()?;
        NormalForm::new(draft, terms.into_iter(), constant)
            .replacing(top, draft)
            .filter(|it| is_modest(draft, it))
    }
}
