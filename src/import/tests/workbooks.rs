use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{flags, jumbo, read, warnings};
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

/// Sheets given as the attributes of their entry and their rows. Style 1 is a date, 2 is
/// tonnes, 3 is per cent and 4 is struck out.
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
        r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0\ &quot;t&quot;;-0"/></numFmts>
        <fonts><font></font><font><strike/></font></fonts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/>
        <xf numFmtId="164"/><xf numFmtId="9"/><xf numFmtId="0" fontId="1"/></cellXfs></styleSheet>"#,
    );
    zip.finish().unwrap().into_inner()
}

pub const ODS: &str = r#"<office:document-content><table:table table:name="A">
<table:table-column table:visibility="collapse"/><table:table-row>
<table:table-cell><office:annotation><text:p>kg</text:p></office:annotation><text:p>Width</text:p></table:table-cell>
<table:table-cell table:number-columns-repeated="2"/><table:table-cell><text:p>Order<text:s/>qty</text:p></table:table-cell>
</table:table-row><table:table-row table:number-rows-repeated="2" table:visibility="filter">
<table:table-cell office:value="1000" table:number-columns-spanned="2"><text:p>1.000</text:p></table:table-cell>
<table:covered-table-cell/><table:table-cell/><table:table-cell office:value="2.5"><text:p>2,5 t</text:p></table:table-cell>
</table:table-row><table:table-row table:number-rows-repeated="1048570">
<table:table-cell table:number-columns-repeated="16384"/></table:table-row></table:table></office:document-content>"#;

pub fn ods(content: &[u8]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("content.xml", SimpleFileOptions::default()).unwrap();
    zip.write_all(content).unwrap();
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

#[test]
fn every_kind_of_workbook_gives_its_units_and_tells_what_it_hides() {
    let hints = flags("--jumbo-width 5000 --jumbo-weight 2500");
    let xls = include_bytes!("../../../tests/tables/tonnes.xls").to_vec();
    let tonnes = row(&["1000", r#"!<c s="2"><v>2.5</v></c>"#]);
    let hidden = tonnes.replace("<row>", r#"<row hidden="1">"#);
    let columns = r#"</sheetData><cols><col min="2" max="2" hidden="1"/></cols><sheetData>"#;
    let rows = row(&["Width", "Qty"]) + &tonnes + &hidden + columns;
    for bytes in [workbook(&[(r#"name="A""#, &rows)], ""), xls, ods(ODS.as_bytes())] {
        assert_eq!(read(&bytes, &hints), "1000 x 5 | 1000 x 5");
        assert_eq!(warnings(&bytes, &hints), "ignored_in_table, ignored_in_table");
    }
    let repeated = ODS.replace(r#"rows-repeated="2""#, r#"rows-repeated="4000000000""#);
    assert_eq!(read(ods(repeated.as_bytes()), &hints), "limit_exceeded");
}

#[test]
fn per_cent_merges_and_struck_out_rows_are_read_as_they_look() {
    let rows = row(&["Grade", "Width", "Qty", "Tolerance"])
        + &row(&["KL", "900", "10", r#"!<c s="3"><v>0.3</v></c>"#])
        + &row(&["!<c/>", "800", "2"])
        + &row(&["TL", r#"!<c s="4"><v>700</v></c>"#, "2"])
        + &row(&["TL", "600", "2"])
        + r#"</sheetData><mergeCells><mergeCell ref="A2:A3"/></mergeCells><sheetData>"#;
    let expected = "[KL] 900 x 10 (7-13) | [KL] 800 x 2 | [TL] 600 x 2";
    assert_eq!(read(workbook(&[(r#"name="A""#, &rows)], ""), &jumbo("5600")), expected);
}

#[test]
fn a_stored_nought_is_trusted_only_where_formulas_were_calculated() {
    let formula = |value| row(&["800", &format!("!<c><f>C1</f><v>{value}</v></c>")]);
    let with = |more: String| workbook(&[(r#"name="A""#, &(orders("900") + &more))], "");
    assert_eq!(read(with(formula(0)), &jumbo("5600")), "invalid_cell B3");
    let calculated = with(formula(0) + &formula(3));
    assert_eq!(read(calculated, &jumbo("5600")), "900 x 2 | 800 x 0 | 800 x 3");
}

#[test]
fn sheets_are_groups_unless_they_may_be_weeks_or_drafts() {
    let (first, second, rules) = (orders("900"), orders("800"), row(&["Deckle", "5600"]));
    let book = |a, b| workbook(&[(a, &first), (b, &second), (r#"name="Machine""#, &rules)], "");
    let grades = book(r#"name="KL 135""#, r#"name="White""#);
    assert_eq!(read(grades, &flags("")), "[KL 135] 900 x 2 | [White] 800 x 2");
    for (a, b) in
        [("Week 1", "Week 2"), ("Sheet1", "Sheet2"), ("Before", "After"), ("PM1", "PM1 (2)")]
    {
        let names = [a, b].map(|name| format!(r#"name="{name}""#));
        let bytes = workbook(&[(&names[0], &first), (&names[1], &second)], "");
        assert_eq!(read(bytes, &jumbo("5600")), "ambiguous_table", "{a}");
    }
    let both = flags("--jumbo-width 5600 --sheet Old --sheet new");
    assert_eq!(
        read(book(r#"name="Old""#, r#"name="New""#), &both),
        "[Old] 900 x 2 | [New] 800 x 2"
    );
}
