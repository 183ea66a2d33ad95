//! Greycon's PRX: nine `PRX0` settings, then blocks of widths, multi-packs, counts and a matrix.

use crate::model::{Code, Count, Fault, Job, Machine, Run, Width, limits};
use crate::validate::{self, Excerpt, Faults};
use crate::wire::job::Draft;

const BLOCKS: [&str; 5] = ["PRX0", "PRX1", "PRX2", "PRX3", "PRX4"];

pub fn read(text: &str) -> Draft {
    let mut draft = Draft::default();
    match blocks(text).and_then(|blocks| job(&blocks, &mut draft.faults)) {
        Ok(job) => (draft.job, draft.is_whole) = (job, draft.faults.is_empty()),
        Err(fault) => draft.faults.push(fault),
    }
    draft
}

/// The numbers of each block. They may wrap anywhere.
fn blocks(text: &str) -> Result<[Vec<u32>; 5], Fault> {
    let mut blocks: [Vec<u32>; 5] = Default::default();
    let mut block = 0;
    for (number, line) in super::lines::lines(text) {
        // Very old tools end a file with Ctrl-Z.
        let values = line.split(':').next().unwrap_or_default().trim_end_matches('\u{1a}');
        for word in values.split_whitespace() {
            if let Ok(value) = word.parse() {
                blocks[block].push(value);
            } else if let Some(next) = BLOCKS.iter().position(|&name| name == word) {
                block = next;
            } else {
                let word = Excerpt(word);
                let message =
                    format!("`{word}` in line {number} is not a whole number; correct it");
                return Err(Fault::new(Code::InvalidPrx, BLOCKS[block], message));
            }
        }
    }
    Ok(blocks)
}

fn job(blocks: &[Vec<u32>; 5], faults: &mut Faults) -> Result<Job, Fault> {
    let [settings, widths, packs, counts, matrix] = blocks;
    let &[_, jumbo, least_used, most_reels, most_widths, multiple, patterns, columns, _] =
        settings.as_slice()
    else {
        return Err(wrong_length(0, settings.len(), 9));
    };
    let (patterns, columns) = (u64::from(patterns), u64::from(columns));
    for (block, wanted) in [(1, columns), (2, columns), (3, patterns), (4, patterns * columns)] {
        if blocks[block].len() as u64 != wanted {
            return Err(wrong_length(block, blocks[block].len(), wanted));
        }
    }
    if let Some(pack) = packs.iter().find(|&&pack| pack != 1) {
        let message = format!("has a multi-pack of {pack}, which slitwise cannot keep; use 1");
        return Err(Fault::new(Code::InvalidPrx, BLOCKS[2], message));
    }
    let too_wide = |&&units: &&u32| i64::from(units) > limits::UNITS_A_WIDTH;
    if let Some(units) = [jumbo, least_used].iter().chain(widths).find(too_wide) {
        faults.limit("", units, limits::UNITS_A_WIDTH, "units a width");
    }
    let width = |units: u32| Width::from_units(units.into());
    let rule = |value: u32| Some(value).filter(|&value| value > 0);
    let machine = Machine {
        max_reels: rule(most_reels).map(|most| most as usize),
        max_distinct_widths: rule(most_widths).map(|most| most as usize),
        min_used_width: rule(least_used).map(width),
        run_multiple: (multiple > 1).then_some(Count(multiple.into())),
        ..Machine::default()
    };
    let mut job = Job { machine, ..Job::new(width(jumbo)) };
    if !validate::list_sizes(counts.len(), 0, 0, faults) {
        return Ok(job);
    }
    for (index, (row, &count)) in matrix.chunks(widths.len().max(1)).zip(counts).enumerate() {
        let reels: u64 = row.iter().map(|&reels| u64::from(reels)).sum();
        if reels > limits::REELS_A_PATTERN as u64 {
            let path = format_args!("patterns[{index}].reels");
            faults.limit(path, reels, limits::REELS_A_PATTERN, "reels a pattern");
            continue;
        }
        let reels = widths.iter().zip(row);
        let reels =
            reels.flat_map(|(&units, &times)| std::iter::repeat_n(width(units), times as usize));
        let run = Run::new(Count(count.into()), reels.collect());
        job.plan.runs.push(Run { reels: run.pattern(), ..run });
    }
    Ok(job)
}

fn wrong_length(block: usize, found: usize, wanted: u64) -> Fault {
    let message = format!("holds {found} numbers, but should hold {wanted}; export the file again");
    Fault::new(Code::InvalidPrx, BLOCKS[block], message)
}
