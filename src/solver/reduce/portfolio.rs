//! One thread's methods, and the share of a round that each has earned.

use fastrand::Rng;

use super::beam::{Beam, Ending};
use super::best::Best;
use super::{anneal, redeal};
use crate::model::{Budget, Ticks};
use crate::solver::columns::Menu;
use crate::solver::problem::Problem;

/// A sample of patterns grows with the budget.
const TICKS_A_SAMPLED_PATTERN: Ticks = 30_000;
/// With less than this for each pattern of a long menu, a beam over it would not finish.
const TICKS_A_LISTED_PATTERN: Ticks = 5_500;
/// A shorter menu is read faster than the smooth model is worked out.
const LONG_MENU: usize = 10_000;
/// No method falls below this standing, where 1 is that of one that is paying.
const LOWEST_STANDING: f64 = 0.04;
/// What a standing keeps of itself after a round with no success, and for each pattern behind.
const FADING: f64 = 0.35;

#[derive(Clone)]
enum Method<'a> {
    Beam(Box<Beam<'a>>),
    Anneal,
    Redeal,
}

pub struct Portfolio<'a> {
    /// The methods that build anew come first, the least promising of them first of all, so
    /// that the others can improve on them.
    methods: Vec<(Method<'a>, f64)>,
    random: Rng,
}

impl<'a> Portfolio<'a> {
    pub fn new(problem: &'a Problem, menu: &Menu, mut random: Rng, budget: &mut Budget) -> Self {
        let size = (budget.left() / TICKS_A_SAMPLED_PATTERN).clamp(5_000, 100_000) as usize;
        let smooth =
            (!menu.complete || menu.choices.len() > LONG_MENU).then(|| Beam::smooth(problem));
        let affordable = (budget.left() / TICKS_A_LISTED_PATTERN).max(LONG_MENU as Ticks);
        let listed = match menu.choices.is_empty() || menu.choices.len() as Ticks > affordable {
            true => budget.with_share(0.05, Ticks::MAX, |budget| {
                Beam::sampled(problem, size, &mut random, budget)
            }),
            false => Beam::listed(problem, menu),
        };
        let beams = smooth.flatten().into_iter().chain(listed);
        let beams = beams.map(|beam| (Method::Beam(Box::new(beam)), 1.0));
        Self {
            methods: beams.chain([(Method::Anneal, 0.25), (Method::Redeal, 0.12)]).collect(),
            random,
        }
    }

    /// The same methods for another thread.
    pub fn twin(&self, random: Rng) -> Self {
        Self { methods: self.methods.clone(), random }
    }

    /// Whether a beam in good standing expects less than `share` of the best plan's patterns.
    pub fn expects_less_than(&self, share: f32, best: &Best) -> bool {
        self.methods.iter().any(|(method, standing)| {
            *standing > 0.3 && matches!(method, Method::Beam(beam) if beam.is_hopeful(best, share))
        })
    }

    /// Gives each method its share of `budget`. What a beam leaves goes to the next beam, and what
    /// they all leave goes back to the caller.
    pub fn round(&mut self, best: &mut Best, budget: &mut Budget) {
        let all: f64 = self.methods.iter().map(|(_, standing)| standing).sum();
        let (mut end, mut reached) = (0.0, Vec::new());
        for (method, standing) in &mut self.methods {
            if best.is_proven() || budget.is_over() {
                break;
            }
            let (now, own) = (budget.progress(), *standing / all);
            end = if matches!(method, Method::Beam(_)) { now.max(end) + own } else { now + own };
            let own = method.take_turn(
                ((end - now) / (1.0 - now)).min(1.0),
                best,
                &mut self.random,
                budget,
            );
            reached.push(own);
        }
        let is_far_off = self.expects_less_than(0.75, best);
        for ((method, standing), own) in self.methods.iter_mut().zip(reached) {
            let is_hopeful = matches!(method, Method::Beam(beam) if beam.is_hopeful(best, 0.9));
            let earned = match own {
                // Small gains are not worth the time of a beam that expects a far shorter plan.
                Some(_) if is_far_off && !matches!(method, Method::Beam(_)) => 0.25,
                Some(Ending::Completed(own)) => {
                    FADING.powi(own.saturating_sub(best.score.first) as i32)
                }
                // A beam that did not finish may only have been too narrow.
                Some(_) if is_hopeful => 0.85 * *standing,
                Some(_) => 0.5 * *standing,
                None => 0.0,
            };
            *standing = earned.max(FADING * *standing).max(LOWEST_STANDING);
        }
        self.methods.sort_by(|one, other| match (&one.0, &other.0) {
            (Method::Beam(_), Method::Beam(_)) => one.1.total_cmp(&other.1),
            (one, other) => matches!(other, Method::Beam(_)).cmp(&matches!(one, Method::Beam(_))),
        });
    }
}

impl Method<'_> {
    /// A method that starts from the best plan has something to report only if it improves on it.
    fn take_turn(
        &mut self,
        share: f64,
        best: &mut Best,
        random: &mut Rng,
        budget: &mut Budget,
    ) -> Option<Ending> {
        let before = best.score.first;
        match self {
            Self::Beam(beam) => return Some(beam.rebuild(share, best, random, budget)),
            Self::Anneal => {
                let heat = if random.u8(..3) == 0 { anneal::WARM } else { anneal::HOT };
                budget.with_share(share, Ticks::MAX, |budget| {
                    anneal::anneal(best, heat, random, budget)
                });
            }
            Self::Redeal => {
                budget.with_share(share, Ticks::MAX, |budget| redeal::redeal(best, random, budget))
            }
        }
        (best.score.first < before).then_some(Ending::Completed(best.score.first))
    }
}
