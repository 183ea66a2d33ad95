//! Weights, groups, jumbos and statuses, and the flags that say what a table does not.

use super::tables::expect;
use super::{flags, warnings};

const PLAN: &str = "12: 2150 1930 1380 | 3: 1520 1520 1520";
/// A reel weighs its width in kilograms, and is 1,000 m long.
const WEIGHED: &str = "--jumbo-width 5600 --jumbo-weight 5600 --reel-length 1000";

fn all_give(with: &str, expected: &str, tables: &[&str]) {
    expect(&flags(with), &tables.iter().map(|&table| (table, expected)).collect::<Vec<_>>());
}

#[test]
fn a_weight_or_a_length_is_found_wherever_its_unit_stands() {
    let tables = [
        "Width,Qty (t) / 1000,20 / 2000,10",
        "Width,Tonnes / 1000,20 / 2000,10",
        "Width,MT ordered / 1000,20 / 2000,10",
        "Width,Qty (t) ordered / 1000,20 / 2000,10",
        "Order book (t) - week 51 / Width,Qty / 1000,20 / 2000,10",
        "Orders in tonnes,Week 51 / Order,Width,Qty / ,1000,20 / ,2000,10",
        "Order book in metres / Width,Qty / 1000,20000 / 2000,5000",
        "Width,Weight (lbs) / 1000,44092 / 2000,22046",
        "Width,Qty / 1000,20 t / 2000,10000kg",
        "Width,Qty,UoM / 1000,20,TO / 2000,10000,KG",
        "Qty,Width,XYZ / 20,1000,t / 10,2000,t",
        "Width,Qty / mm,tonnes / 1000,20 / 2000,10",
        "Width,Qty / ,t / 1000,20 / 2000,10",
        "mm,MT / Width,Qty / 1000,20 / 2000,10",
        "Orders (tonnes) week 51 / Width,Qty / 1000,20 / 2000,10",
        "Unit:,t / Width,Qty / 1000,20 / 2000,10",
        "Width,Qty / 1000,20 / 2000,10 / Widths in mm and quantities in tonnes",
        "Width,Qty / 1000,20 / 2000,10 / Total tonnes,30",
        "Width,Qty / 1000,20 / 2000,10 / Total,30 t",
        "Breite;Bestellmenge in kg / 1.000;20.000 / 2.000;10.000",
        "Laize;Quantité en tonnes / 1000;20 / 2000;10",
        "宽度,重量(吨) / 1000,20 / 2000,10",
        "Width,Qty (m) / 1000,20000 / 2000,5000",
        "Width,Total length (km) / 1000,20 / 2000,5",
        "Width,Qty,Unit / 1000,20000,m / 2000,5000,m",
        "Width,Rolls,Weight (t) / 1000,20, / 2000,,10",
        "Width,Qty,UoM / 1000,20,rolls / 2000,10,t",
        "Width,Qty (t),Open qty / 1000,25,20 / 2000,10,10",
    ];
    all_give(WEIGHED, "1000 x 20 | 2000 x 5", &tables);
    for table in tables {
        let refusal = super::read(table.replace(" / ", "\n"), &flags("--jumbo-width 5600"));
        assert!(refusal.starts_with("missing_key"), "{table} gives {refusal}");
    }
}

#[test]
fn a_weight_beside_reels_changes_nothing() {
    all_give(
        "--jumbo-width 5600",
        "1000 x 20",
        &[
            "Width,Qty,Weight (kg) / 1000,20,900",
            "In tonnes / Width,Pcs / 1000,20",
            "Width,Total qty,Qty / 1000,70,20",
            "Width,Qty,UoM,Rolls / 1000,900,KG,20",
            "Width,Qty,Net weight,Unit / 1000,20,900,KG",
            "Weights in kg / Width,Qty,Weight / 1000,20,900",
            "Quantities in reels and weights in kg / Width,Qty / 1000,20",
            "About 120 tonnes / Width,Qty / 1000,20",
            "Jumbo weight (kg),5600 / Width,Qty / 1000,20",
            "Width,Qty,Weight / ,,kg / 1000,20,900",
        ],
    );
}

#[test]
fn a_quantity_in_no_known_unit_is_refused_until_a_flag_names_one() {
    for (table, refusal, way_out) in [
        ("Width,Qty (pallets) / 1000,20", "invalid_cell B2", "reels=2"),
        ("Width,Qty (bundles) / 1000,20", "unknown_format", "quantity=2"),
        ("Width,Qty / mm,bales / 1000,20", "invalid_cell B2", "reels=Qty"),
        ("Width,Qty,Base UoM / 1000,20,BDL", "invalid_cell B2", "reels=Qty"),
        ("Width,Qty / 1000,19.8", "invalid_cell B2", "tonnes=Qty"),
        ("Width,Weight / 1000,20", "ambiguous_table B1", "tonnes=Weight"),
        ("Width,Qty,Rolls / 1000,7,20", "ambiguous_table C1", "quantity=Rolls"),
        ("Foo,Bar / 1000,20", "unknown_format", "width=foo --column quantity=BAR"),
        ("Export / Foo,Bar / 1000,20", "unknown_format", "width=1 --column quantity=2"),
        ("20 1000", "unknown_format", "width=2 --column quantity=1"),
    ] {
        expect(&flags(WEIGHED), &[(table, refusal)]);
        expect(&flags(&format!("{WEIGHED} --column {way_out}")), &[(table, "1000 x 20")]);
    }
    expect(&flags(WEIGHED), &[("Width,Qty / 1000,20 t / 2000,5", "invalid_cell B3")]);
    expect(&flags(&format!("{WEIGHED} --column id=Ordr")), &[("Width,Qty / 9,2", "invalid_table")]);
    let headless = flags("--jumbo-width 5600 --column sets=1 --column reel=2");
    expect(&headless, &[("12,2150,1930,1380 / 3,1520,1520,1520", PLAN)]);
    expect(&flags("--jumbo-width 200"), &[("Width (in),Tons / 40,20", "invalid_cell B2")]);
}

#[test]
fn what_cannot_share_a_jumbo_makes_groups() {
    expect(
        &flags("--jumbo-width 5600"),
        &[
            (
                "Grade,Width,Qty / KL,900,2 / TL,800,3 / kl,700,4",
                "[KL] 900 x 2 | [TL] 800 x 3 | [KL] 700 x 4",
            ),
            ("Grade,GSM,Width,Qty / KL,90,900,2 / KL,90.0,800,3", "900 x 2 | 800 x 3"),
            (
                "Grade,GSM,Width,Qty / KL,90,900,2 / KL,80,800,3",
                "[90 gsm] 900 x 2 | [80 gsm] 800 x 3",
            ),
            (
                "Core,Width,Qty / 3\",900,2 / 6\",800,3",
                "[core 76.2 mm] 900 x 2 | [core 152.4 mm] 800 x 3",
            ),
            (
                "Grade,Width,Qty / KL,900,2 / ,800,3 / TL,700,4",
                "[KL] 900 x 2 | [KL] 800 x 3 | [TL] 700 x 4",
            ),
            (
                "Colour,Width,Qty / ,900,2 / red,800,3 / ,700,4",
                "[other] 900 x 2 | [red] 800 x 3 | [other] 700 x 4",
            ),
            ("Xyz,Width,Qty / PET,900,2 / BOPP,800,3", "[PET] 900 x 2 | [BOPP] 800 x 3"),
            ("Material,Width,Qty / KL-900,900,2 / KL-800,800,3", "900 x 2 | 800 x 3"),
            ("Material,Width,Qty / KL-900,900,2 / TL-800,800,3", "[KL] 900 x 2 | [TL] 800 x 3"),
            ("Item,Width,Qty / R900,900,2 / R800,800,3", "R900 900 x 2 | R800 800 x 3"),
            (
                "Width,Qty,Notes / Kraft,,seen / 900,2, / Liner,,seen / 800,3,",
                "[Kraft] 900 x 2 | [Liner] 800 x 3",
            ),
            ("Details,Values / Order,Width,Qty / A,900,2", "A 900 x 2"),
            ("KL1 / Width,Qty / 900,2 / TL2 / 800,3", "[KL1] 900 x 2 | [TL2] 800 x 3"),
            (
                "Id,Width,Qty / Kraft,90 gsm / ,900,2 / Kraft,80 gsm / ,800,3",
                "[Kraft 90 gsm] 900 x 2 | [Kraft 80 gsm] 800 x 3",
            ),
            (
                "Width,Qty,OD,ID / 900,2,1200,76 / 800,3,1200,152",
                "[core 76 mm] 900 x 2 | [core 152 mm] 800 x 3",
            ),
            ("Customer grade,Width,Qty / KL,900,2 / TL,800,3", "[KL] 900 x 2 | [TL] 800 x 3"),
            ("Item,Width,Qty / PET,900,2 / BOPP,800,3", "[PET] PET 900 x 2 | [BOPP] BOPP 800 x 3"),
            ("Width,Qty / KL / 900,2 / TL / 800,3", "[KL] 900 x 2 | [TL] 800 x 3"),
            ("KL / Width,Qty / 900,2 /  / TL / Width,Qty / 800,3", "[KL] 900 x 2 | [TL] 800 x 3"),
            ("Grade:,KL / Width,Qty / 900,2 / Grade:,TL / 800,3", "[KL] 900 x 2 | [TL] 800 x 3"),
            ("Width,Qty / Week 1 / 900,2 / Week 2 / 800,3", "900 x 2 | 800 x 3"),
            ("Book / Width,Qty / 900,2 / Page 2 / Width,Qty / 800,3", "900 x 2 | 800 x 3"),
            (
                "Grade,Sets,Reels / KL,2,2800x2 / TL,3,2700x2",
                "[KL] 2: 2800 2800 | [TL] 3: 2700 2700",
            ),
            (
                "Sets,Reels / 2,2800x2 / 3,2700x2 /  / Grade,Width,Qty / TL,2700,6 / KL,2800,4",
                "[KL] 2: 2800 2800 | [TL] 3: 2700 2700 | [TL] 2700 x 6 | [KL] 2800 x 4",
            ),
            (
                "Sets,Reels / 2,2800+2700 /  / Grade,Width,Qty / TL,2700,2 / KL,2800,2",
                "ambiguous_table",
            ),
        ],
    );
    let together = "--jumbo-width 5600 --column ignore=headings --column ignore=Grade";
    all_give(together, "900 x 2 | 800 x 3", &["Grade,Width,Qty / A / KL,900,2 / B / TL,800,3"]);
    let apart = "--jumbo-width 5600 --column group=Side";
    all_give(apart, "[in] 900 x 2 | [out] 800 x 3", &["Side,Width,Qty / in,900,2 / out,800,3"]);
}

#[test]
fn a_status_leaves_a_row_out_or_makes_it_a_filler() {
    all_give(
        "--jumbo-width 5600",
        "900 x 2",
        &[
            "Width,Qty,Status / 900,2,Not delivered / 800,tbc,On hold / 700,1,Shipped",
            "Width,Qty,Notes / 900,2,Done / 800,3,CANCELLED",
            "Breite;Menge;Storniert / 900;2; / 800;3;x",
            "Width,Qty,Date shipped / 900,2, / 800,3,1.2.2026",
            "Width,Qty / 900,2 / 800,cancelled",
            "Width,Ordered,Balance / 900,5,2 / 800,3,0",
            "Width,Qty / 900,2 / Cancelled orders / 800,3",
        ],
    );
    all_give(
        WEIGHED,
        "900 x 2 | 800 x 0 (0-3) filler",
        &[
            "Width,Qty,Optional / 900,2,no / 800,3,yes",
            "Width,Qty,Priority / 900,2,Must make / 800,3,Optional",
            "Width,Qty / 900,2 / Fillers / 800,3",
            "Width,Kg,Type / 900,1800, / 800,2500,filler",
            "width,quantity,min,max,filler / 900,2,2,2, / 800,0,0,3,yes",
        ],
    );
}

#[test]
fn tolerances_are_read_in_per_cent_or_in_the_unit_of_the_order() {
    all_give(
        WEIGHED,
        "1000 x 20 (19-22)",
        &[
            "Width,Qty,Tolerance / 1000,20,+10/-5%",
            "Width,Qty,Tol + %,Tol - % / 1000,20,10,5",
            "Width,Qty,Under %,Over % / 1000,20,5,10",
            "Width,Qty,Min %,Max % / 1000,20,95,110",
            "Width,Qty,Min,Max / 1000,20,-5%,+10%",
            "Width,Tonnes,Min,Max / 1000,20,19,22",
            "Tolerance: -5% +10% / Width,Qty / 1000,20",
        ],
    );
    all_give("--jumbo-width 5600 --tolerance 10%", "900 x 20 (18-22)", &["Width,Qty / 900,20"]);
    all_give(
        WEIGHED,
        "900 x 20 (18-22)",
        &["Width,Qty,Tol. % / 900,20,0.1", "Width,Qty / 900,20 / Tolerance,±10%"],
    );
}

#[test]
fn a_plan_may_have_a_row_a_reel_a_row_a_jumbo_or_a_column_a_pattern() {
    all_give(
        "--jumbo-width 5600",
        PLAN,
        &[
            "Pattern,Sets,Width,Qty / A,12,2150,1 / ,,1930,1 / ,,1380,1 / B,3,1520,3",
            "Set no.,Width,Sets / 1,2150,12 / 2,1520,3 / 1,1930,12 / 2,1520,3 / 1,1380,12 / 2,1520,3",
            "Week 51 / Width,A,B / Sets,12,3 / 2150,1, / 1930,1, / 1520,,3 / 1380,1,",
            "Pattern,1,2 / Sets,12,3 / Reel 1,2150,1520 / Reel 2,1930,1520 / Reel 3,1380,1520",
            "Sets,Pattern / 12,2150+1930+1380 / 3,3 @ 1520",
            "Sets,Reel 1,,Reel 2,,Reel 3, / ,Width,Qty,Width,Qty,Width,Qty / 12,2150,1,1930,1,1380,1 / 3,1520,3",
        ],
    );
    expect(
        &flags("--jumbo-width 1000"),
        &[
            ("Coil no,W1,W2 / 7001,500,500 / 7002,600,400", "1: 500 500 | 1: 600 400"),
            ("Width,Qty,Min,Max / 450,2,2,2 / Summary / Name,Before,After / Jumbos,1,1", "450 x 2"),
            ("Width,450,360 / Demand,97,61", "450 x 97 | 360 x 61"),
            ("Pattern,Sets,Order,Width / 1,2,A,500 / 1,2,A,500", "2: 500 500 | A 500 x 4"),
            ("Pattern,Sets,Width / 1,2,500 / 1,3,500", "invalid_cell B3"),
            ("Width,Qty,,Width,Qty / 500,1,,400,1", "invalid_table"),
            ("Sets,Size 1,Ups,Size 2,Ups / 2,300,2,400,1", "2: 300 300 400"),
            ("Sets,Size 1,Xyz,Size 2 / 2,300,2,400", "ambiguous_table C1"),
            ("Order,Deckle,Metres per roll,Reels / A,500,900,2", "A 500 x 2"),
            ("Foo,Bar,Baz,Unit / 77,500,2,rolls / 78,400,2,rolls", "unknown_format"),
            ("Pattern,Width,Qty / A,500,2 / A,400,2", "ambiguous_table C1"),
            ("Order,Item,Width,Qty / 77,10,500,2", "77/10 500 x 2"),
        ],
    );
}

#[test]
fn jumbos_come_from_a_column_a_table_or_the_flags() {
    expect(
        &flags(""),
        &[
            (
                "Jumbo,Sets,Reels / 1000,2,500x2 / 800,3,400x2",
                "2: 500 500 on 1000 | 3: 400 400 on 800 | jumbo 1000 | jumbo 800",
            ),
            (
                "Width,Qty / 500,2 /  / Jumbo width,Available / 1000,5 / 800,",
                "500 x 2 | jumbo 1000:5 | jumbo 800",
            ),
            ("Width,Qty,Type / 500,2,child / 1000,5,parent", "500 x 2 | jumbo 1000:5"),
            (
                "Width,Qty,Deckle / 500,2,1000 / 400,2,800",
                "[on 1000] 500 x 2 | [on 800] 400 x 2 | [on 1000] jumbo 1000 | [on 800] jumbo 800",
            ),
            ("Deckle: 1000 / Deckle: 800 / Width,Qty / 500,2", "invalid_cell A2"),
            ("Deckle 5,6 m / Width (cm);Qty / 561;2", "too_wide orders[0].width"),
        ],
    );
    let expected = "2: 500 500 on 1000 | 3: 400 400 on 800 | jumbo 1000 | jumbo 800:3";
    all_give("--jumbo 1000 --jumbo 800:3", expected, &["Sets,Reels / 2,500x2 / 3,400x2"]);
    let exact = ["Sets,Reels (cm) / 1,279.5+279.5", "Sets,Reels / 1,279.5 cm + 279.5 cm"];
    all_give("--jumbo-width 5.6m --kerf 10mm", "1: 279.5 279.5", &exact);
    all_give("--jumbo-width 5.6m --kerf 11mm", "too_wide patterns[0]", &exact);
}

#[test]
fn headers_are_understood_in_ten_languages() {
    all_give(
        "--jumbo-width 5600",
        "[X] A 900 x 2 | [Y] B 800 x 3",
        &[
            "Sales order,Grade,Roll width,No. of rolls",
            "Auftragsnummer,Papiersorte,Rollenbreite,Rollenanzahl",
            "N° de commande,Qualité,Laize en mm,Nombre de bobines",
            "Nº de pedido,Calidad,Ancho de bobina,Cantidad de bobinas",
            "Pedido,Produto,Largura,Qtde",
            "Ordine,Qualità,Larghezza,Numero bobine",
            "Ordernr,Kvalitet,Rullbredd,Antal rullar",
            "Tilausnumero,Laji,Rullan leveys,Määrä (kpl)",
            "SİPARİŞ NO,Kalite,En (mm),Bobin Adedi",
            "订单号,纸种,幅宽(毫米),卷数",
        ]
        .map(|header| format!("{header} / A,X,900,2 / B,Y,800,3"))
        .each_ref()
        .map(String::as_str),
    );
}

#[test]
fn what_was_left_out_grouped_or_not_understood_is_said() {
    for (table, expected) in [
        ("Width,Qty,Winding / 900,2,in / 800,3,out", "ignored_in_table C1"),
        ("Width,Qty,Winding / 900,2,out / 800,3,out", ""),
        ("Width,Qty,Customer,Due,Notes,Xyz / 900,2,A,1,a,1.2.2027 / 800,3,B,2,b,2.2.2027", ""),
        ("Width,Qty,Status / 900,2,Open / 800,3,Confirmed", ""),
        ("Width,Qty,Status / 900,2,Open / 800,3,Z7", "ignored_in_table C1"),
        ("Width,Qty,Status / 900,2,Open / 800,3,Cancelled", "ignored_in_table C3"),
        ("Width,Qty,Notes / 900,2,may be cancelled", "ignored_in_table C2"),
        ("Width,Qty,Grade / 900,2,A / 800,3,B", "read_as"),
        ("Width,Qty,Group / 900,2,A / 800,3,B", ""),
        ("Width,Qty,Customer spec / 900,2,A / 800,3,B", "ignored_in_table C1"),
        ("Width,Qty,Total length / 900,2,9000 / 800,2,6000", "ignored_in_table C1"),
        (
            "Width,Qty,Notes / 900,2,tonnes / 800,3,use 90 gsm",
            "ignored_in_table C2, ignored_in_table C3",
        ),
        ("Orders by weight / Width,Qty / 900,2", "ignored_in_table A1"),
        ("Width,Qty / 900,30000", "implausible_table B1"),
        ("Width,Qty / 900,2500 / 800,600", "implausible_table B1"),
        ("Width,Rolls / 900,30000", ""),
        ("In tonnes / Width,Qty / 900,9", "read_as A1"),
        ("W1,W2 / 2800,2800", "read_as A1"),
    ] {
        assert_eq!(warnings(table.replace(" / ", "\n"), &flags(WEIGHED)), expected, "{table}");
    }
}
