//! The constants that steer the search, in one table. None of them changes an answer.
//!
//! A line gives the name, the type, the default and the range. The value `in tests` is the default of the
//! unit tests, whose problems are tiny and must still reach every technique.

use std::fmt;
use std::str::FromStr;

macro_rules! params {
    ($(#[doc = $doc:literal] $name:ident: $type:ty = $default:expr, $range:expr $(, in tests $tiny:expr)?;)*) => {
        /// The constants that steer the search. They are for experiments: unlike the rest of this
        /// library, their names, defaults and ranges may change in any release.
        ///
        /// ```
        /// let mut options = choco::Options::default();
        /// options.params.set("luby_scale", "512")?;
        /// assert!(options.params.set("luby_scale", "0").is_err());
        /// # Ok::<(), String>(())
        /// ```
        #[derive(Clone, Copy, PartialEq)]
        pub struct Params {
            $(#[doc = $doc] pub(crate) $name: $type,)*
        }

        impl Default for Params {
            fn default() -> Self {
                Self { $($name: $(if cfg!(test) { $tiny } else)? { $default },)* }
            }
        }

        impl Params {
            /// Sets one parameter. The error says what is wrong with the name or the value.
            pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
                match name {
                    $(stringify!($name) => self.$name = parse(name, value, $range)?,)*
                    _ => return Err(format!("there is no parameter `{name}`")),
                }
                Ok(())
            }

            /// Each parameter's name, value, range and meaning.
            fn rows(&self) -> Vec<[String; 4]> {
                vec![$([stringify!($name).into(), format!("{:?}", self.$name), format!("{:?}", $range), $doc.into()]),*]
            }
        }
    };
}

params! {
    // Presolve
    /// The most rounds of the rules that shrink the model.
    presolve_rounds: usize = 4, 0..=16;
    /// The most sweeps of simplification, forwards and backwards in turn.
    presolve_sweeps: usize = 8, 1..=32;
    /// What a pass may spend for each occurrence of a variable.
    presolve_work: usize = 32, 0..=1000;
    /// What a pass may spend besides.
    presolve_least_work: usize = 10_000, 0..=1_000_000;
    /// A definition of up to this many terms is inlined if it is used once.
    inline_terms: usize = 2, 1..=8;
    /// A remainder becomes a look-up if the dividend spans fewer values.
    tabulate_remainder: u64 = 128, 0..=4096;
    /// A product of two functions of one integer becomes a look-up if that spans fewer values.
    tabulate_product: u64 = 64, 0..=1024;
    /// A sum of this many terms is split into partial sums.
    split_sum_terms: usize = 200, 7..=10_000, in tests 7;
    /// The same for the objective, which is in most reasons.
    split_objective_terms: usize = 40, 7..=10_000, in tests 7;
    /// The smallest clique of disequalities that becomes all_different.
    recover_all_different: usize = 5, 3..=100, in tests 3;
    /// The smallest clique of pairs of tasks that becomes disjunctive.
    recover_disjunctive: usize = 5, 3..=100, in tests 3;
    /// The smallest clique of binary clauses that becomes an at-most-one.
    recover_at_most_one: usize = 25, 3..=1000, in tests 4;
    /// The same where there is an objective, whose relaxation gains by small ones too.
    merge_at_most_one: usize = 3, 3..=1000;
    /// The shortest constant array whose look-up may become a table.
    recover_table_length: usize = 64, 4..=10_000, in tests 4;
    /// Look-ups keep their literals, which learning prefers, up to this many cells in all.
    recover_table_cells: usize = 1 << 20, 0..=1 << 24, in tests 8;
    /// A table becomes clauses if it forbids at most this many tuples for each value of its variables.
    dense_table_clauses: u64 = 1, 0..=16;
    /// The fewest rows of an assignment that gets a weighted matching.
    recover_matching_rows: usize = 8, 3..=100, in tests 3;
    /// The most columns: more slow the search beyond what the bound repays.
    recover_matching_columns: u64 = 40, 3..=1000;
    /// The most implied constraints for the cases of sums over look-ups.
    case_constraints: usize = 20_000, 0..=1_000_000;
    /// The fewest positions of a priced sequence that gets successors.
    recover_successors: usize = 8, 3..=1000, in tests 3;
    /// The most clauses that keep a visit from between the ends of a tour's arc.
    order_clauses: usize = 300_000, 0..=10_000_000;
    /// The most edges of the graph in which symmetries are sought.
    symmetry_edges: usize = 300_000, 0..=10_000_000;
    /// The most places of a lexicographic constraint that breaks one.
    symmetry_length: usize = 50, 0..=1000;

    // Compiling
    /// An at-most-one of up to this many literals is a clause for each pair.
    at_most_one_pairs: usize = 24, 0..=200;
    /// A shorter gap in a domain is removed value by value.
    short_gap: u64 = 64, 0..=1024;
    /// Up to this many values of an array's entry get literals in advance.
    element_value_literals: u64 = 64, 0..=4096;
    /// A choice between two variables of up to this many values is clauses too.
    choice_values: u64 = 32, 0..=1000;
    /// Up to this many variable-value pairs of an all_different get literals in advance.
    distinct_value_literals: u64 = 1 << 18, 0..=1 << 22;
    /// The most such pairs for a matching that the model did not ask for.
    distinct_matching_edges: u64 = 1 << 14, 0..=1 << 22;
    /// In nvalue, comparing two variables costs about as much as this many literals.
    nvalue_literals_a_pair: u128 = 64, 0..=4096;
    /// A precedence chain is clauses up to this many elements times values.
    chain_literals: usize = 50_000, 0..=1_000_000;
    /// An unrolled automaton is clauses up to this many edges.
    automaton_clause_edges: usize = 2_000_000, 0..=20_000_000;
    /// A longer run of symbols that no move tells apart shares one label.
    automaton_single_symbols: u64 = 1024, 1..=100_000;
    /// A table of three or more columns is clauses up to this many rows.
    table_clause_rows: usize = 24, 0..=10_000;
    /// A binary table with at most this many pairs a value uses AC-4.
    table_ac4_pairs: usize = 2, 0..=100;
    /// The most combinations of values tried for a domain-consistent equation.
    domain_sum_combinations: u64 = 1 << 16, 0..=1 << 20;
    /// The most solutions of such an equation that get a literal.
    domain_sum_literals: usize = 1 << 12, 0..=1 << 16;
    /// The most tasks that get a literal, or a propagator's look, for each pair.
    paired_tasks: usize = 250, 0..=2000;
    /// On a cumulative of up to this many tasks, those that clash get literals for their order.
    clashing_tasks: usize = 64, 0..=1000;

    // Floats
    /// The most rounds of tangents at one node.
    tangent_rounds: usize = 4, 0..=50;
    /// Where Newton's method keeps failing, it waits for up to half this many nodes.
    newton_wait: u32 = 16, 0..=1000;
    /// The same for the linear program of the floats, where it keeps being no help.
    float_relaxation_wait: u32 = 64, 0..=1000;

    // Learned clauses
    /// Clauses up to this LBD are the core tier.
    core_lbd: u32 = 2, 1..=8;
    /// Clauses up to this LBD are the middle tier.
    middle_lbd: u32 = 6, 1..=20;
    /// A core clause stays while this active: one use in about 90,000 conflicts.
    core_least_activity: f32 = 1e-20, 0.0..=10.0;
    /// A middle clause stays while this active: one use in about 5,000 conflicts.
    middle_least_activity: f32 = 0.1, 0.0..=10.0;
    /// A use of a clause counts for less by this factor with each later conflict.
    clause_decay: f32 = 0.9995, 0.999..=1.0;
    /// Conflicts before the first reduction of the clause store.
    reduce_interval: u32 = 5000, 1..=50_000;
    /// What each reduction adds to that interval.
    reduce_interval_step: u32 = 250, 1..=5000;
    /// The interval, and with it the store, stops growing here.
    reduce_last_interval: u32 = 10_000, 200..=50_000;
    /// Clauses of greater LBD are seldom kept long enough to repay vivification.
    vivify_lbd: u32 = 6, 1..=100;
    /// Longer clauses almost never subsume another.
    subsume_size: usize = 30, 3..=1000;

    // Branching and restarts
    /// VSIDS decay in the stable mode.
    stable_decay: f32 = 0.95, 0.5..=1.0;
    /// VSIDS decay in the focused mode.
    focused_decay: f32 = 0.9, 0.5..=1.0;
    /// An integer gathers the activity of all its bounds, so each counts for this much.
    integer_activity: f32 = 0.1, 0.01..=1.0;
    /// A warm start that has led to no solution within this many failures is dropped.
    warm_start_failures: u32 = 1000, 1..=100_000;
    /// After this many failures among the variables that the model's search leaves open, those go by activity.
    leftover_failures: u64 = 100, 0..=100_000, in tests 2;
    /// After this many solutions in quick succession, the model's search too asks for greater gains.
    model_step_solutions: u64 = 64, 1..=100_000, in tests 2;
    /// The failures within which a solution counts as quick, and that such a gain may cost.
    model_step_failures: u64 = 50, 1..=10_000;
    /// The focused mode restarts when the recent mean LBD is this far above the lasting one.
    restart_margin: f64 = 1.1, 1.0..=2.0;
    /// The fewest conflicts between two such restarts.
    restart_least_run: u64 = 10, 1..=1000, in tests 1;
    /// The conflicts that the recent mean covers.
    restart_recent_window: u64 = 30, 1..=1000;
    /// The conflicts that the lasting mean covers.
    restart_lasting_window: u64 = 3000, 1..=100_000;
    /// The failures in a unit of the Luby sequence of free search.
    luby_scale: u64 = 100, 1..=10_000, in tests 2;
    /// The model's search fixes an integer in one decision, which flatters its LBD by this factor.
    annotation_handicap: f64 = 2.0, 0.5..=8.0;
    /// The least share of the model's search within free search.
    annotation_least_share: f64 = 0.5, 0.01..=1.0;
    /// The least share of the stable and of the focused mode.
    mode_least_share: f64 = 0.2, 0.01..=1.0;
    /// The share of the quick restarts with random strategies, until there is a solution.
    sampling_share: f64 = 0.2, 0.0..=10.0;
    /// The failures in a unit of their Luby sequence.
    sampling_scale: u64 = 5, 1..=10_000, in tests 1;
    /// The most failures of complete search between two exchanges.
    episode_failures: u64 = 500, 1..=10_000, in tests 5;
    /// After this many, a listing of solutions branches on the outputs first.
    most_blocking_clauses: u64 = 2000, 0..=100_000, in tests 8;
    /// A listing tries with and without learning for this much work, and keeps the faster; 0 always learns.
    listing_span: u64 = 2_000_000, 0..=100_000_000, in tests 100;

    // Inprocessing
    /// Round n, up to 10, comes n times this many failures after the one before.
    inprocess_interval: u64 = 1000, 1..=100_000, in tests 2;
    /// The work that each technique may do in a round besides its share.
    inprocess_least_work: u64 = 0, 0..=1_000_000, in tests 1000;
    /// The most work of probing, against that of the search.
    probing_share: f64 = 0.1, 0.0..=1.0;
    /// The most work of vivification, against that of the search.
    vivification_share: f64 = 0.2, 0.0..=1.0;
    /// A sweep over all clauses waits until the search has done this many times its work.
    sweep_patience: u64 = 20, 0..=1000, in tests 1;

    // Cores
    /// The most failures in an episode of core-guided search.
    core_failures: u64 = 200, 1..=10_000;
    /// The most attempts to shorten a core.
    core_trims: usize = 8, 0..=100;
    /// The failures allowed in each attempt.
    core_trim_failures: u64 = 10, 0..=1000;
    /// After this many failures, a set of assumptions is checked afresh, with presolve.
    assumption_failures: u64 = 3000, 0..=1_000_000;

    // Large neighbourhood search
    /// The failures allowed in a neighbourhood while gains come easily.
    lns_least_failures: f64 = 10.0, 1.0..=1000.0;
    /// The failures allowed when gains are rarest.
    lns_most_failures: f64 = 2000.0, 1.0..=20_000.0;
    /// The failures in each attempt at a first solution.
    lns_start_failures: u64 = 200, 1..=10_000;
    /// After this many neighbourhoods without a gain, some seek only an equally good solution.
    lns_plateau: u64 = 10, 0..=1000;
    /// The share of them that do.
    lns_sideways: f64 = 0.4, 0.0..=1.0;
    /// After this many, the centre takes a walk through worse solutions.
    lns_patience: u64 = 200, 1..=100_000, in tests 15;
    /// What a family that never pays counts for, against 1 for a usual improvement.
    lns_exploration: f64 = 0.05, 0.001..=1.0;
    /// A constraint on more variables says little about which belong together.
    lns_graph_arity: usize = 100, 2..=10_000;
    /// With this many terms in the objective, each family also runs with most of them capped.
    lns_capped_terms: usize = 8, 1..=1_000_000, in tests 2;
    /// The most stretches of a tour that are set free at once.
    lns_path_stretches: usize = 6, 1..=50;
    /// The most trial propagations for one propagation-guided neighbourhood.
    lns_trials: usize = 8, 1..=100;
    /// The variables that each trial remembers as close.
    lns_closest: usize = 16, 1..=200;
    /// Each posted precedence slows propagation a little, so their number is limited.
    lns_precedences_a_task: usize = 100, 0..=1000;
    /// The good solutions that it may go back to after a stall.
    lns_pool: usize = 4, 1..=100;
    /// The share of the stalls after which it jumps to a distant solution.
    lns_jumps: f64 = 0.5, 0.0..=1.0;
    /// The least share of the time that either small neighbourhoods or subproblems get.
    lns_kind_share: f64 = 0.2, 0.01..=0.5;
    /// The first subproblem waits for this many times the work that setting it up takes.
    subproblem_delay: f64 = 10.0, 0.0..=1000.0, in tests 0.0;
    /// The failures allowed in a subproblem.
    subproblem_failures: u64 = 1000, 1..=100_000;

    // Local search
    /// The work in an episode of local search.
    walk_episode: u64 = 500_000, 100..=1_000_000, in tests 1000;
    /// The shortest run, in multiples of the model's size.
    walk_least_sweeps: u64 = 200, 1..=2000;
    /// The failures allowed in completing an assignment.
    walk_repair_failures: u64 = 200, 0..=10_000;

    // The linear relaxation
    /// The work that a search does before it builds its relaxation, and as much again for 1,000 constraints.
    lp_delay: u64 = 300_000, 0..=100_000_000, in tests 0;
    /// The work that the relaxation gets to show its worth.
    lp_grant: u64 = 500_000, 0..=100_000_000;
    /// Its share of the work while it prunes nothing.
    lp_least_share: f64 = 0.015, 0.0..=10.0;
    /// What a conflict earns it, against the work of the subtree that this closes.
    lp_conflict_reward: f64 = 1.0, 0.0..=100.0;
    /// The light relaxation gets this many times that share and that reward.
    lp_light_favour: f64 = 5.0, 0.0..=100.0;
    /// The most work of one solve below the root.
    lp_node_work: u64 = 10_000_000, 1..=100_000_000;
    /// The most rounds of cuts at the root.
    lp_cut_rounds: usize = 60, 0..=1000;
    /// The work of the separators in one round.
    lp_cut_work: u64 = 4_000_000, 0..=100_000_000;
    /// Cutting ends when this many rounds have gained too little.
    lp_cut_patience: usize = 4, 1..=100;
    /// That is this part of what all rounds have gained.
    lp_cut_least_gain: f64 = 0.01, 0.0..=1.0;
    /// The most literals that are probed for implied bounds in a round of cuts.
    cut_probed_literals: usize = 1000, 0..=100_000;
    /// The most terms of rows that one probe visits.
    cut_probe_terms: usize = 3000, 1..=100_000;
    /// The most literals from which a clique is grown.
    cut_clique_literals: usize = 1000, 0..=100_000;
    /// The most rows that are eliminated modulo two.
    cut_zero_half_rows: usize = 2000, 0..=100_000;
    /// The most rows that are added up along continuous columns.
    cut_path_rows: usize = 6, 0..=20;
    /// The most items that rounding tries as divisors and as complements.
    cut_mir_items: usize = 12, 0..=100;
    /// The longest knapsack in which a cover is sought.
    cut_cover_items: usize = 1000, 0..=100_000;
    /// The most rows of the tableau that are rounded.
    cut_gomory_rows: usize = 200, 0..=10_000;
    /// A Gomory cut may have this many terms.
    cut_gomory_terms: usize = 100, 0..=10_000;
    /// It may have this part of the columns besides.
    cut_gomory_density: f64 = 0.15, 0.0..=1.0;
    /// A column's pseudo-costs are trusted after this many records in each direction.
    lp_reliability: u32 = 4, 0..=100;
    /// The most pivots for a child in strong branching.
    lp_strong_pivots: u64 = 50, 1..=1000;
    /// Strong branching stops after this many columns that are no better.
    lp_strong_lookahead: usize = 8, 0..=100;
    /// Its most work, against the rest of the simplex's.
    lp_strong_share: f64 = 0.5, 0.0..=10.0;
    /// The work that it may do besides.
    lp_strong_work: u64 = 20_000_000, 0..=1_000_000_000;
    /// A plunge ends where the relaxation is this part of the gap above the bound.
    lp_plunge_gap: f64 = 0.5, 0.0..=1.0;
    /// After this many nodes, it ends at the next leaf.
    lp_plunge_steps: u32 = 100, 0..=10_000, in tests 2;
    /// The failures allowed in completing a whole vertex.
    lp_completion_failures: u64 = 10, 1..=1000;
    /// The work of fruitless dives and neighbourhoods, against that of the tree.
    lp_heuristic_share: f64 = 0.2, 0.0..=10.0;
    /// The work allowed in one of them, or a tenth of all so far if that is more.
    lp_heuristic_work: u64 = 5_000_000, 1..=100_000_000;
    /// The failures allowed in a dive.
    lp_dive_failures: u64 = 10, 0..=1000;
    /// The most rounds of the feasibility pump.
    lp_pump_rounds: usize = 20, 0..=1000;
    /// The most nodes in the tree of RINS or RENS.
    lp_neighbourhood_nodes: usize = 1000, 1..=100_000;

    // The portfolio
    /// The work in a strategy's turn: about a twentieth of a second.
    turn_work: u64 = 5_000_000, 1..=20_000_000, in tests 200;
    /// The turns that a thread's first strategy has alone.
    head_start_turns: u64 = 4, 0..=100;
    /// The share of a strategy that improves the solution on every turn, and fastest.
    winner_share: f64 = 4.0, 0.5..=16.0;
    /// The share that large neighbourhoods keep when they find nothing.
    lns_least_share: f64 = 0.15, 0.01..=1.0;
    /// The share that local search keeps before the first solution.
    walk_start_share: f64 = 0.08, 0.01..=1.0;
    /// The share that it keeps after.
    walk_least_share: f64 = 0.02, 0.01..=1.0;
    /// The share that cores keep when they do not raise the bound.
    cores_least_share: f64 = 0.03, 0.01..=1.0;
    /// The share that the search on the relaxation keeps when it makes no progress.
    lp_search_least_share: f64 = 0.03, 0.01..=10.0;
    /// Its share for closing the whole gap in the latter half of its time.
    lp_search_share: f64 = 8.0, 0.0..=100.0;
    /// What a relaxation that closes the whole gap at the root counts for, as such progress.
    lp_tightness_progress: f64 = 0.06, 0.0..=1.0;
    /// What is left of a share after a turn without progress.
    share_decay: f64 = 0.85, 0.1..=1.0;
    /// The longest nogood that workers trade.
    share_size: usize = 8, 0..=1000;
    /// Its greatest LBD.
    share_lbd: u32 = 2, 0..=100;
    /// The longest among a few threads, or among ranks.
    share_size_few_threads: usize = 30, 0..=1000;
    /// Its greatest LBD.
    share_lbd_few_threads: u32 = 5, 0..=100;
    /// Up to this many threads of one process are few.
    few_threads: usize = 16, 1..=1024;
    /// Past this many workers, most of the others split the proof into cubes.
    portfolio_workers: usize = 8, 3..=4096, in tests 3;
    /// A worker fails this often in a cube before it cuts it.
    split_failures: u64 = 40, 0..=100_000, in tests 0;
    /// The facts in the nogoods that one rank passes up in a round. Each doubling of the ranks adds as many.
    round_facts: usize = 1000, 0..=1_000_000;
    /// The most facts in the learned clauses of a checkpoint.
    checkpoint_facts: usize = 4_000_000, 0..=100_000_000;
    /// Runs this many ranks in turn, on a clock of work, and logs the clock.
    simulated_ranks: usize = 0, 0..=4096;
    /// The work that counts as a millisecond there.
    simulated_speed: u64 = 100_000, 1..=1_000_000, in tests 20;
    /// The milliseconds in which a simulated message arrives.
    simulated_delay: u64 = 1, 0..=1000;
}

fn parse<T: FromStr + PartialOrd + fmt::Debug>(
    name: &str,
    value: &str,
    range: std::ops::RangeInclusive<T>,
) -> Result<T, String> {
    let parsed = value.parse().ok().filter(|parsed| range.contains(parsed));
    parsed.ok_or_else(|| format!("`{name}` must be a number in {range:?}, and `{value}` is not"))
}

/// A line for each parameter: its name, value, range and meaning.
impl fmt::Display for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = self.rows().into_iter();
        rows.try_for_each(|[name, value, range, meaning]| {
            writeln!(f, "{name:<26} {value:<9} {range:<15}{meaning}")
        })
    }
}

/// Only what differs from the defaults.
impl fmt::Debug for Params {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed =
            self.rows().into_iter().zip(Self::default().rows()).filter(|(row, default)| row != default);
        f.debug_list().entries(changed.map(|([name, value, ..], _)| format!("{name}={value}"))).finish()
    }
}

#[cfg(test)]
impl Params {
    /// Draws about half of the parameters from their ranges. Low values are the likeliest, since they open the
    /// code behind size thresholds to small problems.
    pub(crate) fn random(random: &mut fastrand::Rng) -> Self {
        let mut params = Self::default();
        for [name, value, range, _] in params.rows() {
            let ends = range.split_once("..=").expect("a range has two ends");
            let [low, high] = [ends.0, ends.1].map(|end| end.parse::<f64>().expect("an end is a number"));
            let drawn = (low + (high - low + 1.0).powf(random.f64().powi(3)) - 1.0).clamp(low, high);
            if random.bool() {
                let drawn = if value.contains(['.', 'e']) { drawn } else { drawn.floor() };
                params.set(&name, &drawn.to_string()).expect("it is within the range");
            }
        }
        Self { simulated_ranks: 0, ..params }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_within_its_range() {
        let mut params = Params::default();
        for [name, value, ..] in params.rows() {
            params.set(&name, &value).unwrap();
        }
        assert_eq!(params, Params::default());
    }

    #[test]
    fn a_bad_name_or_value_is_named() {
        for (name, value) in
            [("magic", "1"), ("luby_scale", "0"), ("luby_scale", "1.5"), ("lns_sideways", "NaN")]
        {
            assert!(Params::default().set(name, value).unwrap_err().contains(name));
        }
    }
}
