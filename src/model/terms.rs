//! Lists of weighted terms.

/// Sorts `terms` by what they weigh, adds up the weights of equal ones, and drops those that cancel.
pub fn merge_repeats<T: Ord + Copy>(terms: &mut Vec<(i128, T)>) {
    terms.sort_unstable_by_key(|term| term.1);
    terms.dedup_by(|next, kept| {
        let repeats = next.1 == kept.1;
        if repeats {
            kept.0 += next.0;
        }
        repeats
    });
    terms.retain(|term| term.0 != 0);
}
