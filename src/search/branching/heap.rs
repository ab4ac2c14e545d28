//! A binary heap of Booleans by score, in which a score can rise.

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Heap {
    /// With a copy of the score, so that sifting stays within this vector.
    entries: Vec<(f32, u32)>,
    /// By Boolean: its score, and its place among the entries.
    items: Vec<(f32, u32)>,
}

impl Heap {
    pub fn grow(&mut self, items: usize) {
        self.items.resize(items, (0.0, ABSENT));
    }

    pub fn score(&self, item: usize) -> f32 {
        self.items[item].0
    }

    pub fn raise(&mut self, item: usize, gain: f32) {
        let (score, place) = &mut self.items[item];
        *score += gain;
        if *place != ABSENT {
            let (place, entry) = (*place as usize, (*score, item as u32));
            self.sift_up(place, entry);
        }
    }

    pub fn scale(&mut self, factor: f32) {
        self.items.iter_mut().chain(&mut self.entries).for_each(|(score, _)| *score *= factor);
    }

    #[inline]
    pub fn insert(&mut self, item: usize) {
        let (score, place) = self.items[item];
        if place == ABSENT {
            self.entries.push((score, item as u32));
            self.sift_up(self.entries.len() - 1, (score, item as u32));
        }
    }

    pub fn top(&self) -> Option<usize> {
        self.entries.first().map(|entry| entry.1 as usize)
    }

    pub fn pop(&mut self) {
        let (_, top) = self.entries.swap_remove(0);
        self.items[top as usize].1 = ABSENT;
        let Some(&entry) = self.entries.first() else { return };
        let mut place = 0;
        while let Some(left) = self.entries.get(2 * place + 1) {
            let right_is_higher = self.entries.get(2 * place + 2).is_some_and(|right| right.0 > left.0);
            let child = 2 * place + 1 + usize::from(right_is_higher);
            if self.entries[child].0 <= entry.0 {
                break;
            }
            self.put(place, self.entries[child]);
            place = child;
        }
        self.put(place, entry);
    }

    fn sift_up(&mut self, mut place: usize, entry: (f32, u32)) {
        while place > 0 && self.entries[(place - 1) / 2].0 < entry.0 {
            self.put(place, self.entries[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    fn put(&mut self, place: usize, entry: (f32, u32)) {
        self.entries[place] = entry;
        self.items[entry.1 as usize].1 = place as u32;
    }
}
