//! Which lines may share a jumbo.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::line::{Kind, Line, Trait};
use crate::import::cells::grid::listed;
use crate::import::roles::role::Role;
use crate::model::{Code, Decimal, Fault, Group, GroupIndex, Width, limits};

type Key = BTreeSet<String>;

struct Found<'l> {
    key: Key,
    first: &'l Line<'l>,
    widths: HashSet<Width>,
}

/// The groups in cutting order, and those that each line may be in: one, but for a jumbo.
/// The lines must be sorted by kind.
pub fn find(lines: &[Line]) -> Result<(Vec<Group>, Vec<Vec<GroupIndex>>), Fault> {
    // A table of groups gives their figures, and needs only their names to tell them apart.
    let key = |line: &Line| -> Key {
        line.traits
            .iter()
            .filter(|t| line.kind != Kind::Group || !t.role.is_measure())
            .map(Trait::key)
            .collect()
    };
    // Of a plan and its orders, the one that tells more groups apart defines them.
    let kinds =
        |kind| lines.iter().filter(|line| line.kind == kind).map(key).collect::<HashSet<_>>().len();
    let leading = if kinds(Kind::Run) > kinds(Kind::Order) { Kind::Run } else { Kind::Order };
    let (mut found, mut places) = (Vec::<Found>::new(), HashMap::new());
    let mut of_line = vec![Vec::new(); lines.len()];
    let (first, second): (Vec<_>, Vec<_>) =
        lines.iter().enumerate().partition(|(_, line)| line.kind == leading);
    for (index, line) in first.into_iter().chain(second) {
        let mut fitting =
            if line.kind == leading { Vec::new() } else { fitting(line, &key(line), &found) };
        if fitting.len() > 1 && matches!(line.kind, Kind::Run | Kind::Order) {
            fitting.retain(|&at| line.reels.iter().all(|reel| found[at].widths.contains(reel)));
            if fitting.len() != 1 {
                let message = format!(
                    "row {} belongs to no one group of the other table; give both tables the \
                     column that makes the groups, or pass over it with --column ignore=HEADER",
                    line.row
                );
                return Err(Fault::new(Code::AmbiguousTable, "", message));
            }
        } else if fitting.is_empty() && line.kind != Kind::Jumbo {
            fitting.push(*places.entry(key(line)).or_insert(found.len()));
            found.extend((fitting[0] == found.len()).then(|| Found {
                key: key(line),
                first: line,
                widths: HashSet::new(),
            }));
            found[fitting[0]].widths.extend(&line.reels);
        }
        if found.len() > limits::GROUPS {
            let names = listed(line.traits.iter().map(|own| &*own.text));
            let message = format!(
                "values such as {names} make more than the limit of {} groups; \
                 split the table, or pass over their column with --column ignore=HEADER",
                limits::GROUPS
            );
            return Err(Fault::new(Code::LimitExceeded, "", message));
        }
        of_line[index] = fitting;
    }
    let (mut groups, mut order) = (Vec::<Group>::new(), HashMap::new());
    for (line, &at) in
        lines.iter().zip(&of_line).flat_map(|(line, all)| all.iter().map(move |at| (line, at)))
    {
        let place = *order.entry(at).or_insert(groups.len());
        if place == groups.len() {
            groups.push(named(&found[at], &found, &groups));
        }
        describe(&mut groups[place], line);
    }
    Ok((
        groups,
        of_line.iter().map(|all| all.iter().map(|at| GroupIndex(order[at])).collect()).collect(),
    ))
}

/// The groups that have all that `line` has, leaving aside what none of them speaks of.
fn fitting(line: &Line, key: &Key, found: &[Found]) -> Vec<usize> {
    let is_spoken_of = |own: &&Trait| {
        let has_role =
            |group: &Found| group.first.traits.iter().any(|other| other.role == own.role);
        let (text, is_heading) = (own.key(), matches!(own.role, Role::Index | Role::Code));
        key.contains(&text)
            && found.iter().any(|group| group.key.contains(&text) || !is_heading && has_role(group))
    };
    let needed: Key = line.traits.iter().filter(is_spoken_of).map(Trait::key).collect();
    (0..found.len()).filter(|&at| needed.is_subset(&found[at].key)).collect()
}

/// A group is named by what sets it apart.
fn named(group: &Found, all: &[Found], earlier: &[Group]) -> Group {
    let tells = |own: &&Trait| {
        let key = own.key();
        own.is_name || group.key.contains(&key) && !all.iter().all(|other| other.key.contains(&key))
    };
    let words: Vec<&str> = group.first.traits.iter().filter(tells).map(|own| &*own.text).collect();
    let name = if words.is_empty() { "other".into() } else { words.join(" ") };
    // Cut short, a name still has room for a number.
    let most = limits::LABEL_BYTES;
    let name = &name[..name.floor_char_boundary(if name.len() > most { most - 8 } else { most })];
    match earlier.iter().any(|other| other.id.as_ref().is_some_and(|id| id.0 == name)) {
        _ if words.is_empty() && all.len() == 1 => Group::default(),
        true => Group::new(format!("{name} ({})", earlier.len() + 1)),
        false => Group::new(name),
    }
}

fn describe(group: &mut Group, line: &Line) {
    for (figure, role) in [
        (&mut group.grammage_gsm, Role::Grammage),
        (&mut group.reel_length_m, Role::ReelLength),
        (&mut group.diameter_mm, Role::Diameter),
        (&mut group.core_mm, Role::Core),
        (&mut group.thickness_um, Role::Thickness),
        (&mut group.jumbo_weight_kg, Role::JumboWeight),
    ] {
        *figure = figure.or(line.get(role).map(Decimal::from_millionths));
    }
}
