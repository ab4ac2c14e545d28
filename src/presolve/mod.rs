//! A model in, a simpler model out, and the map back.
//!
//! Variables keep their indices, and new ones come after them. The simpler model has exactly the
//! same assignments of the [frozen](Problem::frozen) variables. Any other variable may be left out,
//! or take a value that the original forbids, until [`Presolved::restore`] works it out again.
//! Where [one solution](Settings::keeps_one) will do, it need only have one that is as good as any.
//!
//! Every pass is linear in the model, or stops when its budget is spent, and runs a bounded number
//! of times. What is left undone, the kernel does at its root.

mod buckets;
mod dense_tables;
mod dominance;
mod draft;
mod duplicates;
mod equalities;
mod equivalences;
mod floats;
mod globals;
mod inline;
mod objective;
mod polarity;
mod restore;
mod shared_sums;
mod simplify;
mod split;
mod structure;
mod sum;
mod symmetry;
mod two_values;
mod unused;
mod uses;
mod variables;
mod view;

use std::sync::atomic::AtomicBool;

use crate::model::{Assignment, Constraint, Problem};
use crate::params::Params;
use draft::Draft;
use restore::Steps;

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// Whether the search learns. If not, new variables would only cost time, and each variable that
    /// propagation leaves open could double the tree.
    pub learning: bool,
    /// Solutions may be lost, as long as one of the best is left.
    pub keeps_one: bool,
    pub params: &'a Params,
    pub stop: &'a AtomicBool,
    /// Is asked before each pass, by its name, whether it may run. That finds the pass behind a fault.
    pub allows: &'a dyn Fn(&'static str) -> bool,
}

/// Why there is no simpler model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Unsatisfiable,
    Stopped,
}

type Result<T = ()> = std::result::Result<T, Halt>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Narrow,
    Merge,
    Drop,
    Divide,
    Tighten,
    Specialise,
    Duplicate,
    Equivalence,
    Unused,
    Dominated,
    Weaken,
    NameFact,
    OnlyCause,
    Inline,
    ShareSum,
    Split,
    AtMostOne,
    AllDifferent,
    Disjunctive,
    Encoding,
    Assignment,
    Table,
    LookUp,
    DenseTable,
    Layer,
    Symmetry,
    TrimGlobal,
    TwoValues,
    Resource,
    Case,
    Lag,
    Order,
    Successors,
    Inverse,
}

impl Rule {
    /// To follow a count.
    pub fn effect(self) -> &'static str {
        match self {
            Self::Narrow => "domains narrowed",
            Self::Merge | Self::Equivalence | Self::NameFact | Self::OnlyCause => "variables merged",
            Self::Drop | Self::Duplicate => "constraints dropped",
            Self::Divide | Self::Tighten | Self::TwoValues => "sums tightened",
            Self::Specialise | Self::DenseTable | Self::TrimGlobal => "constraints simplified",
            Self::Unused | Self::Inline => "variables eliminated",
            Self::Dominated => "dominated variables fixed",
            Self::Weaken => "reifications halved",
            Self::ShareSum | Self::Split => "sums shared or split",
            Self::AtMostOne | Self::AllDifferent | Self::Disjunctive | Self::Assignment => {
                "global constraints recovered"
            }
            Self::Symmetry => "symmetries broken",
            Self::Layer
            | Self::Resource
            | Self::Case
            | Self::Lag
            | Self::Order
            | Self::Successors
            | Self::Inverse => "implied constraints added",
            Self::Encoding | Self::Table | Self::LookUp => "look-ups recovered",
        }
    }
}

/// How often each rule changed something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied([Option<(Rule, usize)>; 40]);

impl Default for Applied {
    fn default() -> Self {
        Self([None; _])
    }
}

impl Applied {
    pub fn counts(&self) -> impl Iterator<Item = (Rule, usize)> {
        self.0.into_iter().flatten()
    }

    pub fn is_empty(&self) -> bool {
        self.counts().next().is_none()
    }
}

pub struct Presolved {
    pub problem: Problem,
    pub applied: Applied,
    /// The places of the original constraints that are left, rewritten or not. New ones follow them.
    kept: Vec<u32>,
    steps: Steps,
    original_vars: usize,
}

impl Presolved {
    /// By constraint: the original one that it came from. For a new one, that is a guess: the first with most
    /// variables in common.
    pub fn sources(&self, original: &Problem) -> Vec<Option<usize>> {
        let mut uses = vec![Vec::new(); self.problem.vars().len()];
        for (at, constraint) in original.constraints().iter().enumerate() {
            constraint
                .for_each_var(&mut |x| uses[x.index()].extend((original.domain(x).size() > 1).then_some(at)));
        }
        let guess = |constraint: &Constraint| {
            let mut near = Vec::<usize>::new();
            constraint.for_each_var(&mut |x| near.extend(uses[x.index()].iter().take(200)));
            near.sort_unstable();
            near.chunk_by(|a, b| a == b).rev().max_by_key(|same| same.len()).map(|same| same[0])
        };
        let new = self.problem.constraints()[self.kept.len()..].iter().map(guess);
        self.kept.iter().map(|&at| Some(at as usize)).chain(new).collect()
    }

    /// The solution of the original problem that a solution of the simpler one stands for.
    pub fn restore(&self, solution: &Assignment) -> Assignment {
        let mut values = solution.clone();
        self.steps.undo(&mut values);
        values.0.truncate(self.original_vars);
        values
    }
}

pub fn presolve(original: &Problem, settings: Settings) -> Result<Presolved> {
    let mut draft = Draft::new(original, settings)?;
    let on_floats = floats::set_aside(&mut draft, original);
    draft.run(structure::tables::recover)?;
    simplify::sweep(&mut draft)?;
    draft.run(globals::trim)?;
    draft.run(dense_tables::expand)?;
    draft.run(structure::layers::add)?;
    draft.run(structure::look_ups::recover)?;
    reduce(&mut draft)?;
    let before = draft.changes();
    draft.run(two_values::substitute)?;
    if draft.changes() > before {
        reduce(&mut draft)?;
    }
    let before = draft.changes();
    if settings.keeps_one {
        draft.run(dominance::fix)?;
        // The passes below choose among equals, which would hide a symmetry.
        draft.run(symmetry::break_all)?;
    }
    if settings.learning {
        draft.run(structure::inverses::add)?;
        draft.run(structure::sequences::add_successors)?;
    }
    draft.run(shared_sums::share)?;
    draft.run(inline::substitute)?;
    draft.run(structure::at_most_one::recover)?;
    draft.run(structure::all_different::recover)?;
    draft.run(structure::disjunctive::recover)?;
    draft.run(structure::encodings::recover)?;
    draft.run(structure::assignment::recover)?;
    if settings.learning {
        draft.run(structure::resources::add)?;
        draft.run(structure::cases::add)?;
        draft.run(structure::tours::add_orders)?;
    }
    if draft.changes() > before {
        reduce(&mut draft)?;
    }
    // Nothing is simplified after this, which would merge the copies that it makes.
    if (settings.allows)("split") {
        split::split(&mut draft)?;
    }
    floats::put_back(&mut draft, on_floats);
    let applied = draft.applied;
    let kept = draft
        .live()
        .map(|live| live.0)
        .take_while(|&at| at < original.constraints().len())
        .map(|at| at as u32)
        .collect();
    let (mut problem, steps) = draft.finish();
    problem.search.was_linear = original.is_linear();
    Ok(Presolved { problem, applied, kept, steps, original_vars: original.vars().len() })
}

/// The rules that only make the model smaller.
fn reduce(draft: &mut Draft) -> Result {
    for _ in 0..draft.settings.params.presolve_rounds {
        let before = draft.changes();
        draft.run(duplicates::merge)?;
        draft.run(equivalences::merge)?;
        draft.run(|draft| {
            uses::for_each_free_var(draft, |draft, uses, x| {
                if unused::remove(draft, uses, x) { Ok(()) } else { polarity::exploit(draft, uses, x) }
            })
        })?;
        if draft.changes() - before <= draft.constraints.len() / 128 {
            break;
        }
    }
    Ok(())
}
