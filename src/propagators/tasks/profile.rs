//! The load that a resource is sure to carry, as a step function. Its size depends on the number
//! of tasks, and not on the horizon.

/// The load is `load` from `start` up to but not including `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    pub start: i64,
    pub end: i64,
    pub load: i64,
}

impl Segment {
    #[inline]
    pub fn is_empty(self) -> bool {
        (self.start >= self.end) | (self.load <= 0)
    }
}

#[derive(Default)]
pub struct Profile {
    is_mirrored: bool,
    changes: Vec<(i64, i64)>,
    /// In order, and only where the load is positive. None straddles an end of a part.
    pub segments: Vec<Segment>,
}

impl Profile {
    /// Stacks up `parts`. Empty ones are left out.
    pub fn rebuild(&mut self, parts: impl Iterator<Item = Segment>) {
        self.is_mirrored = false;
        self.changes.clear();
        for part in parts.filter(|part| !part.is_empty()) {
            self.changes.extend([(part.start, part.load), (part.end, -part.load)]);
        }
        self.changes.sort_unstable_by_key(|&(time, _)| time);
        self.segments.clear();
        let (mut start, mut load) = (0, 0);
        for &(end, change) in &self.changes {
            if load > 0 && start < end {
                self.segments.push(Segment { start, end, load });
            }
            (start, load) = (end, load + change);
        }
    }

    /// Makes time run as in the parts given, or the other way.
    pub fn orient(&mut self, mirrored: bool) {
        if std::mem::replace(&mut self.is_mirrored, mirrored) == mirrored {
            return;
        }
        self.segments.reverse();
        for segment in &mut self.segments {
            (segment.start, segment.end) = (-segment.end, -segment.start);
        }
    }

    /// The index of the first segment that ends after `time`.
    pub fn first_after(&self, time: i64) -> usize {
        self.segments.partition_point(|segment| segment.end <= time)
    }
}
