//! The plan as a table that `reduce` reads back with no flags.

use std::fmt::{self, Display, Formatter};

use super::Report;
use super::safe::Quoted;
use crate::import::is_plausible;
use crate::model::Width;

pub struct Table<'a>(pub &'a Report<'a>);

impl Display for Table<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let lines = &self.0.reduction.patterns;
        let columns = lines.iter().map(|line| line.reels.len()).max().unwrap_or(1);
        let settings = self.settings();
        write!(out, "count")?;
        (1..=columns).try_for_each(|place| write!(out, ",reel_{place}"))?;
        write!(out, ",trim,knife_changes")?;
        settings.iter().try_for_each(|(key, _)| write!(out, ",{key}"))?;
        writeln!(out)?;
        for (index, line) in lines.iter().enumerate() {
            write!(out, "{}", line.count)?;
            line.reels.iter().try_for_each(|&reel| write!(out, ",{}", self.reel(reel)))?;
            let blanks = ",".repeat(columns - line.reels.len());
            write!(out, "{blanks},{},{}", line.trim, line.knife_changes)?;
            // The jumbo width is on every row, so that the table can be sorted and cut freely.
            for (place, (_, value)) in settings.iter().enumerate() {
                write!(out, ",{}", if index == 0 || place == 0 { value } else { "" })?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

impl Table<'_> {
    fn settings(&self) -> Vec<(&'static str, String)> {
        fn text(value: Option<impl Display>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let (job, machine) = (self.0.job, &self.0.job.machine);
        let nonzero = |width: Width| text(Some(width).filter(|&width| width != Width::ZERO));
        let knives: Vec<_> = machine.knife_positions.iter().map(Width::to_string).collect();
        let settings = [
            ("jumbo_width", text(Some(job.widest()))),
            ("unit", text(self.0.result.labels.unit.as_deref().map(Quoted))),
            ("max_reels", text(machine.max_reels)),
            ("max_distinct_widths", text(machine.max_distinct_widths)),
            ("min_used_width", text(machine.min_used_width)),
            ("min_run", text(machine.min_run)),
            ("run_multiple", text(machine.run_multiple)),
            ("edge_trim", nonzero(machine.edge_trim)),
            ("kerf", nonzero(machine.kerf)),
            ("standing_knives", (!knives.is_empty()).then(|| knives.join(";"))),
        ];
        settings.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
    }

    /// A very narrow reel gets another zero, or `1.125` and `5,600` would be taken for thousands.
    fn reel(&self, reel: Width) -> String {
        let text = reel.to_string();
        match is_plausible(reel.millionths().into(), self.0.job.widest()) {
            true => text,
            false if text.contains('.') => format!("{text}000"),
            false => format!("{text}.0"),
        }
    }
}
