//! `reduce` reads back the tables that it wrote.

use proptest::prelude::*;

use super::jobs::{Answered, MILL, PLAIN};
use crate::import::{Hints, Source};
use crate::model::{Code, Job, Width};
use crate::report::{csv, xlsx};
use crate::testing;
use crate::wire::JobMessage;
use crate::wire::tests::accepted;

fn read(bytes: &[u8]) -> JobMessage {
    let hints = Hints::default();
    let back = Source::new(bytes, None, &hints).jobs().next().unwrap();
    back.unwrap_or_else(|result| panic!("{}", result.to_json()))
}

/// With each pattern once, and its orders in reels.
fn in_short(job: &Job) -> Job {
    let mut job = Job { plan: job.plan.merged(), locked: job.locked.merged(), ..job.clone() };
    job.orders.iter_mut().for_each(|order| order.asked = None);
    job
}

fn assert_same(back: &JobMessage, Answered(sent, _): &Answered) {
    assert_eq!(in_short(&back.job), in_short(&sent.job));
    assert_eq!(back.labels.unit, sent.labels.unit);
    // The reader rightly remarks on groups, and on a jumbo that the reels leave nearly empty.
    let is_due = |code| matches!(code, Code::ReadAs | Code::ImplausibleTable);
    let warnings: Vec<_> = back.warnings().iter().filter(|it| !is_due(it.code)).cloned().collect();
    assert_eq!(warnings, sent.warnings());
}

fn assert_reads_back(job: &Answered) {
    assert_same(&read(csv(&job.report()).as_bytes()), job);
    assert_workbook_reads_back(job);
}

fn assert_workbook_reads_back(job: &Answered) {
    let back = read(&xlsx(&job.report()).unwrap());
    assert_same(&back, job);
    assert_eq!((back.id(), back.labels.fractions), (job.0.id(), job.0.labels.fractions));
}

#[test]
fn a_mills_job_reads_back_whole() {
    assert_reads_back(&Answered::mill(MILL));
}

#[test]
fn each_key_reads_back_without_the_others() {
    let run = r#""count": 3, "reels": [400, 300]"#;
    for (keys, labels) in [
        (r#""jumbo_width": 900"#, r#", "locked": true"#),
        (r#""jumbo_width": 900"#, r#", "group": "A""#),
        (r#""jumbos": [{"id": "1", "width": 900}]"#, r#", "jumbo": "1""#),
        (
            r#""jumbos": [{"id": "a", "width": 900, "available": 0}, {"id": "b", "width": 900}]"#,
            r#", "jumbo": "b""#,
        ),
        (
            r#""jumbo_width": 900, "groups": [{"id": "B"}, {"id": "A", "jumbo_weight_kg": 1250.125}]"#,
            r#", "group": "A""#,
        ),
        (
            r#""jumbo_width": 900, "groups": [{"id": "A", "diameter_mm": 1250, "core_mm": 76.2, "thickness_um": 12}]"#,
            "",
        ),
        (
            r#""jumbo_width": 900, "orders": [{"width": 100, "quantity": 0, "max": 2, "filler": true}]"#,
            "",
        ),
        (
            r#""jumbo_width": 900, "options": {"alternatives": 3, "objective": "single_runs", "extra_jumbos": 2}"#,
            "",
        ),
        (
            r#""jumbo_width": 900, "options": {"objective": "cost", "costs": {"jumbo": 1.125, "knife_change": 2.375}}"#,
            "",
        ),
        (r#""jumbo_width": 900, "options": {"costs": {"pattern": 999999999.999999}}"#, ""),
    ] {
        assert_reads_back(&Answered::of(&format!(
            r#"{{{keys}, "patterns": [{{{run}{labels}}}]}}"#
        )));
    }
}

#[test]
fn a_label_reads_back_whatever_it_looks_like() {
    for label in [
        "Orders",
        "Summary",
        "Width",
        "007",
        "1,380",
        "1.5",
        "=A1",
        "-5",
        "a;+b",
        "a \\\"b\\\"",
        "30 t",
        "牛卡",
    ] {
        for name in ["KL", "slim", "SO-1"] {
            assert_reads_back(&Answered::mill(&MILL.replace(name, label)));
        }
    }
}

#[test]
fn a_workbook_keeps_a_plain_jobs_orders_and_its_fractions() {
    assert_workbook_reads_back(&Answered::of(PLAIN));
    assert_workbook_reads_back(&Answered::of(
        &PLAIN.replace("400", r#""400 63/64""#).replace("mm", "in"),
    ));
}

proptest! {
    #![proptest_config(testing::config(100))]

    #[test]
    fn any_plan_reads_back_with_its_rules(
        job in testing::medium_job(),
        scale in prop::sample::select(vec![(1, 1), (1, 8), (125, 1), (101, 1000)]),
        spare in prop::sample::select(vec![0, 0, 5_000]),
    ) {
        let scaled = |width: &mut Width| {
            *width = Width::from_millionths(width.millionths() / scale.1 * scale.0);
        };
        let mut message = accepted(PLAIN);
        message.job = Job { unit: message.job.unit, ..job };
        let job = &mut message.job;
        (job.orders, job.locked, job.options) = Default::default();
        let machine = &mut job.machine;
        let reels = job.plan.runs.iter_mut().flat_map(|run| &mut run.reels);
        let rules = [&mut job.jumbos[0].width, &mut machine.kerf, &mut machine.edge_trim];
        reels.chain(rules).chain(&mut machine.min_used_width).chain(&mut machine.knife_positions).for_each(scaled);
        job.jumbos[0].width += Width::from_units(spare);

        assert_reads_back(&Answered::new(message, Vec::new()));
    }
}
