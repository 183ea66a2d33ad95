use proptest::prelude::*;
use serde_json::json;

use crate::import::{Hints, Source};
use crate::model::Width;
use crate::report::Report;
use crate::testing;
use crate::wire::JobMessage;
use crate::wire::tests::{accepted, solved};

const JOB: &str = r#"{"job_id": "week 51", "unit": "mm", "jumbo_width": 1000,
    "machine": {"edge_trim": 10, "kerf": 2.5}, "options": {"stages": []},
    "patterns": [{"count": 12, "reels": [500, 400]}, {"count": 1, "reels": [500, 300, 100]}],
    "orders": [{"id": "A", "width": 500, "quantity": 12, "max": 13}]}"#;

fn render(job: &JobMessage) -> [String; 4] {
    let mut result = solved(job);
    result.elapsed_ms = 1500.0;
    let report = Report::new(job, &result).unwrap();
    [report.text(), report.csv(), report.svg(), report.html()]
}

#[test]
fn the_cutting_sheet_is_aligned_and_marks_the_knives_to_move() {
    let [text, csv, ..] = render(&accepted(JOB));
    let expected = "
  Jumbo 1000 mm, edge trim 10, kerf 2.5
  The near trim knife stays at 10

  Run  Jumbos  Trim  Changes   From the near edge; * marks a knife to move
    1      12   100        2   reels    500    400
                               knives   510* 912.5*
    2       1   100        2   reels    500    300    100
                               knives   510  812.5*   915*

  Width  Ordered  Produced  Order
    500       12        13  A
";
    assert!(text.ends_with(expected), "{text}");
    let expected = "count,reel_1,reel_2,reel_3,trim,knife_changes,jumbo_width,unit,edge_trim,kerf
12,500,400,,100,2,1000,mm,10,2.5
1,500,300,100,100,2,1000,,,
";
    assert_eq!(csv, expected);
}

#[test]
fn the_picture_has_a_bar_a_run_to_scale_and_a_mark_a_moved_knife() {
    let [_, _, svg, html] = render(&accepted(JOB));
    let attribute = |tag: &str, name: &str| {
        tag.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().to_owned()
    };
    for picture in [svg, html] {
        let runs: Vec<&str> =
            picture.lines().filter(|line| line.contains(r#"class="run""#)).collect();
        assert_eq!(runs.len(), 4);
        let rects: Vec<&str> = runs[3].split("<rect").skip(1).collect();
        let size = |rect: &str| attribute(rect, "width").parse::<f64>().unwrap();
        let shares: Vec<f64> =
            rects.iter().map(|rect| (1000.0 * size(rect) / size(rects[0])).round()).collect();
        assert_eq!(shares, [1000.0, 500.0, 300.0, 100.0]);
        let first_reel = runs[0].split("<rect").nth(2).unwrap();
        assert_eq!(attribute(first_reel, "fill"), attribute(rects[1], "fill"));
        assert_ne!(attribute(rects[1], "fill"), attribute(rects[2], "fill"));
        let marks = attribute(runs[3].split(r#"class="moved""#).nth(1).unwrap(), "d");
        assert_eq!(marks.matches('M').count(), 2);
    }
}

#[test]
fn the_page_tells_the_operator_of_orders_locks_and_standing_knives() {
    let job = JOB.replace(r#""count": 12,"#, r#""count": 12, "locked": true,"#);
    let [.., html] =
        render(&accepted(&job.replace(r#""kerf""#, r#""knife_positions": [510], "kerf""#)));
    assert_eq!(html.matches("<small>locked</small>").count(), 1);
    assert_eq!(html.matches("<i>510</i><small>A</small>").count(), 2);
    assert!(html.contains("the knives stand at 510."));
}

#[test]
fn ids_and_labels_stay_text() {
    let label = "=cmd|' /C x'!A1;@SUM(1)\"><script>&\u{1b}[2J\u{9b}\u{202e}\r\n\0";
    let job = json!({"job_id": label, "unit": label, "jumbo_width": 10,
        "patterns": [{"count": 1, "reels": [5]}], "orders": [{"id": label, "width": 5, "quantity": 1}]});
    let all @ [_, csv, svg, html] = &render(&accepted(&job.to_string()));
    for output in all {
        assert!(!output.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'));
    }
    assert!(
        csv.contains(r#","'=cmd|' /C x'!A1;'@SUM(1)""><"#) && csv.lines().count() == 2,
        "{csv}"
    );
    for page in [svg, html] {
        assert!(!page.contains("<script") && page.contains("&quot;&gt;&lt;script&gt;&amp;"));
    }
}

proptest! {
    #![proptest_config(testing::config(200))]

    #[test]
    fn csv_reads_back_as_the_same_plan_and_rules(
        job in testing::medium_job(),
        scale in prop::sample::select(vec![(1, 1), (1, 8), (125, 1), (101, 1000)]),
        spare in prop::sample::select(vec![0, 0, 5_000]),
    ) {
        let scaled = |width: &mut Width| {
            *width = Width::from_millionths(width.millionths() / scale.1 * scale.0);
        };
        let mut message = accepted(JOB);
        message.job = job;
        let job = &mut message.job;
        (job.orders, job.locked, job.options.stages) = Default::default();
        let machine = &mut job.machine;
        let reels = job.plan.runs.iter_mut().flat_map(|run| &mut run.reels);
        let rules = [&mut job.jumbos[0].width, &mut machine.kerf, &mut machine.edge_trim];
        reels.chain(rules).chain(&mut machine.min_used_width).chain(&mut machine.knife_positions).for_each(scaled);
        job.jumbos[0].width += Width::from_units(spare);

        let [_, csv, ..] = render(&message);
        let hints = Hints::default();
        let back = Source::new(csv.as_bytes(), None, &hints).jobs().next().unwrap();
        let back = back.unwrap_or_else(|result| panic!("{csv}{}", result.to_json()));
        prop_assert_eq!(back.job.plan, message.job.plan.merged(), "{}", csv);
        prop_assert_eq!(back.job.machine, message.job.machine);
        prop_assert_eq!((back.job.jumbos, back.labels.unit), (message.job.jumbos, message.labels.unit));
    }
}
