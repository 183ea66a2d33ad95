//! What the exhaustive stages share: one pass that tries every group of runs once.

use crate::solver::budget::{Budget, Ticks};
use crate::solver::problem::{
    JumboId, Lots, Pattern, Problem, Reels, Run, WidthId, within_result_limits,
};

/// A plan under reduction. No group within the first `settled` runs can be reduced.
pub struct Table<'a> {
    pub problem: &'a Problem,
    pub runs: Vec<Run>,
    settled: usize,
}

/// What a group of runs makes of each of its widths, widest first.
pub type Output = Vec<(WidthId, Reels)>;

/// Fewer runs that make the same reels as those at the places `old`.
pub struct Reduction {
    pub old: Vec<usize>,
    pub new: Vec<Run>,
}

/// Asks `find` for a reduction among one run and the runs before it, for each run in turn. Changed
/// runs go to the back, so at the end every group has been tried as it then stands.
pub fn settle(
    problem: &Problem,
    runs: Vec<Run>,
    budget: &mut Budget,
    mut find: impl FnMut(&Table, usize, &mut Budget) -> Option<Reduction>,
) -> Vec<Run> {
    let mut table = Table { problem, runs, settled: 0 };
    while table.settled < table.runs.len() && budget.spend(10) {
        match find(&table, table.settled, budget) {
            Some(reduction) => table.apply(reduction),
            None => table.settled += 1,
        }
    }
    table.runs
}

impl Table<'_> {
    /// The reduction, if the plan would keep every rule. `new` holds each pattern once.
    pub fn propose(&self, old: &[usize], new: &[Run], budget: &mut Budget) -> Option<Reduction> {
        let (problem, rules) = (self.problem, &self.problem.rules);
        let keeps_floor = |&place: &usize| {
            let pattern = &self.runs[place].pattern;
            let kept =
                new.iter().find(|run| run.pattern == *pattern).map_or(Lots::ZERO, |run| run.count);
            kept >= problem.floor(pattern)
        };
        let on_one_jumbo =
            old.iter().all(|&place| self.runs[place].pattern.jumbo == new[0].pattern.jumbo);
        if !on_one_jumbo
            || !new.iter().all(|run| rules.fits(&run.pattern))
            || !old.iter().all(keeps_floor)
        {
            return None;
        }
        budget.spend(20 * self.runs.len() as Ticks);
        let others = || {
            let places = self.runs.iter().enumerate();
            places.filter(|(place, _)| !old.contains(place)).map(|(_, run)| run)
        };
        let counts_allowed = new.iter().all(|run| {
            let twin = others().find(|other| other.pattern == run.pattern);
            rules.allows_count(run.count + twin.map_or(Lots::ZERO, |twin| twin.count))
        });
        let listed: usize = others().chain(new).map(|run| run.pattern.len()).sum();
        (counts_allowed && within_result_limits(self.runs.len(), listed))
            .then(|| Reduction { old: old.to_vec(), new: new.to_vec() })
    }

    fn apply(&mut self, Reduction { mut old, new }: Reduction) {
        old.sort_unstable();
        for &place in old.iter().rev() {
            self.remove(place);
        }
        for mut run in new {
            if let Some(twin) = self.runs.iter().position(|other| other.pattern == run.pattern) {
                run.count += self.remove(twin).count;
            }
            self.runs.push(run);
        }
    }

    fn remove(&mut self, place: usize) -> Run {
        self.settled -= usize::from(place < self.settled);
        self.runs.remove(place)
    }
}

/// Sets `sum` to `output` and what `run` makes.
pub fn add_output(output: &[(WidthId, Reels)], run: &Run, sum: &mut Output) {
    sum.clear();
    let mut rest = output;
    for &reel in run.pattern.iter() {
        while let [first, tail @ ..] = rest
            && first.0 <= reel
        {
            sum.push(*first);
            rest = tail;
        }
        match sum.last_mut() {
            Some((width, made)) if *width == reel => *made += run.count * 1,
            _ => sum.push((reel, run.count * 1)),
        }
    }
    sum.extend_from_slice(rest);
}

/// The one run of `count` jumbos that makes `output`, if the numbers divide.
pub fn as_one_run(output: &Output, jumbo: JumboId, count: Lots) -> Option<Run> {
    output.iter().all(|&(_, made)| made >= count * 1 && made.0 % count.0 == 0).then(|| Run {
        pattern: Pattern::of_widths(
            jumbo,
            output.iter().map(|&(width, made)| (width, made / count)),
        ),
        count,
    })
}
