//! Seeded damage to a sample of each format. `FUZZ_ROUNDS` makes a longer run of it.

use serde::de::IgnoredAny;

use super::flags;
use super::{accepted, files, solved, workbooks};
use crate::import::{Hints, Source};
use crate::report::Report;
use crate::wire::ResultMessage;
use crate::wire::json::{Cursor, SyntaxError};

const JOB: &str = r#"{"job_id": "é\n\u00e9", "jumbo_width": 5600.5, "unit": "mm",
"patterns": [{"count": 12, "reels": [2150, "43 1/8", 1.38e3], "locked": true}],
"orders": [{"id": "A", "width": 1380, "quantity": 12, "min": 11, "max": 13}],
"machine": {"max_reels": 10, "kerf": 0.5, "run_multiple": 2, "knife_positions": [5]},
"options": {"stages": ["sequence"], "seed": 1}, "metadata": {"a": [null, false, -0.1E+2, {}]}}"#;
const TABLES: [&str; 11] = [
    "In tonnes\nGSM: 90\nOrder;Pos;Material;Width;Qty;ME;Tol %;Status\nKL\n7;1;K-900;900;1,5;t;+5/-2;\nTL\n7;2;;800;9;ROL;;optional\n",
    "Coil,Jumbo width,Core,Order,Width,Strips\nC1,1250,3\",A,180,5\n,,,B,97,1\nC2,1000,76,A,180,4\n",
    "Width,Demand,A,B\n900,4,1,\n800,6,,2 @ 4\nSets,,4,3\n\nOrder,Width,Kg,Min,Max\n,mm,,%,%\nA,900,4000,90,110\n",
    "group,jumbo,count,reel_1,reel_2,locked\nK,w,2,400,400,yes\n\nGroups\ngroup,grammage_gsm\nK,90\n\nJumbos\njumbo,jumbo_width,available,cost\nw,900,2,0.5\n\nSettings\nsetting,value\npattern_cost,1\n",
    "Set  Sets  Slit widths\n---  ----  ---\n1    12    2 @ 43 1/8, 1 @ 52\n",
    "Max reel,3\nRun,Sets,Width,Qty,Width,Qty,UoM\n7,12,1380,2,2150,1,rolls\n9,3,1520,3,,\nA Total,15\n",
    "Deckle: 5600\nSets,Reel 1,Reel 2,Trim,locked\n12,\"2,150\",1930,5,yes\n3,1520x3,,7,\nTotal,,,\n",
    "Sets;Widths;;\n;1.380;860,5;43 1/8\n12;1;0;2\n3;0;3;1\n15;12;9;27\n",
    "Pattern\tRuns\n2 150 + 1930 mm + 15-3/8\t12\n3 × 1520; 60x40\t1,000\n600,400\t2x\n",
    "Id,Width (mm),Qty,Min,Max,kerf,standing_knives\nmm,,rolls\nA,1380,22,20,24,3,5;9\nB,8½,2.0,,,,\n",
    "| 170 | 180 | |\n|--|--|--|\n| 1 | 2 | 3 |\n",
];
const PIECES: &str = "0 1 9 200 000 1e9 99999999999999999999 - + x / . , ; : \" \\ \n \t { } [ ] \
    null é ½ × \u{a0} \u{feff} mm Total Sets Width Reel Jumbos Grade kg % @ = 吨 PRX4 \\u";

/// Calls `test` with damaged copies of `sample`.
fn damaged(sample: impl AsRef<[u8]>, rounds: u64, mut test: impl FnMut(&[u8])) {
    let times = std::env::var("FUZZ_ROUNDS").map_or(1, |times| times.parse().unwrap());
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    for seed in 0..rounds * times {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = sample.as_ref().to_vec();
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..=bytes.len());
            let span = start..random.usize(start..=bytes.len().min(start + 8));
            let (span, new) = match random.u8(..8) {
                0 => (
                    start..(start + usize::from(random.bool())).min(bytes.len()),
                    vec![random.u8(..)],
                ),
                1 => (start..start, bytes[span].repeat(random.usize(..30))),
                2 | 3 => (span, Vec::new()),
                4 => (span, random.choice(&pieces).unwrap().as_bytes().to_vec()),
                _ => (start..start, random.choice(&pieces).unwrap().as_bytes().to_vec()),
            };
            bytes.splice(span, new);
        }
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&bytes)));
        assert!(outcome.is_ok(), "seed {seed}: {}", bytes.escape_ascii());
    }
}

/// A file gives jobs that can be written and read again, or rejections that are sound results.
fn is_answered(bytes: &[u8], hints: &Hints) {
    for parsed in Source::new(bytes, None, hints).jobs() {
        match parsed {
            Ok(job) => assert_eq!(accepted(&job.to_json()).job.plan, job.job.plan),
            Err(result) => {
                let result = ResultMessage::from_json(result.to_json().as_bytes()).unwrap();
                assert!((1..=50).contains(&result.errors().len()));
            }
        }
    }
}

#[test]
fn every_damaged_file_is_answered() {
    let weighed = "--jumbo 5.6m --jumbo 900:2 --jumbo-weight 900 --tolerance 5";
    let hints = ["--jumbo-width 5600", "", weighed, "--column width=2 --column kg=1"].map(flags);
    for sample in [JOB, files::PRX].into_iter().chain(TABLES) {
        damaged(sample, 600, |bytes| is_answered(bytes, &hints[bytes.len() % 4]));
    }
    let sheet = workbooks::row(&["Width", "Qty"])
        + r#"<row r="2"><c r="A2"><v>1.5</v></c><c t="s"><v>0</v></c></row>"#;
    damaged(&sheet, 100, |bytes| {
        let sheets = [(r#"name="A""#, &*String::from_utf8_lossy(bytes))];
        is_answered(&workbooks::workbook(&sheets, "2"), &hints[0]);
    });
    damaged(workbooks::ODS, 300, |bytes| is_answered(&workbooks::ods(bytes), &hints[2]));
    damaged(include_bytes!("../../../tests/tables/tonnes.xls"), 300, |bytes| {
        is_answered(bytes, &hints[2])
    });
}

#[test]
fn the_json_reader_agrees_with_serde_on_what_is_json() {
    damaged(JOB, 10_000, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        if crate::wire::JobMessage::from_json(text.as_bytes(), None).is_ok() {
            serde_json::from_str::<IgnoredAny>(text.trim_start_matches('\u{feff}')).unwrap();
        }
        let mut cursor = Cursor::new(&text);
        match cursor.raw().and_then(|_| cursor.end()) {
            Err(SyntaxError::TooDeep) => {}
            ours => assert_eq!(ours.is_ok(), serde_json::from_str::<IgnoredAny>(&text).is_ok()),
        }
    });
}

#[test]
fn a_damaged_result_is_refused_or_can_be_drawn() {
    let job = accepted(JOB);
    let mut result = solved(&job);
    result.elapsed_ms = 1.0;
    result.reduction.as_mut().unwrap().stages.clear();
    damaged(result.to_json(), 5_000, |bytes| match ResultMessage::from_json(bytes) {
        Ok(result) if result.verify(&job).is_empty() => {
            assert!(
                crate::report::html(&Report::new(&job, &result).unwrap()).ends_with("</html>\n")
            );
        }
        _ => {}
    });
}
