//! Constraints given by their tuples, or by an automaton that accepts them.

use std::sync::Arc;

use crate::model::{Assignment, IntSet, Var};

#[derive(Clone, Debug)]
pub enum Extensional {
    /// The variables, at least one, equal one of the rows if these are `allowed`, and else none.
    Table { vars: Arc<[Var]>, rows: Arc<[i64]>, allowed: bool },
    /// The automaton accepts the word, and `cost` is the sum over the moves that it makes.
    /// With a cost, it is deterministic and no sum along a word exceeds `MAX_VALUE` in magnitude.
    Regular { word: Arc<[Var]>, automaton: Automaton, cost: Option<Var> },
}

#[derive(Clone, Debug)]
pub struct Automaton {
    pub transitions: Transitions,
    pub start: i64,
    pub accepting: IntSet,
}

#[derive(Clone, Debug)]
pub enum Transitions {
    /// A row for each state from 1, and a column for each symbol. A next state of 0 rejects.
    Matrix { first_symbol: i64, symbols: usize, next: Arc<[i64]>, costs: Option<Arc<[i64]>> },
    /// Sorted by the state that they leave. Their symbols may overlap.
    List(Arc<[Move]>),
}

/// A transition on any symbol from `symbols.0` to `symbols.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    pub from: i64,
    pub symbols: (i64, i64),
    pub to: i64,
    pub cost: i64,
}

impl Extensional {
    pub fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Table { vars, rows, allowed } => {
                let matches = |row: &[i64]| vars.iter().zip(row).all(|(&x, &value)| values[x] == value);
                rows.chunks(vars.len()).any(matches) == *allowed
            }
            Self::Regular { word, automaton, cost } => {
                let total = cost.map_or(0, |cost| values[cost]);
                automaton.accepts(word.iter().map(|&x| values[x]), total)
            }
        }
    }

    pub fn for_each_var(&self, visit: &mut dyn FnMut(Var)) {
        match self {
            Self::Table { vars, .. } => vars.iter().copied().for_each(visit),
            Self::Regular { word, cost, .. } => word.iter().chain(cost).copied().for_each(visit),
        }
    }

    pub fn opposite(&self) -> Option<Self> {
        let Self::Table { vars, rows, allowed } = self else { return None };
        Some(Self::Table { vars: vars.clone(), rows: rows.clone(), allowed: !allowed })
    }
}

impl Automaton {
    pub fn for_each_move(&self, from: i64, mut visit: impl FnMut(Move)) {
        match &self.transitions {
            Transitions::Matrix { first_symbol, symbols, next, costs } => {
                let row = (from - 1) as usize * symbols;
                for at in (row..row + symbols).filter(|&at| next[at] != 0) {
                    let symbol = first_symbol + (at - row) as i64;
                    let cost = costs.as_ref().map_or(0, |costs| costs[at]);
                    visit(Move { from, symbols: (symbol, symbol), to: next[at], cost });
                }
            }
            Transitions::List(moves) => {
                let rest = &moves[moves.partition_point(|step| step.from < from)..];
                rest.iter().take_while(|step| step.from == from).copied().for_each(visit);
            }
        }
    }

    fn accepts(&self, word: impl Iterator<Item = i64>, total: i64) -> bool {
        let mut reached = vec![(self.start, 0)];
        for symbol in word {
            for (state, spent) in std::mem::take(&mut reached) {
                self.for_each_move(state, |step| {
                    if (step.symbols.0..=step.symbols.1).contains(&symbol) {
                        reached.push((step.to, spent + step.cost));
                    }
                });
            }
            reached.sort_unstable();
            reached.dedup();
        }
        reached.iter().any(|&(state, spent)| self.accepting.contains(state) && spent == total)
    }
}
