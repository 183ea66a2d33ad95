//! The jumbos of a job, and the one that each run is cut from.

use std::collections::BTreeSet;

use super::line::{Kind, Line};
use crate::import::roles::role::Role;
use crate::import::text::number::ONE;
use crate::model::{Count, Decimal, GroupIndex, Job, Jumbo, JumboIndex, Run, Width, limits};

pub fn width(line: &Line) -> Option<Width> {
    line.get(Role::JumboWidth).map(|millionths| Width::from_millionths(millionths as i64))
}

/// Those of a table of jumbos, or else those that the rows name: a width that only some groups
/// have is for them alone.
pub fn jumbos(lines: &[Line], groups: &[Vec<GroupIndex>], all: usize) -> Vec<Jumbo> {
    let mut jumbos = Vec::<Jumbo>::new();
    let mut add = |name: String, jumbo: Jumbo, own: &[GroupIndex]| {
        let own: Vec<_> =
            if own.len() == all { vec![None] } else { own.iter().copied().map(Some).collect() };
        for group in own.into_iter().take((limits::JUMBOS + 1).saturating_sub(jumbos.len())) {
            let is_taken =
                jumbos.iter().any(|other| other.id.as_ref().is_some_and(|id| id.0 == name));
            let name =
                if is_taken { format!("{name} ({})", jumbos.len() + 1) } else { name.clone() };
            jumbos.push(Jumbo { group, id: Jumbo::new(name, jumbo.width).id, ..jumbo.clone() });
        }
    };
    let lines =
        lines.iter().zip(groups).filter_map(|(line, groups)| Some((line, width(line)?, groups)));
    let (stock, cut): (Vec<_>, Vec<_>) = lines.partition(|(line, ..)| line.kind == Kind::Jumbo);
    for &(line, width, groups) in &stock {
        let available = line.get(Role::Available).map(|count| Count((count / ONE) as u64));
        let cost = line.get(Role::Cost).map(Decimal::from_millionths);
        let name = line.jumbo.clone().unwrap_or_else(|| width.to_string());
        add(name, Jumbo { width, available, cost, ..Jumbo::default() }, groups);
    }
    let widths: BTreeSet<Width> = cut.iter().map(|cut| cut.1).collect();
    if let (Some(&width), 1, []) = (widths.first(), widths.len(), &stock[..]) {
        return Job::new(width).jumbos;
    }
    for &width in widths
        .iter()
        .rev()
        .filter(|&&width| stock.iter().all(|own| own.1 != width))
        .take(limits::JUMBOS + 1)
    {
        let users: BTreeSet<_> =
            cut.iter().filter(|cut| cut.1 == width).flat_map(|cut| cut.2).copied().collect();
        add(width.to_string(), Jumbo { width, ..Jumbo::default() }, &Vec::from_iter(users));
    }
    jumbos
}

/// The jumbo that a row names by id or by width, or else the narrowest that its reels fit.
pub fn of(run: &Run, line: &Line, job: &Job) -> JumboIndex {
    let rank = |&at: &usize| {
        let jumbo = &job.jumbos[at];
        let is_named = jumbo.id.as_ref().is_some_and(|id| Some(&id.0) == line.jumbo.as_ref());
        let fits = job.machine.used_width(&run.reels) <= job.machine.usable_width(jumbo.width);
        let size = if fits { jumbo.width.millionths() } else { -jumbo.width.millionths() };
        (!jumbo.serves(run.group), Some(jumbo.width) != width(line), !is_named, !fits, size)
    };
    JumboIndex((0..job.jumbos.len()).min_by_key(rank).unwrap_or_default())
}
