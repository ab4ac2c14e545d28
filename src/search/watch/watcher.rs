//! Following one worker: its kernel's journal and its moves in the tree.

use std::sync::Arc;

use super::labels::Labels;
use super::origins::Origins;
use super::profile::{Effort, Profile};
use super::profiler::{Fate, Profiler};
use super::trace::Trace;
use super::{Outlets, Watch};
use crate::kernel::{Fact, IntVar, Kernel, Note, Posting, Reason, Step, Store};
use crate::learning::{Analyzer, Clauses, positions_behind_conflict};
use crate::model::Problem;
use crate::search::image::Image;

#[derive(Clone, Copy)]
pub enum Move {
    Propagated,
    /// Before the choice point opens.
    Decide(Fact),
    /// The other branch of a decision.
    Refute(Fact),
    /// Before the conflict is analysed.
    Fail,
    /// The analyzer holds the nogood.
    Learn,
    /// Before the choice points past this depth close.
    BackTo(usize),
    Restart,
    Solution,
}

pub struct Watcher {
    watch: Watch,
    labels: Labels,
    origins: Origins,
    /// The latest step of propagation.
    step: Step,
    /// By position on the trail: the source that made the update, if it is known.
    authors: Vec<Option<usize>>,
    /// What the latest learned clause sets.
    lesson: Option<Fact>,
}

impl Watcher {
    pub fn new(watch: &Watch, problem: &Problem, images: &[Image], origins: Origins) -> Self {
        if let Some(profile) = watch.outlets().as_mut().and_then(|outlets| outlets.profile.as_mut()) {
            profile.names = Arc::clone(&watch.names);
        }
        let labels = Labels::new(problem, images, &watch.names);
        Self { watch: watch.clone(), labels, origins, step: Step::Clauses, authors: Vec::new(), lesson: None }
    }

    pub fn see(&mut self, happened: Move, kernel: &mut Kernel, clauses: &Clauses, analyzer: &Analyzer) {
        let watch = self.watch.clone();
        let Some(mut outlets) = watch.outlets() else { return };
        let Outlets { trace, profiler, profile } = &mut *outlets;
        for note in kernel.store.take_notes() {
            let author = self.follow(note, &kernel.store);
            trace.iter_mut().for_each(|trace| self.trace_note(note, author, &kernel.store, trace));
            profile.iter_mut().for_each(|profile| self.count(note, author, profile));
        }
        trace.iter_mut().for_each(|trace| self.trace_move(happened, analyzer.nogood(), &kernel.store, trace));
        profiler
            .iter_mut()
            .for_each(|profiler| self.draw(happened, analyzer.nogood(), &kernel.store, profiler));
        if let (Move::Fail, Some(profile)) = (happened, profile) {
            self.blame(kernel, clauses, profile);
        }
    }

    /// Keeps up with the journal. Returns the source of an update.
    fn follow(&mut self, note: Note, store: &Store) -> Option<usize> {
        match note {
            Note::Began(step) => self.step = step,
            Note::Update { fact, reason, position } => {
                let author = self.author(fact, reason, store);
                self.authors.resize(position as usize, None);
                self.authors.push(author);
                return author;
            }
            _ => {}
        }
        None
    }

    fn author(&self, fact: Fact, reason: Reason, store: &Store) -> Option<usize> {
        let constraint = match (reason, self.step) {
            (Reason::Link(code), _) => self.origins.of_posting(Posting::Link(code >> 1)),
            (Reason::Scaled(code), _) => self.origins.of_posting(Posting::Scaled(code >> 1)),
            (Reason::Clause(clause), _) => self.origins.of_clause(clause),
            (Reason::Literal(other), Step::Clauses) => {
                self.origins.of_binary(store.existing_literal(fact)?, !other)
            }
            (_, Step::Delayed { id, .. }) => self.origins.of_posting(Posting::Propagator(id)),
            _ => None,
        };
        self.watch.names.source_of(constraint?)
    }

    fn source(&self, source: Option<usize>) -> String {
        let unknown = if self.step == Step::Clauses { "a learned clause" } else { "the domain" };
        source.map_or(unknown.into(), |at| self.watch.names.sources[at].to_string())
    }

    fn source_of(&self, posting: Posting) -> Option<usize> {
        self.watch.names.source_of(self.origins.of_posting(posting)?)
    }

    fn trace_note(&self, note: Note, author: Option<usize>, store: &Store, trace: &mut Trace) {
        let (labels, depth) = (&self.labels, store.depth());
        match note {
            Note::Event { fact, level, cause } => {
                let kind = match fact {
                    Fact::AtLeast(side, _) => labels.bound_event(side),
                    Fact::NotEqual(..) => "REMOVAL",
                    Fact::Lit(_) | Fact::Equal(..) => "INSTANTIATE",
                };
                let cause = cause.map_or("none".into(), |cause| self.source(self.source_of(cause)));
                trace.line(
                    depth,
                    "event",
                    format_args!("{kind} {}, level {level}, cause {cause}", labels.fact(fact, store)),
                );
            }
            Note::Merged(side) => {
                let (kind, x) = (labels.bound_event(side), labels.variable(side));
                trace.line(depth, "merge", format_args!("{kind} on {x} joins the one that waits"));
            }
            Note::Fixed(side) => {
                let (kind, x) = (labels.bound_event(side), labels.variable(side));
                trace.line(depth, "strengthen", format_args!("{kind} on {x} becomes INSTANTIATE"));
            }
            Note::AtBound(side, value) => {
                let removal = labels.fact(!IntVar::from(side).equals(value), store);
                trace.line(
                    depth,
                    "strengthen",
                    format_args!("REMOVAL {removal} becomes {}", labels.bound_event(side)),
                );
            }
            Note::Began(Step::Delayed { id, level }) => {
                let source = self.source(self.source_of(Posting::Propagator(id)));
                trace.line(depth, "run", format_args!("level {level}, {source}"));
            }
            Note::Update { fact, reason, .. } if !self.is_echo(fact, reason, store) => {
                let by = if reason == Reason::Holes { "the domain".into() } else { self.source(author) };
                trace.line(depth, "update", format_args!("{} by {by}", labels.fact(fact, store)));
            }
            Note::Began(_) | Note::Update { .. } | Note::Ended(_) => {}
        }
    }

    /// An update that only keeps a variable and its literals in step.
    fn is_echo(&self, fact: Fact, reason: Reason, store: &Store) -> bool {
        let var = |fact| match fact {
            Fact::Lit(_) => None,
            Fact::AtLeast(side, _) | Fact::Equal(side, _) | Fact::NotEqual(side, _) => Some(side.var()),
        };
        match reason {
            Reason::Passed(_) | Reason::BoundsMet => true,
            Reason::Literal(lit) => var(fact).is_some() && var(fact) == var(store.meaning(lit)),
            _ => false,
        }
    }

    fn trace_move(&self, happened: Move, nogood: &[Fact], store: &Store, trace: &mut Trace) {
        let (depth, shown) = (store.depth(), |fact| self.labels.fact(fact, store));
        match happened {
            Move::Propagated => trace.flush(),
            Move::Decide(fact) => trace.line(depth + 1, "decide", shown(fact)),
            Move::Refute(fact) => trace.line(depth, "refute", shown(fact)),
            Move::Fail => {
                let (fact, reason) = store.failure();
                let wanted = Some(shown(fact))
                    .filter(|fact| fact != "false")
                    .map(|fact| format!(", which needs {fact}"));
                let source = self.source(self.author(fact, reason, store));
                trace.line(depth, "fail", format_args!("in {source}{}", wanted.unwrap_or_default()));
            }
            Move::Learn => trace.line(depth, "learn", self.clause(nogood, " \\/ ", store)),
            Move::BackTo(target) => trace.line(depth, "back", format_args!("to depth {target}")),
            Move::Restart if depth > 0 => trace.line(depth, "restart", ""),
            Move::Restart => {}
            Move::Solution => {
                trace.line(depth, "solution", "");
                trace.flush();
            }
        }
    }

    fn clause(&self, nogood: &[Fact], separator: &str, store: &Store) -> String {
        Vec::from_iter(nogood.iter().map(|&fact| self.labels.fact(!fact, store))).join(separator)
    }

    fn draw(&mut self, happened: Move, nogood: &[Fact], store: &Store, profiler: &mut Profiler) {
        match happened {
            Move::Propagated => {}
            Move::Decide(fact) => profiler.branch(store.depth(), self.labels.fact(fact, store)),
            Move::Refute(fact) => profiler.node.label = self.labels.fact(fact, store),
            Move::Fail if profiler.node.fate != Fate::Solved => profiler.node.fate = Fate::Failed,
            Move::Fail => {}
            Move::Learn => {
                // The profiler takes a space to part two literals.
                profiler.node.nogood = self.clause(nogood, "\t", store).replace(' ', "").replace('\t', " ");
                self.lesson = Some(!nogood[0]);
            }
            Move::BackTo(depth) => {
                profiler.back_to(depth);
                profiler.node.label =
                    self.lesson.take().map(|fact| self.labels.fact(fact, store)).unwrap_or_default();
            }
            Move::Restart => profiler.restart(),
            Move::Solution => profiler.node.fate = Fate::Solved,
        }
    }

    fn count(&self, note: Note, author: Option<usize>, profile: &mut Profile) {
        let predicate = |source: Option<usize>| Some(self.watch.names.sources[source?].predicate.as_str());
        let (level, class) = match self.step {
            Step::Clauses => (None, "all clauses"),
            Step::Small(level) => (Some(level), "all wake lists"),
            Step::Delayed { id, level } => {
                (Some(level), predicate(self.source_of(Posting::Propagator(id))).unwrap_or("other"))
            }
        };
        match note {
            Note::Ended(time) => {
                let add =
                    |effort: &mut Effort| (effort.runs, effort.time) = (effort.runs + 1, effort.time + time);
                add(profile.levels.entry(level).or_default());
                add(profile.class(class));
            }
            Note::Update { reason: Reason::Passed(_) | Reason::BoundsMet, .. } => {}
            Note::Update { .. } => {
                profile.levels.entry(level).or_default().prunings += 1;
                profile.class(predicate(author).unwrap_or(class)).prunings += 1;
            }
            _ => {}
        }
    }

    /// The constraint that failed and, under learning, those that led there from the last decision.
    fn blame(&self, kernel: &Kernel, clauses: &Clauses, profile: &mut Profile) {
        let store = &kernel.store;
        let (fact, reason) = store.failure();
        let mut blamed = Vec::from_iter(self.author(fact, reason, store));
        if store.is_learning() && store.depth() > 0 {
            let positions = positions_behind_conflict(kernel, clauses).into_iter();
            blamed.extend(positions.filter_map(|position| *self.authors.get(position as usize)?));
        }
        blamed.sort_unstable();
        blamed.dedup();
        blamed.into_iter().for_each(|source| *profile.blame.entry(source).or_default() += 1);
        profile.conflicts += 1;
    }
}
