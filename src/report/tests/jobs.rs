//! Jobs with results that no search has a part in.

use crate::model::{Count, GroupIndex, JumboIndex, Plan, Run, Solution};
use crate::report::Report;
use crate::testing;
use crate::wire::tests::{accepted, honest};
use crate::wire::{JobMessage, ResultMessage};

pub const PLAIN: &str = r#"{"job_id": "week 51", "unit": "mm", "jumbo_width": 1000,
    "machine": {"edge_trim": 10, "kerf": 2.5},
    "patterns": [{"count": 12, "reels": [500, 400]}, {"count": 1, "reels": [500, 300, 100]}],
    "orders": [{"id": "A", "width": 500, "quantity": 12, "max": 13}]}"#;

/// A reel of KL weighs 1 kg for each millimetre.
pub const MILL: &str = r#"{"job_id": "mill", "unit": "mm",
    "jumbos": [{"id": "wide", "width": 900}, {"id": "spare", "width": 800, "cost": 5},
        {"id": "slim", "width": 700, "available": 2, "cost": 0.5, "group": "KL"}],
    "groups": [{"id": "KL", "grammage_gsm": 200, "reel_length_m": 5000}, {"id": "135"}],
    "patterns": [
        {"count": 1, "reels": [400, 400], "group": "KL", "jumbo": "wide", "locked": true},
        {"count": 2, "reels": [400, 400], "group": "KL", "jumbo": "wide"},
        {"count": 2, "reels": [200, 200, 200], "group": "KL", "jumbo": "slim"},
        {"count": 2, "reels": [400, 400, 100], "group": "135", "jumbo": "wide"},
        {"count": 2, "reels": [300, 300], "group": "135", "jumbo": "wide"}],
    "orders": [
        {"id": "SO-1", "group": "KL", "width": 400, "weight_kg": 800},
        {"id": "0042", "group": "KL", "width": 400, "quantity": 4, "max": 5},
        {"id": "stock", "group": "135", "width": 100, "quantity": 0, "max": 4, "filler": true}],
    "machine": {"max_trim": 600, "knife_positions": [400, 800]},
    "options": {"objective": "cost", "costs": {"pattern": 0.1}, "alternatives": 2}}"#;

pub struct Answered(pub JobMessage, pub ResultMessage);

impl Answered {
    /// The result is the job's own plan, each pattern once.
    pub fn new(job: JobMessage, alternatives: Vec<Plan>) -> Self {
        let solution = Solution { alternatives, ..honest(&job.job, job.job.plan.merged()) };
        let mut result = job.checked(solution).unwrap();
        result.elapsed_ms = 1500.0;
        Self(job, result)
    }

    pub fn of(json: &str) -> Self {
        Self::new(accepted(json), Vec::new())
    }

    /// With one alternative, of three patterns on the wide jumbo.
    pub fn mill(json: &str) -> Self {
        let run = |group, count, reels| Run {
            group: GroupIndex(group),
            jumbo: JumboIndex(0),
            ..Run::new(Count(count), testing::widths(reels))
        };
        let runs =
            vec![run(0, 3, &[400, 400]), run(0, 3, &[200, 200]), run(1, 4, &[400, 300, 100])];
        Self::new(accepted(json), vec![Plan { runs }])
    }

    pub fn report(&self) -> Report<'_> {
        Report::new(&self.0, &self.1).unwrap()
    }
}
