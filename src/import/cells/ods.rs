//! An ods workbook. calamine would drop its units and hidden rows, and unpack every repeated cell.

use std::collections::HashSet;
use std::ops::Range;

use calamine::{Data, Dimensions};
use quick_xml::events::{BytesStart, Event};

use super::grid::Kind;
use super::sheet::{Workbook, damaged, place, too_large};
use crate::model::Fault;

/// More cells than this in one repeated row are no table of ours, and would be slow to unpack.
const MOST_REPEATED: usize = 100_000;

pub fn read(xml: &str) -> Result<Workbook, Fault> {
    let (mut reader, mut book) = (quick_xml::Reader::from_str(xml), Workbook::default());
    reader.config_mut().expand_empty_elements = true;
    let (mut style, mut hidden_styles) = (String::new(), HashSet::new());
    let (mut row, mut rows, mut column, mut cells) = (0_u32, 1, 0_u32, Vec::new());
    loop {
        let tag = match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::End(tag) if tag.name().0 == "table:table-row" => {
                let filled: usize = cells.iter().map(|(_, columns, _)| Range::len(columns)).sum();
                if filled.saturating_mul(rows as usize) > MOST_REPEATED {
                    return Err(too_large());
                }
                for row in (row..).take(if cells.is_empty() { 0 } else { rows as usize }) {
                    for (tag, columns, text) in &cells {
                        Range::clone(columns).try_for_each(|at| {
                            cell(&mut book, tag, (row, at), String::as_str(text))
                        })?;
                    }
                }
                (row, column, cells) = (row.saturating_add(rows), 0, Vec::new());
                continue;
            }
            Event::End(tag) if tag.name().0 == "office:document-content" => return Ok(book),
            Event::Eof => return Err(damaged("it is cut short")),
            _ => continue,
        };
        let is_hidden = !matches!(&*get(&tag, "table:visibility"), "" | "visible");
        match tag.name().0 {
            "style:style" => style = get(&tag, "style:name"),
            _ if get(&tag, "table:display") == "false" => drop(hidden_styles.insert(style.clone())),
            "table:table" => {
                let is_hidden = hidden_styles.contains(&get(&tag, "table:style-name"));
                book.add_sheet(&get(&tag, "table:name"), !is_hidden);
                row = 0;
            }
            "table:table-column" => book.has_hidden_columns |= is_hidden,
            "table:table-row" => {
                book.has_hidden_rows |= is_hidden;
                rows = times(&tag, "table:number-rows-repeated");
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let text = text(&reader.read_text(tag.name()).map_err(damaged)?.into_inner());
                let from = column;
                column = column.saturating_add(times(&tag, "table:number-columns-repeated"));
                let has = |key| !get(&tag, key).is_empty();
                if !text.is_empty() || has("office:value") || has("table:formula") {
                    cells.push((tag, from..column, text));
                }
            }
            _ => {}
        }
    }
}

fn cell(book: &mut Workbook, tag: &BytesStart, at: (u32, u32), text: &str) -> Result<(), Fault> {
    let unit = text.rsplit(|c: char| c.is_numeric()).next().unwrap_or_default();
    let is_uncalculated = text.is_empty() && get(tag, "office:value").is_empty();
    let (value, format) = match (&*get(tag, "office:value-type"), get(tag, "office:value").parse())
    {
        ("date" | "time", _) => (Data::DateTimeIso(String::new()), String::new()),
        ("percentage", Ok(number)) => (Data::Float(number), "0%".into()),
        (_, Ok(number)) if text.contains('/') && unit.is_empty() => {
            (Data::Float(number), "?/?".into())
        }
        (_, Ok(number)) => (Data::Float(number), format!("0\"{unit}\"")),
        _ => (Data::String(if is_uncalculated { "#formula" } else { text }.into()), String::new()),
    };
    if let Some(cell) = book.push(place(at), &value, &format)?.cell_mut(place(at)) {
        cell.kind = if is_uncalculated { Kind::Uncalculated } else { cell.kind };
    }
    let [rows, columns] = ["table:number-rows-spanned", "table:number-columns-spanned"]
        .map(|key| times(tag, key) - 1);
    if rows > 0 || columns > 0 {
        book.merge(&Dimensions::new(at, (at.0.saturating_add(rows), at.1.saturating_add(columns))));
    }
    Ok(())
}

/// What the XML inside a cell shows, without its comment.
fn text(xml: &str) -> String {
    let xml = xml.rsplit("</office:annotation>").next().unwrap_or_default();
    let xml = xml.replace("</text:p>", "\n").replace("<text:s/", " <").replace("<text:s ", " <");
    let text: String =
        xml.split('<').map(|part| part.split_once('>').map_or(part, |p| p.1)).collect();
    quick_xml::escape::unescape(text.trim()).unwrap_or(text.trim().into()).into_owned()
}

fn get(tag: &BytesStart, key: &str) -> String {
    tag.try_get_attribute(key).ok().flatten().map(|found| text(&found.value)).unwrap_or_default()
}

fn times(tag: &BytesStart, key: &str) -> u32 {
    get(tag, key).parse().unwrap_or(1).max(1)
}
