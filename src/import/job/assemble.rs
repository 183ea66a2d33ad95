//! The job that the tables of one file make together.

use std::collections::BTreeMap;

use super::line::{Kind, Line, Trait};
use super::values::Reading;
use super::{doubts, groups, rows, stock};
use crate::import::cells::grid::listed;
use crate::import::hints::Hints;
use crate::import::roles::layout;
use crate::import::roles::role::Role;
use crate::import::roles::table::{Shape, Table};
use crate::import::text::notation::{self, Notation, Poll};
use crate::import::text::number::{DecimalMark, ONE};
use crate::import::text::unit::{self, Class, Unit};
use crate::model::{
    Amount, Band, Code, Count, Decimal, Fault, Group, GroupIndex, Job, Jumbo, Objective, Order,
    OrderId, Quantity, Run, Tolerance, Width, limits,
};
use crate::wire::job::{Draft, Origin};

/// A late cell can settle how an early one is written, or give the jumbo that settles it. Each of
/// the jumbo, the unit and the two polls calls for at most two more readings.
const MOST_READINGS: usize = 9;
/// No winder is this many centimetres or inches wide, so such a width is in millimetres.
const SURELY_MILLIMETRES: i128 = 1_250 * ONE;

/// Each table comes with the name that makes it a group of its own, if it is one of several.
pub fn draft(tables: &[(Table, Option<String>)], hints: &Hints) -> Draft {
    let (mark, repeat) = (Poll::new(hints.decimal_mark), Poll::new(hints.repeat));
    let unit =
        hints.overrides.unit.as_deref().and_then(Unit::named).filter(|unit| unit.is_of_widths());
    let mut notation =
        Notation { jumbo: hints.widest_jumbo(), mark, repeat, unit, has_fractions: false };
    // Where the comma is the decimal mark, spreadsheets separate cells with something else.
    if tables.iter().any(|(table, _)| table.grid.separator == Some(',')) {
        notation.mark.vote(DecimalMark::Point);
    }
    let mut readings = 0;
    loop {
        readings += 1;
        let before = (notation.jumbo, notation.unit);
        let reading = read(tables, hints, &mut notation);
        let notation = &mut *reading.notation;
        notation.jumbo = hints.widest_jumbo().or(reading.jumbo);
        notation.unit = notation.unit.or(reading.jumbo.and_then(|jumbo| jumbo.1)).or(hints.unit());
        let is_news = notation.mark.settle() | notation.repeat.settle();
        if readings == MOST_READINGS || !is_news && before == (notation.jumbo, notation.unit) {
            return finish(reading, tables, hints);
        }
    }
}

fn read<'a, 'n>(
    tables: &[(Table<'a>, Option<String>)],
    hints: &Hints,
    notation: &'n mut Notation,
) -> Reading<'a, 'n> {
    let (lines, knives, faults, warnings) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (rules, texts) = (BTreeMap::new(), BTreeMap::new());
    let mut reading =
        Reading { notation, lines, rules, texts, knives, jumbo: None, faults, warnings };
    let columns = tables.iter().flat_map(|(table, _)| &table.columns);
    for column in columns
        .filter(|c| matches!(c.role, Role::Width | Role::Reel | Role::Pattern | Role::Number))
    {
        let Some(name) = column.name else { continue };
        let mut outcome = reading.notation.note(column.unit);
        if column.role == Role::Number {
            outcome = outcome
                .and(reading.notation.reel(layout::number_in(column), name.is_typed()).map(drop));
        }
        reading.faults.extend(outcome.err().map(|flaw| flaw.at(name)));
    }
    let mut shared = Line::default();
    let (settings, others): (Vec<_>, Vec<_>) =
        tables.iter().partition(|(table, _)| table.shape == Shape::Settings);
    for (table, name) in settings.into_iter().chain(others) {
        let (mut context, known) = (shared.clone(), [reading.faults.len(), reading.warnings.len()]);
        context.traits.extend(name.iter().map(|name| Trait::new(Role::Code, name)));
        let context = rows::read(&mut reading, table, context, !hints.ignores_headings());
        shared = if table.shape == Shape::Settings { context } else { shared };
        reading.warnings.extend(table.warnings.iter().cloned().chain(doubts::of_table(table)));
        let new = reading.faults[known[0]..].iter_mut().chain(&mut reading.warnings[known[1]..]);
        for fault in new.filter(|_| tables.len() > 1 && !table.grid.sheet.is_empty()) {
            fault.message += &format!(" (sheet {})", listed([&*table.grid.sheet]));
        }
    }
    reading
}

fn finish(mut reading: Reading, tables: &[(Table, Option<String>)], hints: &Hints) -> Draft {
    let mut draft = Draft { is_whole: true, ..Draft::default() };
    let (mut lines, unit) = (std::mem::take(&mut reading.lines), reading.notation.unit);
    lines.sort_by_key(|line| line.kind);
    let has_runs = lines.iter().any(|line| line.kind == Kind::Run);
    let is_weighed =
        lines.iter().any(|line| line.amount.is_some_and(|(_, class)| class != Class::Pieces));
    // With no plan to move them in, orders stay on the jumbo that their rows name.
    for line in lines
        .iter_mut()
        .filter(|line| !has_runs && line.kind == Kind::Order && hints.widest_jumbo().is_none())
    {
        line.traits.extend(
            stock::width(line).map(|width| Trait::new(Role::JumboWidth, format!("on {width}"))),
        );
    }
    let in_mm =
        is_weighed && reading.notation.jumbo().is_some_and(|jumbo| jumbo > SURELY_MILLIMETRES);
    let unit = unit.or(in_mm.then_some(unit::MM));
    draft.labels.id = reading.texts.remove(&Role::JobId);
    draft.labels.fractions = reading.notation.has_fractions;
    rules(&mut reading, &mut draft.job);
    let (groups, of_line) = match groups::find(&lines) {
        Ok(found) => found,
        Err(fault) => return Draft::refused(fault.code, fault.message),
    };
    // A unit that only the headers give is stated where something depends on it.
    let is_needed = is_weighed
        || hints.unit().is_some()
        || groups.len() > 1
        || hints.overrides.grammage_gsm.is_some();
    let stated = reading.texts.remove(&Role::Unit).filter(|_| !is_weighed);
    draft.labels.unit = stated.or(unit.filter(|_| is_needed).map(|unit| unit.name.into()));
    let jumbos = stock::jumbos(&lines, &of_line, groups.len());
    let is_named =
        |line: &Line| line.kind == Kind::Group || line.traits.iter().any(|own| own.is_name);
    if groups.len() > 1 || is_weighed || lines.iter().any(is_named) {
        draft.job.groups = groups;
    }
    draft.job.groups.resize(draft.job.groups.len().max(1), Group::default());
    let overrides = hints.overrides(unit);
    let flagged =
        overrides.jumbo_width.into_iter().chain(overrides.jumbos.iter().map(|jumbo| jumbo.0));
    let flagged: Vec<Width> = flagged.collect();
    reading.warnings.extend(doubts::overridden(&jumbos, &flagged));
    // The flags take their places later, run by run.
    let named = flagged.iter().map(|&width| Jumbo::new(width.to_string(), width));
    draft.job.jumbos = if jumbos.is_empty() { named.collect() } else { jumbos };
    if draft.job.jumbos.is_empty() {
        let message = "is not given by the table; add --jumbo-width, such as --jumbo-width 5600";
        draft.faults.add(Code::MissingKey, "jumbo_width", message);
        draft.job.jumbos = Job::default().jumbos;
    }
    let machine = &mut draft.job.machine;
    (machine.kerf, machine.edge_trim) =
        (overrides.kerf.unwrap_or(machine.kerf), overrides.edge_trim.unwrap_or(machine.edge_trim));
    draft.origin = fill(&lines, &of_line, &mut draft.job);
    if reading.faults.is_empty() && draft.job.plan.runs.is_empty() && draft.job.orders.is_empty() {
        let message = "the table has a header and no rows to cut; give each pattern or order a \
            row of its own";
        reading.faults.push(Fault::new(Code::InvalidTable, "", message));
    }
    draft.is_whole =
        reading.faults.is_empty() || draft.job.plan.runs.len() + draft.job.orders.len() > 0;
    if reading.faults.is_empty() {
        let mut job = draft.job.clone();
        job.jumbos
            .iter_mut()
            .for_each(|jumbo| jumbo.width = overrides.jumbo_width.unwrap_or(jumbo.width));
        reading.warnings.extend(doubts::of_job(&lines, tables, &job, reading.notation));
    }
    reading.faults.into_iter().for_each(|fault| draft.faults.push(fault));
    draft.warnings = reading.warnings;
    draft.warnings.truncate(limits::FAULTS);
    draft
}

fn rules(reading: &mut Reading, job: &mut Job) {
    let figure = |role| reading.rules.get(&role).copied();
    let width = |role| figure(role).and_then(|value| notation::width(value).ok());
    let count = |role| figure(role).map(|value| Count((value / ONE) as u64));
    let size = |role| count(role).map(|count| usize::try_from(count.0).unwrap_or(usize::MAX));
    let cost = |role| figure(role).map(Decimal::from_millionths);
    let Job { machine, options, .. } = job;
    (machine.max_reels, machine.max_distinct_widths) =
        (size(Role::MaxReels), size(Role::MaxDistinctWidths));
    (machine.min_used_width, machine.max_trim) = (width(Role::MinUsedWidth), width(Role::MaxTrim));
    (machine.min_run, machine.run_multiple) = (count(Role::MinRun), count(Role::RunMultiple));
    [machine.edge_trim, machine.kerf] =
        [Role::EdgeTrim, Role::Kerf].map(|role| width(role).unwrap_or_default());
    machine.knife_positions.clone_from(&reading.knives);
    (options.extra_jumbos, options.alternatives) =
        (count(Role::ExtraJumbos), size(Role::Alternatives).unwrap_or(0));
    (options.costs.pattern, options.costs.knife_change) =
        (cost(Role::PatternCost), cost(Role::KnifeCost));
    options.costs.jumbo = cost(Role::JumboCost).unwrap_or(options.costs.jumbo);
    if let Some(name) = reading.texts.get(&Role::Objective) {
        match Objective::ALL
            .into_iter()
            .find(|objective| objective.name().eq_ignore_ascii_case(name))
        {
            Some(objective) => options.objective = objective,
            None => {
                let message = format!(
                    "the objective {} was not understood; give --objective",
                    listed([&**name])
                );
                reading.warnings.push(Fault::new(Code::IgnoredInTable, "", message));
            }
        }
    }
}

fn fill(lines: &[Line], groups: &[Vec<GroupIndex>], job: &mut Job) -> Origin {
    let (mut patterns, mut orders, mut named) = (Vec::new(), Vec::new(), BTreeMap::new());
    let has_orders = lines.iter().any(|line| line.kind == Kind::Order);
    for (line, groups) in lines.iter().zip(groups) {
        let (Some(&group), Some((amount, _))) = (groups.first(), line.amount) else { continue };
        let id = |id: &Option<String>| id.clone().map(OrderId);
        if line.kind == Kind::Order {
            orders.push(line.row);
            job.orders.push(Order {
                id: id(&line.ids[0]),
                group,
                filler: line.is_filler,
                ..order(line)
            });
        } else if line.kind == Kind::Run {
            let mut run =
                Run { group, ..Run::new(Count((amount / ONE) as u64), line.reels.clone()) };
            run.jumbo = stock::of(&run, line, job);
            // The orders that a plan names reel by reel are kept, if it names them all.
            for (name, &width) in line.ids.iter().zip(&line.reels).filter(|_| !has_orders) {
                let at = *named.entry((group, width, name)).or_insert(job.orders.len());
                let new = Order { id: id(name), group, ..Order::new(width, Band::default()) };
                job.orders.extend((at == job.orders.len()).then_some(new));
                let band = &mut job.orders[at].band;
                *band = Band::exactly(Quantity(band.quantity.0.saturating_add(run.count.0)));
            }
            patterns.push(line.row);
            job.locked.runs.extend(line.is_locked.then(|| run.clone()));
            job.plan.runs.push(run);
        }
    }
    if !has_orders && job.orders.iter().all(|order| order.id.is_none()) {
        job.orders.clear();
    }
    Origin::Rows { patterns, orders }
}

fn order(line: &Line) -> Order {
    let ((amount, class), width) = (line.amount.unwrap_or((0, Class::Pieces)), line.reels[0]);
    let reels = |millionths: i128| Quantity((millionths / ONE) as u64);
    let asked = |amount| match class {
        Class::Mass => Amount::Kilograms(Decimal::from_millionths(amount)),
        Class::Along => Amount::Metres(Decimal::from_millionths(amount)),
        _ => Amount::Reels(reels(amount)),
    };
    let [min, max, under, over] =
        [Role::Min, Role::Max, Role::Under, Role::Over].map(|role| line.get(role));
    // Rounded up, so that the bound itself is inside.
    let percent =
        |gap: i128| gap.saturating_mul(100 * ONE).saturating_add(amount - 1) / amount.max(1);
    let under_percent =
        under.or(min.map(|min| percent(amount.saturating_sub(min)))).map(Decimal::from_millionths);
    let over_percent =
        over.or(max.map(|max| percent(max.saturating_sub(amount)))).map(Decimal::from_millionths);
    match (line.get(Role::Filler), class) {
        (Some(_), Class::Pieces) => {
            let least = reels(min.unwrap_or(0));
            Order::new(width, Band::new(least, least, reels(max.unwrap_or(amount))))
        }
        (Some(_), _) => Order::up_to(width, asked(max.unwrap_or(amount))),
        (None, Class::Pieces) if under.or(over).is_none() => Order::new(
            width,
            Band::new(reels(min.unwrap_or(amount)), reels(amount), reels(max.unwrap_or(amount))),
        ),
        (None, _) => {
            Order::by_amount(width, asked(amount), Tolerance { under_percent, over_percent })
        }
    }
}
