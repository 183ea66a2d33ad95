//! The flags that complete a table, or override a job.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use encoding_rs::Encoding;

use crate::import::{self, DecimalMark, Distance, Given, Hints, Repeat, Role};
use crate::model::limits::TIME_LIMIT_MS;
use crate::model::{Count, Decimal, Objective, Stage, limits};
use crate::wire::{Overrides, decode};

const MACHINE: &str = "Jumbo and machine (these override the job)";
const ORDERS: &str = "Weights and tolerances (these fill in what the job lacks)";
const TABLES: &str = "Reading a table";
const SOLVING: &str = "Solving (these override the job)";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct InputArgs {
    /// Width of the parent reel. Any width may have a unit, as 5600mm, and is converted to the file's
    #[arg(long, value_name = "WIDTH", help_heading = MACHINE)]
    jumbo_width: Option<Distance>,
    /// One of several widths of parent reel, and how many there are; repeat it for each
    #[arg(long, value_name = "WIDTH[:AVAILABLE]", value_parser = jumbo, conflicts_with = "jumbo_width", help_heading = MACHINE)]
    jumbo: Vec<(Distance, Option<Count>)>,
    /// The unit that the file's widths are in, such as mm
    #[arg(long, value_name = "LABEL", help_heading = MACHINE)]
    unit: Option<String>,
    /// Most reels in a pattern
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = MACHINE)]
    max_reels: Option<u32>,
    /// Most different widths in a pattern
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = MACHINE)]
    max_distinct_widths: Option<u32>,
    /// Least width that a pattern must use
    #[arg(long, value_name = "WIDTH", help_heading = MACHINE)]
    min_used_width: Option<Distance>,
    /// Most of its jumbo's width that a pattern may leave unused
    #[arg(long, value_name = "WIDTH", help_heading = MACHINE)]
    max_trim: Option<Distance>,
    /// Fewest jumbos in a run
    #[arg(long, value_name = "N", value_parser = jumbos(1), help_heading = MACHINE)]
    min_run: Option<Count>,
    /// Every run is a multiple of this many jumbos
    #[arg(long, value_name = "N", value_parser = jumbos(1), help_heading = MACHINE)]
    run_multiple: Option<Count>,
    /// Width lost at each edge of the jumbo
    #[arg(long, value_name = "WIDTH", help_heading = MACHINE)]
    edge_trim: Option<Distance>,
    /// Width lost between two reels
    #[arg(long, value_name = "WIDTH", help_heading = MACHINE)]
    kerf: Option<Distance>,
    /// Where the knives stand before the first run
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', help_heading = MACHINE)]
    knife_positions: Vec<Distance>,

    /// What one jumbo weighs, for orders by weight
    #[arg(long, value_name = "KG", value_parser = decimal, help_heading = ORDERS)]
    jumbo_weight: Option<Decimal>,
    /// Metres on a reel, for orders by length, or by weight with --grammage
    #[arg(long, value_name = "M", value_parser = decimal, help_heading = ORDERS)]
    reel_length: Option<Decimal>,
    /// Grams a square metre
    #[arg(long, value_name = "GSM", value_parser = decimal, help_heading = ORDERS)]
    grammage: Option<Decimal>,
    /// How far under or over each order may be made
    #[arg(long, value_name = "PERCENT", value_parser = percent, help_heading = ORDERS)]
    tolerance: Option<Decimal>,

    /// Time for each job, such as 500ms, 2s or 5m [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = time_limit, help_heading = SOLVING)]
    time_limit: Option<Duration>,
    /// Budget in search steps, for a result that repeats exactly
    #[arg(long, value_name = "STEPS", help_heading = SOLVING)]
    work_limit: Option<u64>,
    /// Seed of the search [default: 0]
    #[arg(long, value_name = "N", help_heading = SOLVING)]
    seed: Option<u64>,
    /// What to minimise first [default: patterns]
    #[arg(long, value_parser = choice(Objective::ALL, Objective::name), help_heading = SOLVING)]
    objective: Option<Objective>,
    /// Jumbos that may be added for a gain in the objective [default: 0]
    #[arg(long, value_name = "N", value_parser = jumbos(0), help_heading = SOLVING)]
    extra_jumbos: Option<Count>,
    /// Cost of setting up a pattern; makes the objective `cost`
    #[arg(long, value_name = "COST", value_parser = decimal, help_heading = SOLVING)]
    pattern_cost: Option<Decimal>,
    /// Cost of moving a knife; makes the objective `cost`
    #[arg(long, value_name = "COST", value_parser = decimal, help_heading = SOLVING)]
    knife_cost: Option<Decimal>,
    /// Cost of the widest jumbo [default: 1]
    #[arg(long, value_name = "COST", value_parser = decimal, help_heading = SOLVING)]
    jumbo_cost: Option<Decimal>,
    /// Other plans to offer, with fewer patterns on more paper
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(..=limits::ALTERNATIVES as i64), help_heading = SOLVING)]
    alternatives: Option<u8>,
    /// Plan again what breaks a machine rule, rather than reject it
    #[arg(long, help_heading = SOLVING)]
    repair: bool,
    /// Stages to run [default: all]
    #[arg(long, value_name = "A,B,...", value_parser = choice(Stage::ALL, Stage::name), value_delimiter = ',', help_heading = SOLVING)]
    stages: Option<Vec<Stage>>,

    /// What a column holds, by its header or its number: width=BREIT, tonnes=4, ignore=Colour
    #[arg(long, value_name = "ROLE=HEADER", help_heading = TABLES)]
    column: Vec<Given>,
    /// A file with one ROLE=HEADER a line, kept for the next export
    #[arg(long, value_name = "FILE", value_parser = columns, help_heading = TABLES)]
    columns: Option<Columns>,
    /// What 1,380 means: 1380 with `point`, 1.38 with `comma`
    #[arg(long, value_name = "MARK", help_heading = TABLES)]
    decimal_mark: Option<DecimalMark>,
    /// What 4x25 means: 25 reels with `width-first`, 4 with `count-first`
    #[arg(long, value_name = "ORDER", help_heading = TABLES)]
    repeat: Option<Repeat>,
    /// Sheet to read, of a workbook that has several tables; may be repeated
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Vec<String>,
    /// Code page of a file that is not Unicode, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = TABLES)]
    encoding: Option<&'static Encoding>,
}

impl InputArgs {
    pub(crate) fn hints(&self) -> Hints {
        let widths = [
            (Role::JumboWidth, self.jumbo_width),
            (Role::MinUsedWidth, self.min_used_width),
            (Role::MaxTrim, self.max_trim),
            (Role::EdgeTrim, self.edge_trim),
            (Role::Kerf, self.kerf),
        ];
        let widths = widths.into_iter().filter_map(|(role, width)| Some((role, width?)));
        let knives = self.knife_positions.iter().map(|&knife| (Role::KnifePositions, knife));
        let kept = self.columns.iter().flat_map(|file| &file.0);
        Hints {
            overrides: self.overrides(),
            widths: widths.chain(knives).collect(),
            jumbos: self.jumbo.clone(),
            columns: kept.chain(&self.column).cloned().collect(),
            encoding: self.encoding,
            decimal_mark: self.decimal_mark,
            repeat: self.repeat,
            sheets: self.sheet.clone(),
        }
    }

    fn overrides(&self) -> Overrides {
        Overrides {
            unit: self.unit.clone(),
            max_reels: self.max_reels.map(|most| most as usize),
            max_distinct_widths: self.max_distinct_widths.map(|most| most as usize),
            min_run: self.min_run,
            run_multiple: self.run_multiple,
            time_limit: self.time_limit,
            work_limit: self.work_limit,
            seed: self.seed,
            objective: self.objective,
            extra_jumbos: self.extra_jumbos,
            stages: self.stages.clone(),
            jumbo_weight_kg: self.jumbo_weight,
            reel_length_m: self.reel_length,
            grammage_gsm: self.grammage,
            tolerance_percent: self.tolerance,
            pattern_cost: self.pattern_cost,
            knife_cost: self.knife_cost,
            jumbo_cost: self.jumbo_cost,
            alternatives: self.alternatives.map(usize::from),
            repair: self.repair,
            // The widths are in the hints, to be converted once the file's unit is known.
            ..Overrides::default()
        }
    }
}

fn decimal(text: &str) -> Result<Decimal, String> {
    text.parse().map_err(|error| format!("it {error}"))
}

fn percent(text: &str) -> Result<Decimal, String> {
    decimal(text.trim_end_matches('%'))
}

fn jumbo(text: &str) -> Result<(Distance, Option<Count>), String> {
    let Some((width, available)) = text.split_once(':') else { return Ok((text.parse()?, None)) };
    let available =
        available.parse().map_err(|_| "give a whole number after the colon, as 4200:12")?;
    Ok((width.parse()?, Some(Count(available))))
}

#[derive(Clone, Debug)]
struct Columns(Vec<Given>);

fn columns(path: &str) -> Result<Columns, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("it cannot be read: {error}"))?;
    let text = decode::unicode(&bytes).map_or_else(|_| decode::guess(&bytes), String::from);
    let lines = import::lines(&text).filter(|(_, line)| !line.trim_start().starts_with('#'));
    let given = lines
        .map(|(number, line)| line.parse().map_err(|error| format!("in line {number}, {error}")));
    given.collect::<Result<_, _>>().map(Columns)
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    let name = match name.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        _ => name,
    };
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("give a name such as windows-1252, windows-1251, gbk or shift_jis")
}

fn jumbos(least: u64) -> impl TypedValueParser<Value = Count> {
    value_parser!(u64).range(least..=limits::JUMBOS_A_RUN).map(Count)
}

fn time_limit(text: &str) -> Result<Duration, String> {
    match humantime::parse_duration(text) {
        Ok(limit) if limit <= Duration::from_millis(TIME_LIMIT_MS) => Ok(limit),
        Ok(_) => Err(format!("give at most {TIME_LIMIT_MS}ms")),
        Err(_) => Err("give a number with its unit, such as 500ms, 2s or 5m".into()),
    }
}

fn choice<T: Copy + Send + Sync + 'static, const N: usize>(
    all: [T; N],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.map(name)).try_map(move |text| {
        all.into_iter().find(|&value| name(value) == text).ok_or("not a possible value")
    })
}
