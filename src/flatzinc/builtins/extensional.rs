//! Constraints given by their tuples, or by an automaton that accepts them.

use std::sync::Arc;

use super::{Args, Builtin};
use crate::flatzinc::error::Result;
use crate::model::globals::extensional::{Automaton, Extensional, Move, Transitions};
use crate::model::{MAX_VALUE, Relation};

pub const BUILTINS: &[Builtin] = &[
    Builtin::reifiable("choco_table", 2, table),
    Builtin::plain("choco_regular", 5, |args| regular(args, None)),
    Builtin::plain("choco_cost_regular", 7, cost_regular),
    Builtin::plain("choco_automaton", 6, automaton),
];

/// `(xs, rows)`
fn table(args: &mut Args) -> Result<Relation> {
    let (vars, rows) = (args.vars(0)?, args.ints(1)?);
    if vars.is_empty() {
        return Err(args.error("argument 1 must not be empty"));
    }
    if rows.len() % vars.len() != 0 {
        let (arity, given) = (vars.len(), rows.len());
        return Err(
            args.error(format_args!("argument 2 must hold rows of {arity}, but has {given} elements"))
        );
    }
    Ok(Relation::Extensional(Box::new(Extensional::Table { vars, rows, allowed: true })))
}

/// `(xs, symbols, next, start, accepting)`
fn regular(args: &mut Args, costs: Option<Arc<[i64]>>) -> Result<Relation> {
    let (word, alphabet, next, start) = (args.vars(0)?, args.int_set(1)?, args.ints(2)?, args.int(3)?);
    let &[(first_symbol, _)] = alphabet.intervals() else {
        return Err(args.error("argument 2 must be a range that is not empty"));
    };
    let symbols = usize::try_from(alphabet.size()).unwrap_or(usize::MAX);
    if next.len() % symbols != 0 {
        let given = next.len();
        return Err(
            args.error(format_args!("argument 3 must hold rows of {symbols}, but has {given} elements"))
        );
    }
    let states = (next.len() / symbols) as i64;
    if let Some(state) = next.iter().find(|state| !(0..=states).contains(state)) {
        return Err(args.error(format_args!("argument 3 holds {state}, which is not in 0..{states}")));
    }
    if !(1..=states).contains(&start) {
        return Err(args.error(format_args!("argument 4 is {start}, which is not in 1..{states}")));
    }
    let cost = if costs.is_some() { Some(args.var(6)?) } else { None };
    let transitions = Transitions::Matrix { first_symbol, symbols, next, costs };
    let automaton = Automaton { transitions, start, accepting: args.int_set(4)? };
    Ok(Relation::Extensional(Box::new(Extensional::Regular { word, automaton, cost })))
}

/// `(xs, symbols, next, start, accepting, costs, total)`
fn cost_regular(args: &mut Args) -> Result<Relation> {
    args.same_length(&[2, 5])?;
    let (length, costs) = (args.vars(0)?.len() as u64, args.ints(5)?);
    if costs.iter().any(|cost| cost.unsigned_abs().saturating_mul(length) > MAX_VALUE as u64) {
        return Err(args.error("argument 6 holds a cost so large that a total could exceed 2^62"));
    }
    regular(args, Some(costs))
}

/// `(xs, from, symbols, to, start, accepting)`
fn automaton(args: &mut Args) -> Result<Relation> {
    args.same_length(&[1, 2, 3])?;
    let (word, from, symbols, to) = (args.vars(0)?, args.ints(1)?, args.int_sets(2)?, args.ints(3)?);
    let mut moves = Vec::new();
    for ((&from, symbols), &to) in from.iter().zip(&*symbols).zip(&*to) {
        moves.extend(symbols.intervals().iter().map(|&symbols| Move { from, symbols, to, cost: 0 }));
    }
    moves.sort_unstable();
    let transitions = Transitions::List(moves.into());
    let automaton = Automaton { transitions, start: args.int(4)?, accepting: args.int_set(5)? };
    Ok(Relation::Extensional(Box::new(Extensional::Regular { word, automaton, cost: None })))
}
