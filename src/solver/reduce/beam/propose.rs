//! The runs that are worth weighing as the next of a state, after its survey.

use std::sync::Arc;

use super::expand::Expander;
use super::list::List;
use super::listed::{Likely, keep_likeliest};
use super::refine::Refiner;
use super::state::{Next, State, Step};
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::beam::FEW_FLIPS;
use crate::solver::problem::{Lots, Run};

impl Expander<'_> {
    /// The likeliest next runs, best first.
    pub(super) fn propose_listed(
        &mut self,
        state: &State,
        list: &List,
        most: usize,
        budget: &mut Budget,
    ) -> Vec<Next> {
        let (model, grid, listed) = (self.model, &self.grid, &mut self.listed);
        if grid.is_exact() {
            if self.stride == 1 {
                listed.keep_those_of_the_pivot(model, state, list);
            }
        } else {
            let of = (model, grid, state);
            let refiner = Refiner::new(of, &self.messages, &mut self.quantities, self.ln_lambda);
            keep_likeliest(&mut listed.likely, most);
            for likely in &mut listed.likely {
                let item = &list.items[likely.item as usize];
                let lots =
                    listed.usable.binary_search(&likely.item).map_or(0, |at| listed.most_lots[at]);
                likely.count =
                    refiner.equalising_count(list.rows(item), likely.count, Lots(lots.into()));
                likely.marginal = refiner.marginal(list.rows(item), item.costs, likely.count);
            }
            let mut least = 0.0;
            for (&place, &lots) in listed.usable.iter().zip(&listed.most_lots) {
                let item = &list.items[place as usize];
                for count in refiner.finishing_counts(list.rows(item), Lots(lots.into())) {
                    let marginal = refiner.marginal(list.rows(item), item.costs, count);
                    listed.likely.extend((marginal > least).then_some(Likely {
                        item: place,
                        count,
                        marginal,
                    }));
                }
                if listed.likely.len() > 4 * most {
                    keep_likeliest(&mut listed.likely, most);
                    least = listed.likely[most - 1].marginal;
                }
            }
            budget.spend(3_000 + 45 * listed.usable.len() as Ticks);
        }
        keep_likeliest(&mut listed.likely, most);
        let next = |&Likely { item, count, marginal }: &Likely| Next {
            run: Run { pattern: list.pattern(&list.items[item as usize]), count },
            marginal,
        };
        listed.likely.iter().map(next).collect()
    }

    pub(super) fn propose_smooth(
        &mut self,
        state: &State,
        most: usize,
        budget: &mut Budget,
    ) -> Vec<Next> {
        let (model, grid, rules) = (self.model, &self.grid, &self.model.problem.rules);
        // The model counts on long runs that may not exist. Making the heaviest width first finds
        // that out while there is still room to choose.
        let heaviest =
            model.open_widths(&state.left).max_by_key(|&row| state.left[row] - model.bands[row]);
        let pivot = heaviest.filter(|_| self.stride == 1);
        let mut found =
            self.flips.propose(model, &self.smooth, &self.messages, (most, pivot), budget);
        found.extend(self.long_runs.likeliest(pivot, most));
        if found.len() < FEW_FLIPS {
            found.extend(self.smooth.likeliest_runs(&self.messages, &mut self.knapsack, budget));
        }
        found.sort_unstable_by(|a, b| b.marginal.total_cmp(&a.marginal));
        if grid.is_exact() {
            return found;
        }
        let of = (model, grid, state);
        let refiner = Refiner::new(of, &self.messages, &mut self.quantities, self.ln_lambda);
        let mut refined = Vec::new();
        for Next { run: Run { pattern, count }, .. } in &found {
            let (rows, costs) =
                (rules.entries(pattern), model.costs(pattern).map(|cost| cost as f32));
            let most = rows
                .clone()
                .map(|(row, reels)| state.left[row] / reels)
                .fold(rules.max_count, Lots::min);
            let mut counts = refiner.finishing_counts(rows.clone(), most);
            counts.push(refiner.equalising_count(rows.clone(), *count, most));
            refined.extend(counts.into_iter().filter(|&count| count <= most).map(|count| {
                let marginal = refiner.marginal(rows.clone(), costs, count);
                Next { run: Run { pattern: pattern.clone(), count }, marginal }
            }));
        }
        budget.spend(3_000 + 200 * refined.len() as Ticks);
        refined.sort_unstable_by(|a, b| b.marginal.total_cmp(&a.marginal));
        refined
    }

    /// Takes the likeliest runs that share no row, short of the last of a stride, and drops the
    /// proposals that share a row with them. The state keeps the cells and messages of `parent`.
    pub(super) fn stride_from(&self, parent: &State, proposed: &mut Vec<Next>) -> State {
        let (model, mut state) = (self.model, parent.clone());
        for _ in 1..self.stride {
            let Some(Next { run, marginal }) = proposed.first() else { break };
            let (run, marginal) = (run.clone(), *marginal);
            let is_apart =
                |other: &Next| !other.run.pattern.iter().any(|id| run.pattern.contains(id));
            let Some(used) = state.used_after(model, &run) else { break };
            if !proposed.iter().any(is_apart) {
                break;
            }
            for (row, reels) in model.problem.rules.entries(&run.pattern) {
                state.left[row] -= run.count * reels;
            }
            state.hash = model.hash_after(state.hash, &run.pattern, run.count);
            (state.used, state.ln_z) = (used, state.ln_z + marginal.ln() - self.ln_lambda);
            proposed.retain(is_apart);
            state.runs = Some(Arc::new(Step { run, earlier: state.runs.take() }));
        }
        state
    }
}
