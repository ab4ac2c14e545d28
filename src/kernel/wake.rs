//! Wake lists: for each variable and kind of event, the constraints that react to it (§4.4).

use super::small::Rule;
use super::{Cell, Conflict, IntVar, Lit, Progress};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListId(u32);

impl ListId {
    /// Nobody listens, so the event is not even queued.
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub enum Wake {
    /// A small constraint, whose `from` is the event's variable.
    Link { rule: Rule, id: u32, to: IntVar, condition: Lit },
    /// The condition of this link and of the next became true.
    Condition { id: u32 },
    /// A small constraint with weights, too large to copy here.
    Scaled { id: u32 },
    /// Marks a delayed constraint with these abstract events (§4.6).
    Mark { id: u32, events: u8 },
    /// Marks it, and notes which of its variables moved.
    Touch { id: u32, index: u32 },
    /// The same, while `selector` can take the value `index`.
    TouchSelected { id: u32, index: u32, selector: IntVar },
    /// Takes the bound's move, times `weight`, off a slack, and marks only if that runs low.
    Slack { id: u32, events: u8, slack: Cell, condition: Lit, weight: i64 },
}

/// The link `condition → to ≥ from`, where `from` is the bound that holds the list. Such links are the
/// commonest wakes by far, so they have lists, and a loop, of their own.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub id: u32,
    pub to: IntVar,
    pub condition: Lit,
}

/// The wakes from `connected` on are of entailed constraints.
struct WakeList<W> {
    wakes: Vec<W>,
    connected: u32,
}

pub struct WakeLists<W = Wake> {
    lists: Vec<WakeList<W>>,
    /// Earlier values of `connected`, and the depth at which each changed.
    saved: Vec<(ListId, u32, u32)>,
    len: u64,
}

impl<W: Copy> WakeLists<W> {
    pub fn new() -> Self {
        Self { lists: vec![WakeList { wakes: Vec::new(), connected: 0 }], saved: Vec::new(), len: 0 }
    }

    /// The number of wakes ever connected.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Only at the root.
    pub fn connect(&mut self, id: &mut ListId, wake: W) {
        if *id == ListId::NONE {
            *id = ListId(self.lists.len() as u32);
            // Most lists never get a second entry.
            self.lists.push(WakeList { wakes: Vec::with_capacity(1), connected: 0 });
        }
        let list = &mut self.lists[id.0 as usize];
        list.wakes.truncate(list.connected as usize);
        list.wakes.push(wake);
        list.connected += 1;
        self.len += 1;
    }

    /// Wakes the list, and disconnects until backtracking each constraint that proves entailed.
    /// Returns the number woken.
    #[inline(always)]
    pub fn run(
        &mut self,
        id: ListId,
        depth: usize,
        mut react: impl FnMut(&W) -> Result<Progress, Conflict>,
    ) -> Result<u32, Conflict> {
        let list = &mut self.lists[id.0 as usize];
        let before = list.connected;
        let mut wakes = &mut list.wakes[..before as usize];
        let mut at = 0;
        while let Some(wake) = wakes.get(at) {
            match react(wake)? {
                Progress::Active => at += 1,
                Progress::Entailed => {
                    let last = wakes.len() - 1;
                    wakes.swap(at, last);
                    wakes = &mut wakes[..last];
                }
            }
        }
        list.connected = wakes.len() as u32;
        if list.connected < before && depth > 0 {
            self.saved.push((id, before, depth as u32));
        }
        Ok(before)
    }

    /// Does what [`run`](Self::run) does, for lists where entailment is too common and too random for
    /// the processor to predict: the loop has no branch on it. `react` says whether to keep a wake.
    #[inline(always)]
    pub fn sift(
        &mut self,
        id: ListId,
        depth: usize,
        mut react: impl FnMut(W) -> Result<bool, Conflict>,
    ) -> Result<u32, Conflict> {
        let list = &mut self.lists[id.0 as usize];
        let before = list.connected;
        let (wakes, mut kept) = (&mut list.wakes[..before as usize], 0);
        for at in 0..wakes.len() {
            let wake = wakes[at];
            let stays = react(wake)?;
            wakes[at] = std::mem::replace(&mut wakes[kept], wake);
            kept += usize::from(stays);
        }
        list.connected = kept as u32;
        if list.connected < before && depth > 0 {
            self.saved.push((id, before, depth as u32));
        }
        Ok(before)
    }

    pub fn backtrack(&mut self, depth: usize) {
        while let Some((id, connected, _)) = self.saved.pop_if(|saved| saved.2 as usize > depth) {
            self.lists[id.0 as usize].connected = connected;
        }
    }
}
