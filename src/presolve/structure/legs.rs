//! Terms of a sum that two variables look up in a constant matrix.
//!
//! Flattening makes the matrix an array. Either an equation gives its index, or the index looks up the two variables too.

use rustc_hash::FxHashMap;

use crate::model::{Linear, Relation, Var};
use crate::presolve::draft::Draft;
use crate::presolve::sum::is_modest;

/// The values of two variables, and of a third that depends on them.
type Case = ([i64; 2], i64);

pub struct Leg {
    pub term: Var,
    /// For the term times its weight. Each solution has one of these.
    pub cases: Vec<Case>,
}

/// Among constants.
#[derive(Clone, Copy)]
struct LookUp<'a> {
    index: Var,
    first: i32,
    array: &'a [Var],
    result: Var,
}

/// All by roots.
pub struct Legs<'a> {
    draft: &'a Draft<'a>,
    /// By index: the look-up of a term, and its weight.
    terms: FxHashMap<Var, (LookUp<'a>, i64)>,
    by_result: FxHashMap<Var, Vec<LookUp<'a>>>,
    /// The equations of three terms.
    equations: FxHashMap<Var, Vec<&'a Linear>>,
}

impl<'a> Legs<'a> {
    /// `sum` is modest, and in its normal form.
    pub fn read(draft: &'a Draft, sum: &Linear) -> Self {
        let weights = FxHashMap::from_iter(sum.terms.iter().map(|&(weight, x)| (x, weight)));
        let mut legs = Self {
            draft,
            terms: Default::default(),
            by_result: Default::default(),
            equations: Default::default(),
        };
        for (at, constraint) in draft.live() {
            if let Relation::Element { index, first, ref array, result } = constraint.relation
                && draft.is_constant(array)
            {
                let (look_up, root) = (LookUp { index, first, array, result }, draft.view(result).root);
                legs.by_result.entry(root).or_default().push(look_up);
                let weight = weights.get(&root).filter(|_| draft.problem.objective() != Some(root));
                legs.terms.extend(weight.map(|&weight| (draft.view(index).root, (look_up, weight))));
            }
            if let Some(equation) =
                draft.equation(at).filter(|it| it.terms.len() == 3 && is_modest(draft, it))
            {
                equation
                    .terms
                    .iter()
                    .for_each(|term| legs.equations.entry(term.1).or_default().push(equation));
            }
        }
        legs
    }

    /// If `from` and `to` are the same, it is a term that this variable looks up alone.
    pub fn between(&self, from: Var, to: Var) -> Option<Leg> {
        let views = [from, to].map(|x| self.draft.view(x));
        let [a, b] = views.map(|view| view.root);
        let (index, cases) = if from == to {
            (a, self.values(a).into_iter().map(|value| ([value; 2], value)).collect())
        } else {
            self.by_equation(a, b).or_else(|| self.by_look_ups(a, b))?
        };
        let &(look_up, weight) = self.terms.get(&index)?;
        let case = |(roots, index): Case| {
            let ends = [0, 1].map(|end| views[end].apply(roots[end]));
            Some((ends, weight * self.entry(look_up, index)?))
        };
        Some(Leg {
            term: self.draft.view(look_up.result).root,
            cases: cases.into_iter().filter_map(case).collect(),
        })
    }

    fn values(&self, x: Var) -> Vec<i64> {
        self.draft.problem.domain(x).values().collect()
    }

    /// From the value of the index's root to that of the result's, if the domains allow it.
    fn entry(&self, look_up: LookUp, value: i64) -> Option<i64> {
        let (draft, LookUp { index, first, array, result }) = (self.draft, look_up);
        let at = usize::try_from(draft.view(index).apply(value) - i64::from(first)).ok()?;
        let entry = draft.value(*array.get(at)?).filter(|&entry| draft.contains(result, entry))?;
        Some(draft.view(result).invert(entry))
    }

    /// The index of a term, and its value for each two of `a` and `b`.
    fn by_equation(&self, a: Var, b: Var) -> Option<(Var, Vec<Case>)> {
        self.equations.get(&a)?.iter().find_map(|equation| {
            let weight = |x: Var| equation.terms.iter().find(|term| term.1 == x).map(|term| term.0);
            let &(sign, index) = equation.terms.iter().find(|term| term.1 != a && term.1 != b)?;
            let (of_a, of_b) = (weight(a)?, weight(b)?);
            (a != b && sign.abs() == 1 && self.terms.contains_key(&index)).then_some(())?;
            let pairs =
                self.values(a).into_iter().flat_map(|u| self.values(b).into_iter().map(move |v| [u, v]));
            Some((
                index,
                pairs.map(|[u, v]| ([u, v], sign * (equation.constant - of_a * u - of_b * v))).collect(),
            ))
        })
    }

    fn by_look_ups(&self, a: Var, b: Var) -> Option<(Var, Vec<Case>)> {
        let index = |look_up: &LookUp| self.draft.view(look_up.index).root;
        let mut rows = self.by_result.get(&a)?.iter().filter(|row| self.terms.contains_key(&index(row)));
        rows.find_map(|row| {
            let column = self.by_result.get(&b)?.iter().find(|column| index(column) == index(row))?;
            let case = |value| Some(([self.entry(*row, value)?, self.entry(*column, value)?], value));
            Some((index(row), self.values(index(row)).into_iter().filter_map(case).collect()))
        })
    }
}
