//! The flags that complete a table, or override a job.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use encoding_rs::Encoding;

use crate::import::{DecimalMark, Hints, Repeat};
use crate::model::limits::TIME_LIMIT_MS;
use crate::model::{Count, Objective, Stage, Width, limits};
use crate::wire::Overrides;

const MACHINE: &str = "Jumbo and machine (these override the job)";
const TABLES: &str = "Reading a table";
const SOLVING: &str = "Solving (these override the job)";

#[derive(Clone, Debug, Default, clap::Args)]
pub struct InputArgs {
    /// Width of the parent reel
    #[arg(long, value_name = "WIDTH", value_parser = width, help_heading = MACHINE)]
    jumbo_width: Option<Width>,
    /// Label for the widths, such as mm; nothing is converted
    #[arg(long, value_name = "LABEL", help_heading = MACHINE)]
    unit: Option<String>,
    /// Most reels in a pattern
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = MACHINE)]
    max_reels: Option<u32>,
    /// Most different widths in a pattern
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = MACHINE)]
    max_distinct_widths: Option<u32>,
    /// Least width that a pattern must use
    #[arg(long, value_name = "WIDTH", value_parser = width, help_heading = MACHINE)]
    min_used_width: Option<Width>,
    /// Fewest jumbos in a run
    #[arg(long, value_name = "N", value_parser = jumbos(1), help_heading = MACHINE)]
    min_run: Option<Count>,
    /// Every run is a multiple of this many jumbos
    #[arg(long, value_name = "N", value_parser = jumbos(1), help_heading = MACHINE)]
    run_multiple: Option<Count>,
    /// Width lost at each edge of the jumbo
    #[arg(long, value_name = "WIDTH", value_parser = width, help_heading = MACHINE)]
    edge_trim: Option<Width>,
    /// Width lost between two reels
    #[arg(long, value_name = "WIDTH", value_parser = width, help_heading = MACHINE)]
    kerf: Option<Width>,
    /// Where the knives stand before the first run
    #[arg(long, value_name = "A,B,...", value_parser = width, value_delimiter = ',', help_heading = MACHINE)]
    knife_positions: Option<Vec<Width>>,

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
    /// Stages to run [default: all]
    #[arg(long, value_name = "A,B,...", value_parser = choice(Stage::ALL, Stage::name), value_delimiter = ',', help_heading = SOLVING)]
    stages: Option<Vec<Stage>>,

    /// What 1,380 means: 1380 with `point`, 1.38 with `comma`
    #[arg(long, value_name = "MARK", value_parser = choice(DecimalMark::ALL, DecimalMark::name), help_heading = TABLES)]
    decimal_mark: Option<DecimalMark>,
    /// What 4x25 means: 25 reels with `width-first`, 4 with `count-first`
    #[arg(long, value_name = "ORDER", value_parser = choice(Repeat::ALL, Repeat::name), help_heading = TABLES)]
    repeat: Option<Repeat>,
    /// Sheet of a workbook that has several tables
    #[arg(long, value_name = "NAME", help_heading = TABLES)]
    sheet: Option<String>,
    /// Code page of a file that is not Unicode, such as windows-1251 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = TABLES)]
    encoding: Option<&'static Encoding>,
}

impl InputArgs {
    pub(super) fn hints(&self) -> Hints {
        Hints {
            overrides: self.overrides(),
            encoding: self.encoding,
            decimal_mark: self.decimal_mark,
            repeat: self.repeat,
            sheet: self.sheet.clone(),
        }
    }

    fn overrides(&self) -> Overrides {
        Overrides {
            unit: self.unit.clone(),
            jumbo_width: self.jumbo_width,
            max_reels: self.max_reels.map(|most| most as usize),
            max_distinct_widths: self.max_distinct_widths.map(|most| most as usize),
            min_used_width: self.min_used_width,
            min_run: self.min_run,
            run_multiple: self.run_multiple,
            edge_trim: self.edge_trim,
            kerf: self.kerf,
            knife_positions: self.knife_positions.clone(),
            time_limit: self.time_limit,
            work_limit: self.work_limit,
            seed: self.seed,
            objective: self.objective,
            extra_jumbos: self.extra_jumbos,
            stages: self.stages.clone(),
            ..Overrides::default()
        }
    }
}

fn width(text: &str) -> Result<Width, String> {
    text.parse().map_err(|error| format!("it {error}"))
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
