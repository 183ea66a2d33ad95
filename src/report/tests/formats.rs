//! What each format shows.

use calamine::{Data, Reader, Xlsx};
use serde_json::json;

use super::jobs::{Answered, MILL, PLAIN};
use crate::report::{Report, csv, html, sheet, svg, text, xlsx};
use crate::wire::ResultMessage;

/// What a browser would show, with a space for each run of tags.
fn shown(markup: &str) -> String {
    let body = markup.rsplit("</style>").next().unwrap();
    let pieces = body.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
    pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_in_order(whole: &str, parts: &[&str]) {
    parts.iter().fold(whole, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place:\n{whole}")).1
    });
}

fn attribute<'a>(tag: &'a str, name: &str) -> &'a str {
    tag.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap()
}

#[test]
fn the_documented_sheet_and_csv_are_what_is_written() {
    let (job, docs) = (Answered::of(PLAIN), include_str!("../../../docs/output.md"));
    let block =
        |kind| docs.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap();
    assert!(text(&job.report()).ends_with(block("text")), "{}", text(&job.report()));
    assert_eq!(csv(&job.report()), block("csv"));
}

#[test]
fn every_format_covers_a_mills_job() {
    let job = Answered::mill(MILL);
    let (report, squeezed) = (job.report(), |text: String| shown(&format!("<p>{text}")));
    let tables = [
        "KL SO-1 400 0.80 t 2 2 0.80 2 in run 1",
        "135 stock (filler) 100 0 0 to 4 2 +2 2 in run 3",
        "KL 200 g/m², 5000 m a reel 2 2 5 12.195% 3.60",
        "wide 900 7 1 spare 800 0 5 slim KL 700 2 2 0.5",
    ];
    let alternatives = "This plan 4 6 9 8 14.286% 8.4 Alternative 1 3 3 10 10 +25% 24.444% 10.3";

    let text = squeezed(text(&report));
    assert_in_order(
        &text,
        &["Paper cost 8 8 Cost 8.4 8.4", "1 3 wide 1 locked", "2 × 400 for SO-1 4 × 400 for 0042"],
    );
    assert_in_order(
        &text,
        &["2 2 slim", "2 runs, 5 jumbos, 12 reels, 3.60 t", "2 × 100 for stock (filler)"],
    );
    let page = shown(&html(&report));
    assert_in_order(
        &page,
        &[
            "Paper cost 8 unchanged Cost 8.4",
            "Before run 1 the knives stand at 400, 800.",
            "KL 200 g/m², 5000 m a reel",
            "1 3 1 locked 2.40 t 900 wide 400 1 400 400 2 800 2 × 400 for SO-1 4 × 400 for 0042",
            "2 2 1.20 t 700 slim",
            "KL: 2 runs, 5 jumbos, 12 reels, 3.60 t",
            "2 × 100 for stock (filler)",
            "All groups: 4 runs, 9 jumbos, 22 reels Orders",
            "this plan",
            "Before",
        ],
    );
    for whole in [text, page] {
        assert_in_order(&whole, &tables);
        assert_in_order(&whole, &[alternatives]);
    }
    let picture = svg(&report);
    assert_in_order(
        &shown(&picture),
        &[
            "After",
            "cost 8.4 KL 2 runs, 5 jumbos, 12 reels, 3.60 t",
            "2 × 400 for SO-1",
            "filler",
            "+25%",
        ],
    );
    assert_eq!(picture.matches(r#"<rect class="filler""#).count(), 2, "a reel and the legend");
    assert_in_order(
        &csv(&report),
        &[
            "group,jumbo,count,reel_1,reel_2,reel_3,trim,knife_changes,locked,jumbo_width,unit,max_trim,standing_knives,weight_kg\n",
            "KL,wide,1,400,400,,100,0,yes,900,mm,600,400;800,800\nKL,wide,2,400,400,,100,0,,900,,,,1600\n",
            "\n\nOrders\n",
            "\"SO-1\",KL,400,2,2,2,,2,800,\"2 in run 1\"\n",
            ",Cost,8.4,8.4",
            "KL,Tonnes,,3.60",
            "\n\nAlternatives\n",
        ],
    );
}

#[test]
fn the_workbook_has_figures_as_numbers_and_labels_as_text() {
    let bytes = xlsx(&Answered::mill(&MILL.replace("SO-1", "=1+1")).report()).unwrap();
    let mut book = Xlsx::new(std::io::Cursor::new(bytes)).unwrap();
    let names = book.sheet_names();
    assert_eq!(
        names,
        ["Cutting sheet", "Orders", "Summary", "Groups", "Jumbos", "Settings", "Alternatives"]
    );
    assert!(names.iter().all(|name| book.worksheet_formula(name).unwrap().is_empty()));
    let orders = book.worksheet_range("Orders").unwrap();
    let label = |text: &str| Data::String(text.into());
    assert_eq!(orders[1][..3], [label("=1+1"), label("KL"), Data::Float(400.0)]);
    assert_eq!([&orders[2][0], &orders[3][1]], [&label("0042"), &label("135")]);
}

#[test]
fn the_picture_has_a_bar_a_run_to_scale_and_a_mark_a_moved_knife() {
    let picture = svg(&Answered::mill(MILL).report());
    let runs: Vec<&str> = picture.split(r#"<g class="run""#).skip(1).collect();
    assert_eq!(runs.len(), 5 + 4);
    let rects = |run: usize| runs[run].split("</g>").next().unwrap().split("<rect").skip(1);
    let size = |rect: &str| attribute(rect, "width").parse::<f64>().unwrap();
    let wide = size(rects(0).next().unwrap());
    let sizes =
        |run| rects(run).map(|rect| (900.0 * size(rect) / wide).round()).collect::<Vec<_>>();
    assert_eq!([sizes(6), sizes(7)], [[700.0, 200.0, 200.0, 200.0], [900.0, 400.0, 400.0, 100.0]]);
    let fill = |run, reel| attribute(rects(run).nth(reel).unwrap(), "fill");
    assert!(fill(0, 1) == fill(7, 2) && fill(7, 2) != fill(7, 3));
    let marks = attribute(runs[7].split(r#"class="moved""#).nth(1).unwrap(), "d");
    assert_eq!(marks.matches('M').count(), 2);
}

#[test]
fn the_sheet_marks_the_knives_to_set_and_stands_alone() {
    let page = sheet(&Answered::of(PLAIN).report());
    let knives = [
        r#""knife"><i>0</i>10<"#,
        r#"set"><i>1</i>510<"#,
        r#""knife"><i>1</i>510<"#,
        r#"set"><i>2</i>812.5<"#,
    ];
    assert_in_order(&page, &knives);
    assert!(shown(&page).ends_with("Total: 2 runs, 13 jumbos, 27 reels") && !page.contains("<svg"));
}

#[test]
fn ten_reels_stay_on_one_line_and_a_long_old_plan_stays_small() {
    let runs = vec![json!({"count": 1, "reels": vec![12_345.678_901; 10]}); 200];
    let job = Answered::of(&json!({"jumbo_width": 200_000, "patterns": runs}).to_string());
    assert_eq!(text(&job.report()).matches("   knives").count(), 1);
    let page = html(&job.report());
    assert!(page.contains("--cells:10;") && page.contains(r#"<body class="landscape">"#));
    let height = attribute(page.split("<svg").nth(1).unwrap(), "height");
    assert!(height.parse::<f64>().unwrap() < 900.0, "{height}");
}

#[test]
fn widths_are_fractions_only_where_they_were_typed_so() {
    let job = r#"{"unit": "in", "jumbo_width": 100, "patterns": [{"count": 1, "reels": ["43 1/8", 20.984375, 0.5, 10.1]}]}"#;
    let (typed, decimal) = (Answered::of(job), Answered::of(&job.replace(r#""43 1/8""#, "43.125")));
    assert!(html(&typed.report()).contains("43<sup> 1/8</sup>"));
    for format in [text, |report: &Report| shown(&html(report)), svg] {
        assert_in_order(
            &format(&typed.report()),
            &["43 1/8", "20 63/64", "1/2", "10.1", "74.709375"],
        );
        assert_in_order(&format(&decimal.report()), &["43.125", "20.984375", "0.5"]);
    }
    assert_eq!(csv(&typed.report()), csv(&decimal.report()));
}

#[test]
fn a_search_that_used_its_time_gives_its_best_plan() {
    let mut job = Answered::of(PLAIN);
    job.1.reduction.as_mut().unwrap().stop_reason = "time_limit".into();
    assert!(text(&job.report()).starts_with("week 51: best plan found in 1.5 s\n"));
}

#[test]
fn a_result_that_does_not_place_its_orders_is_drawn_like_one_that_does() {
    let job = Answered::of(PLAIN);
    let mut bare = crate::wire::tests::value(&job.1);
    bare["orders"] = json!([{"id": "A", "width": 500, "quantity": 12, "produced": 13}]);
    let bare = ResultMessage::from_json(bare.to_string().as_bytes()).unwrap();
    assert_eq!(html(&Answered(job.0.clone(), bare).report()), html(&job.report()));
}

#[test]
fn ids_and_labels_stay_text() {
    let label = "=cmd|' /C x'!A1;@SUM(1)\"><script>&\u{1b}[2J\u{9b}\u{202e}\r\n\0";
    let job = json!({"job_id": label, "unit": label, "jumbos": [{"id": label, "width": 10}],
        "patterns": [{"count": 1, "reels": [5], "group": label, "jumbo": label}],
        "orders": [{"id": label, "width": 5, "quantity": 1, "group": label}]});
    let job = Answered::of(&job.to_string());
    let all @ [_, csv, pages @ ..] =
        &[text, csv, svg, html, sheet].map(|format| format(&job.report()));
    for output in all {
        assert!(!output.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202e}'));
    }
    assert_eq!(
        csv.matches(r#""'=cmd|' /C x'!A1;'@SUM(1)""><"#).count(),
        csv.matches("=cmd").count()
    );
    for page in pages {
        assert!(!page.contains("<script") && page.contains("&quot;&gt;&lt;script&gt;&amp;"));
    }
}
