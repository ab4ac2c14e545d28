//! Sorting a list that a propagator keeps between runs, and whose order changes little.

/// By insertion, unless that turns out to move too much.
#[inline]
pub fn resort<T: Copy>(items: &mut [T], key: impl Fn(&T) -> i64) {
    const MOVES_PER_ITEM: usize = 8;
    let mut moves = 0;
    for next in 1..items.len() {
        let (item, mut at) = (items[next], next);
        while at > 0 && key(&items[at - 1]) > key(&item) {
            items[at] = items[at - 1];
            at -= 1;
        }
        items[at] = item;
        moves += next - at;
        if moves > MOVES_PER_ITEM * items.len() {
            return items.sort_unstable_by_key(key);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sorts_however_shuffled() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in 0..100 {
            let mut items: Vec<_> = (0..len).collect();
            random.shuffle(&mut items);
            super::resort(&mut items, |&item| item);
            assert!(items.into_iter().eq(0..len));
        }
    }
}
