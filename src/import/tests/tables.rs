use super::{jumbo, read, warnings};
use crate::import::{DecimalMark, Hints, Repeat};

const PLAN: &str = "12: 2150 1930 1380 | 3: 1520 1520 1520";
const ORDERS: &str = "1380 x 22 | 1520 x 25";

/// Reads each table, whose rows are parted by ` / `, and lists all that are misread.
pub fn expect(hints: &Hints, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(table, expected)| {
        let found = read(table.replace(" / ", "\n"), hints);
        (found != expected).then(|| format!("{table}\n  gives {found}\n  not   {expected}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn all_give(expected: &str, tables: &[&str]) {
    expect(&jumbo("5600"), &tables.iter().map(|&table| (table, expected)).collect::<Vec<_>>());
}

#[test]
fn a_column_a_reel() {
    all_give(
        PLAN,
        &[
            "Sets,Reel 1,Reel 2,Reel 3,Reel 4 / 12,2150,1930,1380, / 3,1520,1520,1520,0",
            "No,W1,W2,W3,Trim,RUNS,Total width,Notes / 1,2150,1930,1380,140,12,5460,a / 2,1520,1520,1520,1040,3,4560,7",
            "Pattern,qty,roll_1,roll_2,roll_3,Width / P1,12,2150,1930,1380,5460 / P2,3,1520,1520,1520,4560",
            "Run,Count,Width,Width,Width / 1,12,2150,1930,1380 / 2,3,1520,1520,1520",
            ",Count,Width,Width.1,Width.2 / 0,12,2150,1930,1380 / 1,3,1520,1520,1520",
            "count,reels / 12,2150,1930,1380 / 3,1520,1520,1520",
            "Sets,Reels,,,Trim / 12,2150,1930,1380,140 / 3,1520,1520,1520,1040",
            "Sets,Reels,, / ,1,2,3 / 12,2150,1930,1380 / 3,1520,1520,1520",
            "Sets,1,2,3 / 12,2150,1930,1380 / 3,1520x3,-,-",
            "Sets,No. of rolls,Size 1 (mm),Size 2 (mm),Size 3 (mm) / 12,3,2150,1930,1380 / 3,3,1520,1520,1520",
            "Sets,Reel 1,Reel 2,Reel 3,Edge trim,Knife 1 / 12,2150,1930,1380,140,2150 / 3,1520,1520,1520,1040,1520",
            "Reel 3,Reel 1,Reel 2,Sets / 1380,2150,1930,12 / 1520,1520,1520,3",
            "Run,W1,W2,W3,Rolls,Total sets / 101,2150,1930,1380,3,12 / 102,1520,1520,1520,3,3",
            "Sets W1 W2 W3 / 12  2150  1930  1380 /  3  1520  1520  1520",
        ],
    );
}

#[test]
fn a_quantity_beside_each_reel_column_multiplies_it() {
    all_give(
        "12: 1380 1380 2150 | 3: 1520 1520 1520",
        &[
            "Sets,Width,Qty,Width,Qty / 12,1380,2,2150,1 / 3,1520,3,,",
            "Sets,Reel 1,Qty,Reel 2,Qty / 12,1380,2,2150,1 / 3,1520,3,0,0",
            "Width 1,Qty 1,Width 2,Qty 2,Count / 1380,2,2150,1,12 / 1520,3,,,3",
            "Sets,Size,No.,Size,No. / 12,1380,2,2150,1 / 3,1520,3,-,-",
            "Sets,Rolls,Size,Rolls,Size / 12,2,1380,1,2150 / 3,3,1520,,",
        ],
    );
}

#[test]
fn a_column_a_width() {
    all_give(
        PLAN,
        &[
            "Sets,1380,1520,1930,2150 / 12,1,0,1,1 / 3,,3,,",
            "1380,1520,1930,2150, / 1,0,1,1,12 / 0,3,0,0,3",
            "| 1380 | 1520 | 1930 | 2150 | | / |--|--|--|--|--| / | 1 | 0 | 1 | 1 | 12 | / | 0 | 3 | 0 | 0 | 3 |",
            "Pattern,1380 mm,1520 mm,1930 mm,2150 mm,Waste,Rolls / 1,1,0,1,1,140,12 / 2,0,3,0,0,1040,3",
            "Sets,1380,1520,1930,2150 / 12,1,0,1,1 / 0,4,0,0,0 / 3,0,3,0,0",
            "Sets,W1380,W1520,W1930,W2150 / 12,1,0,1,1 / 3,0,3,0,0",
            "Sets,Widths,,, / ,1380,1520,1930,2150 / 12,1,0,1,1 / 3,0,3,0,0",
            "Sets;1.380;1.520;1.930;2.150 / 12;1;0;1;1 / 3;0;3;0;0",
            "Sets,1380,1520,1930,2150 / 12,1,0,1,1 / 3,0,3,0,0 / 15,12,9,12,12",
            "Sets,1380,1520,1930,2150 / 12,1,0,1,1 / 3,0,3,0,0 / Ordered,12,9,12,12",
        ],
    );
}

#[test]
fn a_count_beside_a_list() {
    all_give(
        PLAN,
        &[
            "Sets,Pattern / 12,2150 + 1930 + 1380 / 3,1520x3",
            "12,2150+1930+1380 / 3,3 × 1520",
            "Pattern,Sets,Knife setup / 101,12,2150+1930+1380 / 102,3,1520x3",
            "Sets,Slitting,Width / 12,2150+1930+1380,5460 / 3,1520x3,4560",
            "Muster;Wie oft / 2150+1930+1380;12 / 1520*3;3",
            "Pattern,Reels,Qty / 1,2150-1930-1380,12 / 2,1520 mm x 2 + 1520 mm,3",
            "Sizes,Count / 2150/1930/1380,12 / 1520 1520 1520,3",
            "count,widths / 12,\"[2150, 1930, 1380]\" / 3,\"1520,1520,1520\"",
            "Sets;Rolls / 12x;2 150 + 1 930 + 1 380 / 3 sets;1 520 x 3",
            "Sets\tPattern / 12\t2,150 + 1,930 + 1,380 / 3\t1,520x3",
        ],
    );
    expect(
        &jumbo("172"),
        &[
            ("Sets,Pattern / 2,24 3/4 + 15-3/8 x 2 + 8½\"", "2: 24.75 15.375 15.375 8.5"),
            ("Sets,Pattern / 2,24 3/4 18 12.5", "2: 24.75 18 12.5"),
            ("Sets,Pattern / 2,\"3-24, 2-36\"", "invalid_cell B2"),
            ("Sets,Pattern / 2,2/40 + 2/30", "invalid_cell B2"),
            ("Size,Qty / 24x3,22 / 36x3,12", "invalid_cell A2, invalid_cell A3"),
            ("Sets,Pattern / 2,25x2", "2: 25 25"),
            ("Sets,Pattern / 2,2x25 / 1,2x12.5", "2: 25 25 | 1: 12.5 12.5"),
            ("Sets,Pattern / 2,2x25", "ambiguous_number B2"),
        ],
    );
    let count_first = Hints { repeat: Some(Repeat::CountFirst), ..jumbo("172") };
    expect(&count_first, &[("Sets,Pattern / 2,2x25", "2: 25 25")]);
}

#[test]
fn an_order_list() {
    all_give(
        ORDERS,
        &[
            "Width,Quantity / 1380,22 / 1520,25",
            "ROLLS;Size (mm);Customer;Weight / 22;1380;a;5 / 25;1520;b;6",
            "Roll No,Roll Width,No. of Rolls,Qty (kg) / 7,1380,22,900 / 9,1520,25,800",
            "Status,Width,Qty / Ordered,1380,22 / Ordered,1520,25",
            "Breite [mm];Anzahl Rollen / 1.380;22 / 1.520;25",
            "Customer,Width,Sum of Qty / Acme,1380,22 / Acme Total,,22 / Bolt,1520,25 / Bolt Total,,25",
            "size,sets / 1380,22 / 1520,25",
            "Width,Qty,Unit / 1380,22,rolls / 1520,25,rolls",
        ],
    );
    expect(
        &jumbo("5600"),
        &[(
            "Max qty,Order no.,qty,min,width / 24,A,22,20,1380 / ,Total Paper,25,,1520",
            "A 1380 x 22 (20-24) | Total Paper 1520 x 25",
        )],
    );
}

#[test]
fn untidy_files_give_what_a_clean_one_does() {
    all_give(
        ORDERS,
        &[
            "Week 51 /  / Sets,73 / Width,Qty / mm,rolls / 1380,22 / , /   / 1520,25 / Total,47 / Printed 2026-01-05",
            "sep=; / Width;Qty; / 1.380,0;22; / 1.520,0;25; / ;;",
            "Width, Qty / \"1,380\", \"22\" / \"1,520\", 25.0",
            "Width,Qty / 1.38e3,22 / Width,Qty / １５２０,25",
            "Width;Qty / 1\u{a0}380;22 / 1'520;25",
            "Note,Width,Qty / ,1380,22 / Subtotal,,22 / rush,1520,25 / Grand total,2900,47",
            "Width,Qty,Note / 1380,22,\"two\nlines, 24\"\" core\" / 1520,25,total",
            "Width,Qty / 1380,22 / 1520,25 / ,47",
            "Note,Width,Qty / ,1380,22 / Total,1380,22 / ,1520,25 / Total,1520,25 / Total,2900,47",
            "Width,Qty\r1380,22\r\n1520,25\u{1a}",
        ],
    );
}

#[test]
fn the_jumbo_width_or_the_rest_of_the_file_settles_a_mark() {
    expect(&jumbo("3.3"), &[("Width;Qty / 1,380;2", "1.38 x 2")]);
    expect(
        &jumbo("5600"),
        &[
            ("Width;Qty / 1,380;1,000", "1380 x 1000"),
            ("Width;Qty / 900;1.000 / 860,5;2", "900 x 1000 | 860.5 x 2"),
            ("Width;Qty / 900;1.000 / 860.5;2", "900 x 1 | 860.5 x 2"),
            ("Width;Qty / 900;1.000", "ambiguous_number B2"),
            ("Width;Qty / 1.380;1 / 860.5;2", "ambiguous_number A2"),
            ("Width,Qty / 900,2.500", "ambiguous_number B2"),
            ("Sets;Reels / 1;600,400", "ambiguous_number B2"),
            ("Sets,Reels / 1,\"600,400\"", "1: 600 400"),
        ],
    );
    let table = "Width;Qty / 1,380;2";
    expect(&jumbo("1000"), &[(table, "ambiguous_number A2")]);
    let comma = Hints { decimal_mark: Some(DecimalMark::Comma), ..jumbo("1000") };
    expect(&comma, &[(table, "1.38 x 2"), ("Width;Qty / 8.5;2", "invalid_cell A2")]);
}

#[test]
fn what_could_be_misread_is_refused() {
    expect(
        &jumbo("5600"),
        &[
            ("Width,Qty / 1,380,22", "ambiguous_table C2"),
            ("Width,Qty,Notes / 1,380,22, / 900,5,", "invalid_cell C2"),
            ("Sets,W1,W2,W3,W4 / 2,1,380,2,150", "ambiguous_number B2, ambiguous_number D2"),
            ("Sets,W1,W2,W3 / 2,860,5,", "ambiguous_number C2"),
            ("Sets,Reel 1,Width 1 / 2,7,900", "ambiguous_table C1"),
            ("Sets,900,n/a,700 / 2,1,1,1", "ambiguous_table C1"),
            (
                "Id,Width,Qty / A,900,2 / Total,900,2 / Total,900,2 / Total,900,2",
                "ambiguous_table A5",
            ),
            ("Id,Width,Qty / A,900,2 / Total,800,2", "ambiguous_table A3"),
            ("Status,Width,Qty / Ordered,900,2 / Ordered,800,", "invalid_cell C3"),
            ("Sets,W1,W2 / 2,900,900,900", "ambiguous_table D2"),
            ("Sets,Reel 1,Rel 2 / 2,900,900", "ambiguous_table C1"),
            ("Sets,Width 1,Qty 1,Width 2 / 2,900,3,800", "ambiguous_table C1"),
            ("Qty,Width,Qty,Width,Qty / 2,900,3,800,1", "ambiguous_table C1"),
            ("Sets,Width,Qty,Width,Qty / 2,900,,,1", "invalid_cell B2, invalid_cell E2"),
            ("Pattern,Trim / 2150+1930,140 / 1520x3,1040", "ambiguous_table B1"),
            ("Pattern,Widths / 1,2150+1930 / 2,1520x3", "ambiguous_table A1"),
            ("1,2150+1930 / 2,1520x3 / 3,900x2", "ambiguous_table A1"),
            ("Run,W1,W2 / 1,900,800 / 2,700,600 / 4,900,600", "invalid_table"),
            ("W1,W2,Rolls / 900,800,2 / 700,,1", "ambiguous_table C1"),
            ("Pattern,Sets,Knife 1,Knife 2 / 101,2,900,800 / 102,3,800,700", "invalid_table"),
            (
                "Width,Qty,UoM / 900,2,rolls / 800,2,reels / 700,500,KG",
                "missing_key orders[2].weight_kg",
            ),
            ("Width,Qty,Unit / 900,24,TO", "missing_key orders[0].weight_kg"),
            ("Width,Quantity (m) / 900,24000", "missing_key orders[0].length_m"),
            ("Width,Quantity (t) / 900,24", "missing_key orders[0].weight_kg"),
            ("Sets,Reel 1,Reel 2 (trim reel) / 2,900,800", "ambiguous_table C1"),
            ("Sets,900,800,700 (customer B) / 2,1,1,1", "ambiguous_table D1"),
            ("Size,Qty / 1380/80,22 / 2100/80,12", "invalid_cell A2, invalid_cell A3"),
            ("Sets,Width,No. / 12,1380,4 / 3,1520,3", "ambiguous_table C1"),
            ("Sets,Reels,,, / 2,900,800,,140", "ambiguous_table E2"),
            ("Width,Qty / 900,2 / ###,### / 800,1", "invalid_cell A3, invalid_cell B3"),
            ("Pattern,Sets,A,B / 7,2,900,800 / 9,2,800,700", "invalid_table"),
            ("Width,Qty,Rolls / 900,2,3", "ambiguous_table C1"),
            ("Sets,1,2 / 4,1,2", "ambiguous_table B1"),
            ("Width,Qty / 900,2 / 800,3 / 1700,5", "ambiguous_table A4"),
            ("Id,Width,Qty / A,900,2 / Total,800,3", "ambiguous_table A3"),
            (
                "Width,Qty / 900,2 / 800, / n/a,3 / 700,2.5",
                "invalid_cell B3, invalid_cell A4, invalid_cell B5",
            ),
            ("Width,Qty / 900,2 / n/a,n/a", "invalid_cell A3, invalid_cell B3"),
            ("Width,Qty / 900,2 / 800,2 / 1380-1400,2", "invalid_cell A4"),
            ("Width,Qty / 900,2 / 1380-1400,2", "invalid_cell A3"),
            ("Width,Qty / 900 mm,2 / 80 cm,2", "invalid_cell A3"),
            ("Width,Qty,Note / 900,2,\"rush / 800,3,", "invalid_table"),
            ("Width,Qty,Note / 900,2,\" / 800,3,\"", "invalid_table"),
            ("Width,Qty / 900,2 / Size,Rolls / 900,2", "ambiguous_table"),
            ("Sets,Reels / 2,900+800 / 1,2024-01-05", "invalid_cell B3"),
            ("Sets,Reels / 2,900+ / 1,9+9", "invalid_cell B2"),
            ("Sets,900,800 / 2,1,200", "limit_exceeded C2"),
            ("Sets,Reels / 2,900+800 / 1,3000x2", "too_wide patterns[1]"),
            ("12,2150,1930 / 3,1520,1520", "unknown_format"),
            ("Width,Qty", "invalid_table"),
        ],
    );
}

#[test]
fn a_table_may_give_its_own_jumbo_and_rules() {
    expect(
        &Hints::default(),
        &[
            ("Width,Qty / 1380,22", "missing_key jumbo_width"),
            ("Jumbo width (mm):,5600 / Width,Qty / 1380,22 / 1520,25", ORDERS),
            ("Width,Qty,Deckle / 1380,22,5600 / 1520,25,5600", ORDERS),
            ("Deckle,,1000 / Sets,Reels / 1,500x2 / Kerf,4,mm", "too_wide patterns[0]"),
            ("Deckle: 1000 / Sets,Reels / 1,500x2 / Kerf,4", "too_wide patterns[0]"),
        ],
    );
}

#[test]
fn whatever_is_passed_over_or_guessed_gets_a_warning() {
    let hints = jumbo("5600");
    for (table, expected) in [
        (&b"Width,Qty,Tolerance\n900,2,5"[..], "ignored_in_table C1"),
        (b"Width,Qty\n900,2\nMachine two\n800,2\nThe end", "ignored_in_table A3"),
        (b"Width,Qty\nn/a,n/a\n900,2", "ignored_in_table A2"),
        (b"Width,Qty\n[mm],rolls\n900,2", ""),
        (b"Sets,Reels,Trim\n1,2800x2,0\n1,2700x2,200\n1,2600,400", "trim_differs C4"),
        (b"Sets,Reels,Trim\n1,2800x2,9\n1,2700x2,9\n1,2600,3000", ""),
        (b"Id,Width,Qty\nA,900,2\nB,TBC,", "ignored_in_table A3"),
        (b"Max reel,3\nKerf,4\nWidth,Qty\n900,2", "ignored_in_table A1"),
        (b"Edge trim,Kerf\n25,4\nWidth,Qty\n900,2", "ignored_in_table A1, ignored_in_table B1"),
        (b"Width,Qty,Notes\n900,2,Edge trim: 25", "ignored_in_table C2"),
        (b"Sets,Reels,Min run\n2,2800x2,2\n3,2700x2,2", "ignored_in_table C1"),
        (b"Width,Qty,Min rolls,Max rolls\n900,2,1,3", ""),
        (b"Width,Qty,Grade\n900,2,kraft\n800,2,kraft", ""),
        (b"Width (cm),Qty\n138,2", "implausible_table"),
        (b"Width,Qty\n1.38,2", "implausible_table"),
        (b"Sets,Reels\n2,215+193", "implausible_table"),
        (b"Id,Width,Qty\nM\xfcller,900,2", "encoding_guessed"),
        (b"Width,Qty,Customer\n900,2,M\xfcller", ""),
    ] {
        assert_eq!(warnings(table, &hints), expected, "{}", table.escape_ascii());
    }
    assert_eq!(read(b"Id,Width,Qty\n\xc3\xa9\xc3\xa9 \xe9,900,2", &hints), "éé é 900 x 2");
    let cyrillic = Hints { encoding: Some(encoding_rs::WINDOWS_1251), ..hints };
    assert_eq!(read(b"Id,Width,Qty\n\xc0\xc1,900,2", &cyrillic), "АБ 900 x 2");
}

#[test]
fn the_limits_hold_for_a_table() {
    let rows = |header: &str, row: &str, rows| {
        read(format!("{header}\n{}", row.repeat(rows)), &jumbo("5600"))
    };
    assert_eq!(rows("Sets,Reels", "1,900x2\n", 5_001), "limit_exceeded patterns");
    assert_eq!(rows("Sets,Reels", "1,27.5x200\n", 501), "limit_exceeded patterns");
    assert_eq!(rows("Width,Qty", "900,2\n", 10_001), "limit_exceeded orders");
    assert_eq!(rows("Width,Qty", "900,2\n", 30_000), "limit_exceeded");
    assert_eq!(rows("Width,Qty", "900,2\n", 1_400_000), "limit_exceeded");
}
