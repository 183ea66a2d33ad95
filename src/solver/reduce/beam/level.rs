//! The best states with one number of runs.

use rustc_hash::FxHashSet;

use super::state::State;

pub struct Level {
    states: Vec<State>,
    seen: FxHashSet<u64>,
    most: usize,
    /// The `ln_z` that a state must beat, once the level has been full.
    threshold: f32,
}

impl Level {
    pub fn new(most: usize) -> Self {
        Self { states: Vec::new(), seen: FxHashSet::default(), most, threshold: f32::MIN }
    }

    /// Says yes only once for each state.
    pub fn is_new(&mut self, hash: u64) -> bool {
        self.seen.insert(hash)
    }

    pub fn is_empty(&self) -> bool {
        self.states.is_empty()
    }

    pub fn threshold(&self) -> f32 {
        self.threshold
    }

    pub fn would_keep(&self, ln_z: f32) -> bool {
        ln_z > self.threshold && ln_z.is_finite()
    }

    pub fn keep(&mut self, state: State) {
        self.states.push(state);
        if self.states.len() > self.most + self.most / 4 {
            self.states.select_nth_unstable_by(self.most, |a, b| b.ln_z.total_cmp(&a.ln_z));
            self.threshold = self.states[self.most].ln_z;
            self.states.truncate(self.most);
        }
    }

    /// The best first.
    pub fn into_states(mut self) -> Vec<State> {
        self.states.sort_unstable_by(|a, b| b.ln_z.total_cmp(&a.ln_z));
        self.states
    }
}
