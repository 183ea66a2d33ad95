//! One thread's methods, and the share of an epoch that each has earned.

use fastrand::Rng;

use super::anneal::{Aim, anneal};
use super::beam::{Beam, Coverage, Ending, Form};
use super::best::Best;
use super::redeal::redeal;
use crate::solver::budget::Budget;
use crate::solver::columns::Prices;
use crate::solver::effort::anneal::{HOT, WARM};
use crate::solver::effort::beam::MANY_REELS;
use crate::solver::effort::portfolio::*;
use crate::solver::problem::Problem;

#[derive(Clone)]
enum Method<'a> {
    Beam(Box<Beam<'a>>),
    Anneal,
    Redeal,
}

pub struct Portfolio<'a> {
    /// Each with its standing, where 1 is that of a method that is paying. The beams come first,
    /// so that the others can improve on them, and the leading beam first of all.
    methods: Vec<(Method<'a>, f64)>,
    /// What the first pass took. A second beam with less time than that would not finish.
    narrow_pass: Option<f64>,
    random: Rng,
}

impl<'a> Portfolio<'a> {
    /// `effort` is about that of the first epoch.
    pub fn new(
        best: &Best,
        (problem, prices): (&'a Problem, &Prices),
        effort: f64,
        mut random: Rng,
        budget: &mut Budget,
    ) -> Self {
        let mut listed = Beam::new(Form::Listed, problem, prices);
        // The beam that does not lead lists its patterns when its turn comes.
        if listed.degree() < SMOOTH_DEGREES[1] || problem.rules.jumbos.len() > 1 {
            listed.prepare(effort, best.runs.len(), &mut random, budget);
        }
        let (coverage, length) = listed.list().unwrap_or((Coverage::Sample, 0));
        // The smooth model is true only where each pattern has many reels, or there are many widths.
        let smooth_leads = listed.degree() >= SMOOTH_DEGREES[1]
            || coverage == Coverage::Sample
                && listed.is_exact()
                && (listed.degree() >= SMOOTH_DEGREES[0]
                    || problem.demands.len() >= WIDTHS_BEYOND_A_SAMPLE);
        let redealing = if listed.degree() >= MANY_REELS.0 { 1.0 } else { FIRST_STANDINGS[1] };
        let mut beams = vec![listed];
        if problem.rules.jumbos.len() == 1 && (coverage != Coverage::All || length > LONG_LIST) {
            beams.insert(usize::from(!smooth_leads), Beam::new(Form::Smooth, problem, prices));
            if !smooth_leads && coverage != Coverage::All && effort > TICKS_TO_COMPARE {
                beams[1].prepare(effort, best.runs.len(), &mut random, budget);
                let share = COMPARING * effort / budget.left().max(1) as f64;
                if let [Some(listed), Some(smooth)] =
                    [0, 1].map(|at| beams[at].expected_runs(share, budget))
                    && listed > FAR_MORE_RUNS * smooth
                {
                    beams.swap(0, 1);
                }
            }
        }
        let beams =
            beams.into_iter().map(|beam| Method::Beam(Box::new(beam))).zip([1.0, SECOND_BEAM]);
        let others = [(Method::Anneal, FIRST_STANDINGS[0]), (Method::Redeal, redealing)];
        Self { methods: beams.chain(others).collect(), narrow_pass: None, random }
    }

    /// The same methods for another thread.
    pub fn twin(&self, random: Rng) -> Self {
        Self { methods: self.methods.clone(), random, ..*self }
    }

    /// Gives each method its part of `share` of the budget. The leading beam may take what more it
    /// needs to finish its pass.
    pub fn epoch(&mut self, share: f64, best: &mut Best, budget: &mut Budget) {
        let mut parts: Vec<f64> = self.methods.iter().map(|(_, standing)| *standing).collect();
        let ticks = share * budget.whole() as f64 / parts.iter().sum::<f64>();
        if self.methods[1].0.beam().is_some()
            && self.narrow_pass.is_none_or(|pass| ticks * parts[1] < pass)
        {
            parts[1] = 0.0;
        }
        let (all, mut endings) = (parts.iter().sum::<f64>(), Vec::new());
        for ((method, _), part) in self.methods.iter_mut().zip(&parts) {
            let (own, left) =
                ((share * part / all / (1.0 - budget.progress())).min(1.0), budget.left());
            let most =
                if endings.is_empty() { 1.0 } else { (own * OVERRUN_OF_A_SECOND_BEAM).min(1.0) };
            let (name, random) = (method.name(), &mut self.random);
            let run = |best: &mut Best| {
                budget.with_share(most, |budget| method.run(own / most, best, random, budget))
            };
            endings
                .push((*part > 0.0 && !best.is_proven() && left > 0).then(|| best.turn(name, run)));
            self.narrow_pass.get_or_insert(left.saturating_sub(budget.left()) as f64);
        }
        let expects =
            |method: &Method, share| method.beam().is_some_and(|beam| beam.is_hopeful(best, share));
        let is_far_off = self
            .methods
            .iter()
            .any(|(own, standing)| *standing > GOOD_STANDING && expects(own, FAR_OFF));
        for ((method, standing), ending) in self.methods.iter_mut().zip(endings) {
            let Some(ending) = ending else { continue };
            let earned = match ending {
                // Small gains are not worth the time of a beam that expects a far shorter plan.
                Some(_) if is_far_off && method.beam().is_none() => FIRST_STANDINGS[0],
                Some(Ending::Completed(own)) => FADING.powf(
                    (own - best.score.first) as f64
                        / best.problem.score_of_a_pattern().max(1) as f64,
                ),
                Some(Ending::OutOfTime) => *standing,
                Some(Ending::Died) | None => 0.0,
            };
            *standing = earned.min(1.0).max(FADING * *standing).max(LOWEST_STANDING);
        }
        let beams = self.methods.iter().filter(|(method, _)| method.beam().is_some()).count();
        self.methods[..beams].sort_by(|one, other| other.1.total_cmp(&one.1));
        if expects(&self.methods[0].0, 1.0) {
            self.methods[0].1 = self.methods[0].1.max(HOPEFUL_BEAM);
        }
    }
}

impl<'a> Method<'a> {
    fn beam(&self) -> Option<&Beam<'a>> {
        if let Self::Beam(beam) = self { Some(beam) } else { None }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Beam(beam) if beam.form == Form::Smooth => "smooth beam",
            Self::Beam(_) => "listed beam",
            Self::Anneal => "annealing",
            Self::Redeal => "re-dealing",
        }
    }

    /// A method that starts from the best plan has something to report only if it improves on it.
    fn run(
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
                let heat = if random.f64() < WARM_STARTS { WARM } else { HOT };
                budget
                    .with_share(share, |budget| anneal(best, Aim::Objective, heat, random, budget));
            }
            Self::Redeal => budget.with_share(share, |budget| redeal(best, random, budget)),
        }
        (best.score.first < before).then_some(Ending::Completed(best.score.first))
    }
}
