//! Booleans that say that a variable has a value, and those that some of its values make true.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use crate::model::{Bool, Comparison, Condition, Constraint, IntSet, Linear, MAX_VALUE, Relation, Var};

/// Those that one pass has made. The next may remove them.
#[derive(Default)]
pub struct Equalities(FxHashMap<(Var, i64), Bool>);

impl Equalities {
    pub fn get(&mut self, draft: &mut Draft, x: Var, value: i64) -> Bool {
        *self.0.entry((x, value)).or_insert_with(|| {
            let b = draft.new_bool();
            let relation = Relation::Linear(Linear::new([(1, x)], Comparison::Equal, value));
            draft.add(Constraint { relation, condition: Condition::Iff(b) });
            b
        })
    }
}

/// By literal: a variable, and the values of it under which the literal must be true.
pub struct Causes(FxHashMap<Bool, (Var, IntSet)>);

impl Causes {
    pub fn read(draft: &Draft) -> Self {
        let mut causes = FxHashMap::default();
        for (_, Constraint { relation, condition }) in draft.live() {
            if let Condition::If(b) | Condition::Iff(b) = *condition
                && let Some((x, values)) = allowed_values(relation)
            {
                causes.insert(!b, (x, values.complement()));
                causes.extend((*condition == Condition::Iff(b)).then_some((b, (x, values))));
            }
        }
        Self(causes)
    }

    pub fn of(&self, b: Bool) -> Option<&(Var, IntSet)> {
        self.0.get(&b)
    }
}

/// Of a relation on one variable.
fn allowed_values(relation: &Relation) -> Option<(Var, IntSet)> {
    let linear = match relation {
        Relation::Member(x, values) => return Some((*x, values.clone())),
        Relation::Linear(linear) if linear.constant.unsigned_abs() <= MAX_VALUE as u64 => linear,
        _ => return None,
    };
    let [(sign @ (1 | -1), x)] = linear.terms[..] else { return None };
    let value = sign * linear.constant;
    let values = match linear.comparison {
        Comparison::Equal | Comparison::NotEqual => IntSet::range(value, value),
        _ if sign > 0 => IntSet::range(-MAX_VALUE, value),
        _ => IntSet::range(value, MAX_VALUE),
    };
    let is_opposite = matches!(linear.comparison, Comparison::NotEqual | Comparison::Greater);
    Some((x, if is_opposite { values.complement() } else { values }))
}
