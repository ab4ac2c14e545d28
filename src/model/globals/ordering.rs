//! Constraints on the order of values and of sequences.

use std::sync::Arc;

use crate::model::{Assignment, Var};

#[derive(Clone, Debug)]
pub enum Ordering {
    /// `left` comes before `right`, which is as long, in a dictionary. Unless `strict`, they may be equal.
    Lex { left: Arc<[Var]>, right: Arc<[Var]>, strict: bool },
    /// Each value of the chain but the first occurs only after the one before it.
    ValuePrecede { chain: Arc<[i64]>, vars: Arc<[Var]> },
    /// The same for the chain 1, 2, 3, and so on.
    SeqPrecede(Arc<[Var]>),
    /// `index` is that of the first greatest element, or least, counted from `first`.
    ArgExtremum { vars: Arc<[Var]>, first: i32, index: Var, minimum: bool },
}

impl Ordering {
    pub fn holds(&self, values: &Assignment) -> bool {
        let read = |vars: &[Var]| vars.iter().map(|&x| values[x]).collect::<Vec<_>>();
        match self {
            Self::Lex { left, right, strict: true } => read(left) < read(right),
            Self::Lex { left, right, strict: false } => read(left) <= read(right),
            Self::ValuePrecede { chain, vars } => chain.windows(2).all(|pair| {
                let earliest = vars.iter().map(|&x| values[x]).find(|value| pair.contains(value));
                earliest != Some(pair[1])
            }),
            Self::SeqPrecede(vars) => {
                let step = |highest: i64, &x| (values[x] <= highest + 1).then(|| highest.max(values[x]));
                vars.iter().try_fold(0, step).is_some()
            }
            Self::ArgExtremum { vars, first, index, minimum } => {
                let key = |&at: &usize| if *minimum { values[vars[at]] } else { -values[vars[at]] };
                (0..vars.len())
                    .min_by_key(key)
                    .is_some_and(|at| values[*index] == at as i64 + i64::from(*first))
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Self::Lex { left, right, .. } => left.iter().chain(&**right).copied().for_each(visit),
            Self::ValuePrecede { vars, .. } | Self::SeqPrecede(vars) => vars.iter().copied().for_each(visit),
            Self::ArgExtremum { vars, index, .. } => vars.iter().chain([index]).copied().for_each(visit),
        }
    }

    pub fn opposite(&self) -> Option<Self> {
        let Self::Lex { left, right, strict } = self else { return None };
        Some(Self::Lex { left: right.clone(), right: left.clone(), strict: !strict })
    }
}
