//! The walk from deal to deal.

use fastrand::Rng;

use super::exhaust::{Exhaust, Verdict};
use super::repair::{Repair, repair};
use super::selection::{Blanks, Selection};
use super::ways::Deal;
use crate::model::Objective;
use crate::solver::budget::{Budget, Ticks};
use crate::solver::effort::redeal::{SIDEWAYS, TICKS_A_SELECTION, TRIES_BEFORE_REPAIR};
use crate::solver::problem::{Paper, Problem, Run, merged};
use crate::solver::reduce::best::Best;
use crate::solver::reduce::lanes::LANES;

#[derive(Default)]
struct Dealer {
    selection: Selection,
    deal: Deal,
    exhaust: Exhaust,
    repair: Repair,
}

/// Walks from the best plan through plans of equally many patterns, and takes each reduction.
pub fn redeal(best: &mut Best, random: &mut Rng, budget: &mut Budget) {
    let (problem, ticks_an_offer) = (best.problem, best.ticks_an_offer());
    let (rules, mut dealer, mut runs) = (&problem.rules, Dealer::default(), best.runs.clone());
    let (mut made, mut paper) = (rules.production(&runs), rules.paper(&runs));
    while budget.spend(100) && !best.is_proven() {
        let size = random.usize(2..=runs.len().clamp(2, LANES + 1));
        dealer.selection.draw(problem, &runs, &made, size, random);
        let drawn = dealer.selection.runs.len();
        budget.spend((40 * drawn * (drawn + dealer.selection.needs.len())) as Ticks);
        if drawn < 2 {
            continue;
        }
        let fewer = usize::from(drawn > LANES || random.f64() >= SIDEWAYS);
        // Where paper has a price, a deal may spend no more of it than it saves in patterns.
        let worth =
            problem.lots_a_pattern().map(|lots| lots * fewer as f64 * rules.dearest.float());
        let spare = (problem.max_paper - paper).min(Paper(worth.unwrap_or(f64::MAX) as i128));
        let blanks = dealer.deal_onto(problem, drawn - fewer, spare, random);
        budget.spend(dealer.deal.ticks);
        let Some(blanks) = blanks else { continue };
        let kept =
            runs.iter().enumerate().filter(|(place, _)| !dealer.selection.runs.contains(place));
        let dealt: Vec<Run> =
            merged(kept.map(|(_, run)| run.clone()).chain(dealer.deal.runs(&blanks)));
        budget.spend(ticks_an_offer);
        // The deal knows the rules only roughly.
        if problem.allows(&dealt) {
            (made, paper, runs) = (rules.production(&dealt), rules.paper(&dealt), dealt);
            if problem.score_of(&runs) < best.score {
                best.offer(runs.iter().cloned());
            }
        }
    }
    best.offer(runs);
}

impl Dealer {
    /// Tries counts for `runs` new runs, on at most `spare` more paper, until a deal is found or
    /// the effort for one selection is spent.
    fn deal_onto(
        &mut self,
        problem: &Problem,
        runs: usize,
        spare: Paper,
        random: &mut Rng,
    ) -> Option<Blanks> {
        let (rules, old) = (&problem.rules, &self.selection.blanks);
        let singles = |all: &Blanks| all.iter().filter(|own| rules.is_single(own.count)).count();
        let paper =
            |all: &Blanks| all.iter().map(|own| rules.jumbo(own.jumbo).price * own.count).sum();
        let most_singles =
            if problem.objective == Objective::SingleRuns { singles(old) } else { runs };
        let most_paper = spare + paper(old);
        self.deal.ticks = 0;
        for _ in 0..runs * runs {
            let blanks = self.selection.new_blanks(rules, runs, random);
            self.deal.ticks += 200;
            let is_dealt = blanks.iter().all(|own| rules.allows_count(own.count))
                && singles(&blanks) <= most_singles
                && most_paper >= paper(&blanks)
                && self.selection.could_take(rules, &blanks)
                && self.deal.lay_out(rules, &self.selection, &blanks, random)
                && match self.exhaust.choose(&mut self.deal, TRIES_BEFORE_REPAIR) {
                    Verdict::Undecided => repair(&mut self.repair, &mut self.deal, random),
                    verdict => verdict == Verdict::Dealt,
                };
            if is_dealt || self.deal.ticks >= TICKS_A_SELECTION {
                return is_dealt.then_some(blanks);
            }
        }
        None
    }
}
