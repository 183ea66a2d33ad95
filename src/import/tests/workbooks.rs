use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{jumbo, read};
use crate::import::{Hints, Source};

/// A row of cells. Each is text, a number, or after `!` its own XML.
pub fn row(cells: &[&str]) -> String {
    let cell = |text: &&str| match text.strip_prefix('!') {
        Some(xml) => xml.into(),
        None if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!("<row>{}</row>", cells.iter().map(cell).collect::<String>())
}

/// Sheets given as the attributes of their entry and their rows. Style 1 is a date.
pub fn workbook(sheets: &[(&str, &str)], shared_text: &str) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{KINDS}/{kind}" Target="{target}"/>"#)
    };
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let (mut entries, mut links) = (String::new(), String::new());
    for (n, (attributes, rows)) in (1..).zip(sheets) {
        let part = format!("worksheets/sheet{n}.xml");
        add(
            &format!("xl/{part}"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
        entries += &format!(r#"<sheet {attributes} sheetId="{n}" r:id="r{n}"/>"#);
        links += &link(&format!("r{n}"), "worksheet", &part);
    }
    let main = link("r0", "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", &format!("<Relationships>{main}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{KINDS}"><sheets>{entries}</sheets></workbook>"#),
    );
    add("xl/sharedStrings.xml", &format!("<sst><si><t>{shared_text}</t></si></sst>"));
    add(
        "xl/styles.xml",
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
    );
    zip.finish().unwrap().into_inner()
}

fn orders(width: &str) -> String {
    row(&["Width", "Qty"]) + &row(&[width, "2"])
}

#[test]
fn a_cell_is_read_as_its_user_sees_it_or_refused() {
    for (width, expected) in [
        ("1.125", "1.125 x 2"),
        ("3.3000000000000003", "3.3 x 2"),
        ("1,380", "1380 x 2"),
        ("!<c><f>690*2</f><v>1380</v></c>", "1380 x 2"),
        ("!<c><f>690*2</f><v></v></c>", "invalid_cell A2"),
        (r#"!<c t="e"><v>#REF!</v></c>"#, "invalid_cell A2"),
        (r#"!<c s="1"><v>1380</v></c>"#, "invalid_cell A2"),
        (r#"!<c r="B2"><v>5</v></c><c r="A2"><v>5</v></c>"#, "invalid_table"),
    ] {
        let bytes = workbook(&[(r#"name="A""#, &orders(width))], "");
        assert_eq!(read(bytes, &jumbo("5600")), expected, "{width}");
    }
}

#[test]
fn a_cell_that_holds_less_than_it_shows_is_refused() {
    let plan = row(&["Sets", "W1", "W2", "Notes"]) + &row(&["2", "900"]) + &row(&["3", "800"]);
    // The rows end early, so that the merged cells can follow them.
    let merged = |cells| {
        let merge = format!(r#"<mergeCells><mergeCell ref="{cells}"/></mergeCells>"#);
        format!("{plan}</sheetData>{merge}<sheetData>")
    };
    let sum = row(&["Sets", "Pattern"]) + &row(&["2", "900+800"]);
    let id = row(&["Id", "Width", "Qty"]) + &row(&[r#"!<c t="e"><v>#N/A</v></c>"#, "900", "2"]);
    for (rows, expected) in [
        (merged("B2:C2"), "invalid_cell B2"),
        (merged("D2:D3"), "2: 900 | 3: 800"),
        (sum + &row(&["3", "!<c><f>900+700</f><v>1600</v></c>"]), "invalid_cell B3"),
        (id, "invalid_cell A2"),
    ] {
        assert_eq!(read(workbook(&[(r#"name="A""#, &rows)], ""), &jumbo("5600")), expected);
    }
}

#[test]
fn hidden_rows_and_numbers_on_other_sheets_get_a_warning() {
    let (plain, hints) = (orders("900"), jumbo("5600"));
    let hidden = plain.clone() + &row(&["800", "2"]).replace("<row>", r#"<row hidden="1">"#);
    for (first, second, warnings) in [(&plain, "Week", 0), (&plain, "25", 1), (&hidden, "Week", 1)]
    {
        let sheets = [(r#"name="A""#, first.as_str()), (r#"name="B""#, &row(&["Note", second]))];
        let bytes = workbook(&sheets, "");
        let job = Source::new(&bytes, None, &hints).jobs().next().unwrap().unwrap();
        assert_eq!(super::notices(&super::solved(&job), "warnings").len(), warnings);
    }
}

#[test]
fn the_one_visible_table_is_read_and_two_need_a_flag() {
    let (cover, first, second) = (row(&["Week 51"]), orders("900"), orders("800"));
    let sheets = [(r#"name="Cover""#, &*cover), (r#"name="A""#, &*first)];
    let with = |more| workbook(&[&sheets[..], &[(more, &*second)]].concat(), "");
    let sheet = |name: &str| Hints { sheets: vec![name.into()], ..jumbo("5600") };
    assert_eq!(read(with(r#"name="B" state="hidden""#), &jumbo("5600")), "900 x 2");
    assert_eq!(read(with(r#"name="B""#), &jumbo("5600")), "ambiguous_table");
    assert_eq!(read(with(r#"name="B""#), &sheet("b")), "800 x 2");
    assert_eq!(read(with(r#"name="B""#), &sheet("C")), "invalid_table");
}

#[test]
fn a_small_file_cannot_unpack_into_a_large_one() {
    let padded = orders("900") + &" ".repeat(8 << 20);
    assert_eq!(read(workbook(&[(r#"name="A""#, &padded)], ""), &jumbo("5600")), "limit_exceeded");
    let echoes = orders("900") + &row(&[r#"!<c t="s"><v>0</v></c>"#; 300]);
    let bytes = workbook(&[(r#"name="A""#, &echoes)], &"x".repeat(30_000));
    assert_eq!(read(bytes, &jumbo("5600")), "limit_exceeded");
    let far = orders("900") + r#"<row r="1048576"><c r="XFD1048576" t="s"><v>0</v></c></row>"#;
    assert_eq!(read(workbook(&[(r#"name="A""#, &far)], "end"), &jumbo("5600")), "900 x 2");
}
